package suite

import (
	"context"
	"encoding/json"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/files/textio"
	"github.com/satspec/satspec/internal/replay"
	"github.com/satspec/satspec/internal/solver/protocol"
)

// Describe adds the specs for a Config to your own Ginkgo suite, at its top level
// or inside a container. Each has the labels "satspec", "solver:NAME" and
// "file:PATH", with "_" for the characters that a label can't have.
func Describe(config Config) bool {
	described++
	key, caller := fmt.Sprint("describe ", described), types.NewCodeLocation(1)
	return ginkgo.Describe("satspec", ginkgo.Label("satspec"), caller, func() {
		test := runningTest()
		config = isolate(config, test, key)
		if protocol.InWorker() {
			return
		}
		s := &specs{key: key, test: test, caller: caller}
		if s.job, s.err = newJob(config, time.Time{}); s.err != nil {
			ginkgo.It("reads its input", caller, func() { ginkgo.Fail(s.err.Error()) })
			return
		}
		s.declare()
	})
}

var (
	described int      // counts the calls of Describe
	declared  []*specs // those whose reports are due after the suite
)

// Ginkgo takes this node at the top level only, and Describe may be called
// deeper. Under ginkgo -p it runs once, and sees the specs of all processes.
var _ = ginkgo.ReportAfterSuite("satspec reports", func(report ginkgo.Report) {
	if report.SuiteConfig.DryRun {
		return
	}
	var failures []string
	for _, s := range declared {
		s.closeReplay()
		if err := s.finish(report); err != nil {
			failures = append(failures, err.Error())
		}
	}
	declared = nil
	if len(failures) > 0 {
		ginkgo.Fail(strings.Join(failures, "\n"))
	}
})

// specs is a job as Ginkgo specs.
type specs struct {
	job      *job
	err      error
	key      string             // names the report entries that carry its results
	test     string             // the test function that runs the suite
	caller   types.CodeLocation // of Run or Describe, which stands for all nodes
	required bool               // it fails if none of its specs runs

	// The replay that the last spec has left off.
	replay *replay.Replay
	input  *replay.Input
	solver string
}

// declare makes each file an ordered container. That keeps its specs in order
// and in one process, so that a sequence is replayed once and each formula
// decided once.
func (s *specs) declare() {
	declared = append(declared, s)
	s.job.batch.Command = s.command
	if config, _ := ginkgo.GinkgoConfiguration(); config.ParallelTotal > 1 {
		s.job.batch.SpareCores = nil
		s.job.stopWatching() // no one process has all results
	}
	if s.job.gated() {
		ginkgo.It(gateName+" "+s.job.config.BaselineSolver, ginkgo.Serial, s.caller, s.gate)
	}
	for _, in := range s.job.stepwise() {
		ginkgo.Describe(in.Name, ginkgo.Ordered, ginkgo.ContinueOnFailure, label("file", in.Name), s.caller, func() {
			for _, solver := range s.job.batch.Solvers {
				ginkgo.Describe(solver.Name, label("solver", solver.Name), s.caller, func() {
					s.declareSteps(in, solver, 0, len(in.StepNames))
				})
			}
		})
	}
	for i := 0; i < len(s.job.batch.Solvers) && s.job.config.FuzzCases > 0; i++ {
		name := s.job.batch.Solvers[i].Name
		ginkgo.It(seededName+" "+name, label("solver", name), s.caller, func(ctx context.Context) {
			s.closeReplay()
			s.conclude(s.job.seeded(ctx, i))
		})
	}
}

// maxSiblings is the most nodes in one container. Ginkgo takes time quadratic in
// their number to build its specs.
const maxSiblings = 500

// declareSteps declares the steps after from, up to to. It splits a long run
// among containers without text, which no name or focus shows.
func (s *specs) declareSteps(in *replay.Input, solver satspec.Adapter, from, to int) {
	if to-from <= maxSiblings {
		for step := from + 1; step <= to; step++ {
			ginkgo.It(specText(step, in.StepNames[step-1]), s.caller, func(ctx context.Context) { s.run(ctx, in, solver, step) })
		}
		return
	}
	size := max(maxSiblings, (to-from)/maxSiblings+1)
	for start := from; start < to; start += size {
		ginkgo.Describe("", s.caller, func() { s.declareSteps(in, solver, start, min(start+size, to)) })
	}
}

func specText(step int, name string) string {
	if name == "" {
		return fmt.Sprint("step ", step)
	}
	return fmt.Sprintf("step %d (%s)", step, name)
}

var notInLabel = regexp.MustCompile(`[&|!,()/]`)

func label(key, value string) ginkgo.Labels {
	if strings.TrimSpace(value) == "" || value[0] == ':' {
		value = "_" + value
	}
	return ginkgo.Label(key + ":" + notInLabel.ReplaceAllString(value, "_"))
}

// run is the body of a spec. It goes on from the spec before if it can. A spec
// that was picked alone, or is tried again, replays the earlier steps itself.
func (s *specs) run(ctx context.Context, in *replay.Input, solver satspec.Adapter, step int) {
	if s.replay == nil || s.input != in || s.solver != solver.Name || s.replay.Done() >= step {
		s.closeReplay()
		if s.input != nil && s.input != in {
			s.input.Release()
		}
		sequence, err := in.Sequence(ctx)
		if err != nil {
			ginkgo.Fail(err.Error())
		}
		s.replay, s.input, s.solver = sequence.Start(solver, &s.job.batch.Options), in, solver.Name
	}
	if s.replay.Finished() {
		ginkgo.Skip("the sequence ends at its first satisfiable formula")
	}
	result, late, err := s.job.step(ctx, s.replay, in, solver.Name, step)
	if err != nil {
		ginkgo.Fail("the step was not finished: " + err.Error())
	}
	s.conclude(result, late)
}

// gate is the body of the one spec that a Config with a BaselineSolver has for its files.
func (s *specs) gate(ctx context.Context) {
	run, err := s.job.runGate(ctx, s.test, ginkgo.GinkgoWriter)
	s.record(run.Results...)
	switch {
	case err != nil:
		ginkgo.Fail(err.Error())
	case s.job.gateFails(run):
		ginkgo.Fail(tables(run))
	case run.ExitStatus() != 0:
		ginkgo.Skip(tables(run))
	}
}

// record hands a spec's results to the process that writes the reports.
func (s *specs) record(results ...satspec.Result) {
	text, _ := json.Marshal(results) // a Result has nothing that JSON refuses
	ginkgo.AddReportEntry(s.key, string(text), ginkgo.ReportEntryVisibilityNever)
}

// conclude ends a spec, and the whole suite if the time is up.
func (s *specs) conclude(result satspec.Result, late bool) {
	s.record(result)
	switch {
	case late:
		ginkgo.AbortSuite(result.String())
	case s.job.fails(result):
		ginkgo.Fail(result.String())
	case result.Verdict != satspec.Pass:
		ginkgo.Skip(result.String())
	}
}

func (s *specs) closeReplay() {
	if s.replay != nil {
		s.replay.Close()
		s.replay = nil
	}
}

// command picks the one spec. Ginkgo matches a focus against the texts of the
// spec and its containers, with spaces between.
func (s *specs) command(r satspec.Result) string {
	focus := " " + regexp.QuoteMeta(strings.Join([]string{r.File, r.Solver, "step", strconv.Itoa(r.Step)}, " ")) + `\b`
	return textio.ShellJoin("go", "test", "-run", testPattern(s.test), "-ginkgo.focus", focus)
}

// finish gathers the results from the suite's report.
func (s *specs) finish(report ginkgo.Report) error {
	var results []satspec.Result
	complete := true
	for _, spec := range report.SpecReports {
		complete = complete && !spec.State.Is(types.SpecStateInterrupted|types.SpecStateAborted|types.SpecStateTimedout)
		var last string // a spec that was tried again has several
		for _, entry := range spec.ReportEntries {
			if entry.Name == s.key {
				last = entry.StringRepresentation()
			}
		}
		if last != "" {
			var more []satspec.Result
			if err := json.Unmarshal([]byte(last), &more); err != nil {
				return err
			}
			results = append(results, more...)
		}
	}
	if len(results) == 0 && complete && !s.required {
		s.job.stopWatching()
		return nil // the user has picked other specs
	}
	notes, err := s.job.finish(results, complete)
	ginkgo.AddReportEntry("satspec", strings.Join(notes, "\n"))
	return err
}
