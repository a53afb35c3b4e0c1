package suite

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/files/textio"
	"github.com/satspec/satspec/internal/replay"
	"github.com/satspec/satspec/internal/solver/protocol"
)

// Run runs the specs for a Config as a Ginkgo suite.
//
// Ginkgo runs one suite per process, and refuses go test's -count and -parallel.
// Where that rules it out, as in a second call or beside a suite of your own, the
// same checks run as subtests of t, one for each file and solver.
func Run(t *testing.T, config Config) {
	t.Helper()
	config = isolate(config, t.Name(), runKey(t))
	if protocol.InWorker() {
		return
	}
	end, _ := t.Deadline()
	j, err := newJob(config, end)
	if err != nil {
		t.Fatal(err)
	}
	switch {
	case claimGinkgo():
		runAsSpecs(t, j, types.NewCodeLocation(1))
	case ginkgo.GinkgoParallelProcess() == 1:
		runAsSubtests(t, j)
	default:
		j.stopWatching()
	}
}

var runs sync.Map // counts the calls of Run, by *testing.T

// runKey names a call of Run, the same in a copy that runs only its test.
func runKey(t *testing.T) string {
	count, _ := runs.LoadOrStore(t, new(atomic.Int32))
	return fmt.Sprint("run ", t.Name(), " ", count.(*atomic.Int32).Add(1))
}

var ginkgoClaimed atomic.Bool

// claimGinkgo reports whether this call of Run may start the process's suite.
func claimGinkgo() bool {
	refused := false
	flag.Visit(func(f *flag.Flag) {
		refused = refused || f.Name == "test.parallel" || f.Name == "test.count" && f.Value.String() != "1"
	})
	if refused || ginkgoClaimed.Swap(true) || described > 0 {
		return false
	}
	return !slices.ContainsFunc(ginkgo.PreviewSpecs("").SpecReports, func(spec ginkgo.SpecReport) bool {
		return spec.LeafNodeType == types.NodeTypeIt
	})
}

func runAsSpecs(t *testing.T, j *job, caller types.CodeLocation) {
	ginkgo.Describe("satspec", ginkgo.Label("satspec"), caller, (&specs{job: j, key: "run", test: t.Name(), caller: caller, required: true}).declare)
	config, reporter := ginkgo.GinkgoConfiguration()
	if out, err := os.Stdout.Stat(); err == nil && out.Mode()&os.ModeCharDevice == 0 {
		reporter.NoColor = true // in a log, the codes would outweigh the failures
	}
	ginkgo.RunSpecs(t, "satspec", config, reporter)
}

// subtests is a job as subtests, one for each file and solver.
type subtests struct {
	*job
	results []satspec.Result
	late    bool
}

func runAsSubtests(t *testing.T, j *job) {
	t.Helper()
	s := &subtests{job: j}
	if j.gated() {
		s.run(t, gateName, j.config.BaselineSolver, s.gate)
	}
	for _, in := range j.stepwise() {
		for _, solver := range j.batch.Solvers {
			s.run(t, in.Name, solver.Name, func(t *testing.T) { s.replay(t, in, solver) })
		}
		in.Release()
	}
	for i := 0; i < len(j.batch.Solvers) && j.config.FuzzCases > 0; i++ {
		s.run(t, seededName, j.batch.Solvers[i].Name, func(t *testing.T) {
			result, late := j.seeded(t.Context(), i)
			s.note(t, result, late)
		})
	}
	notes, err := j.finish(s.results, !s.late)
	fmt.Println(strings.Join(notes, "\n")) // t.Log would need -v
	if err != nil {
		t.Error(err)
	}
}

func (s *subtests) run(t *testing.T, file, solver string, body func(*testing.T)) {
	if !s.late {
		t.Run(notInLabel.ReplaceAllString(file+" "+solver, "_"), body)
	}
}

func (s *subtests) replay(t *testing.T, in *replay.Input, solver satspec.Adapter) {
	sequence, err := in.Sequence(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	opt := s.batch.Options
	opt.Command = func(satspec.Result) string { return textio.ShellJoin("go", "test", "-run", testPattern(t.Name())) }
	r := sequence.Start(solver, &opt)
	defer r.Close()
	for n := 1; n <= sequence.Len() && !r.Finished() && !s.late; n++ {
		result, late, err := s.step(t.Context(), r, in, solver.Name, n)
		if err != nil {
			t.Fatal(err)
		}
		s.note(t, result, late)
	}
}

func (s *subtests) gate(t *testing.T) {
	run, err := s.runGate(t.Context(), t.Name(), t.Output())
	s.results = run.Results
	switch {
	case err != nil:
		t.Error(err)
	case s.gateFails(run):
		t.Fail()
		_, _ = fmt.Fprint(t.Output(), tables(run))
	case run.ExitStatus() != 0:
		t.Skip(tables(run))
	}
}

// note writes to the test's output with no place in this package before it.
func (s *subtests) note(t *testing.T, result satspec.Result, late bool) {
	if s.results, s.late = append(s.results, result), late; late || s.fails(result) {
		t.Fail()
	}
	if result.Verdict != satspec.Pass {
		_, _ = fmt.Fprintln(t.Output(), result)
	}
}
