package suite

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/files/textio"
	"github.com/satspec/satspec/internal/solver/protocol"
)

// reportTime is kept back from go test's own time limit, to write the reports.
const reportTime = 5 * time.Second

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
	j, err := newJob(config)
	if err != nil {
		t.Fatal(err)
	}
	if claimGinkgo() {
		runAsSpecs(t, j)
	} else if ginkgo.GinkgoParallelProcess() == 1 {
		runAsSubtests(t, j)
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

func runAsSpecs(t *testing.T, j *job) {
	ginkgo.Describe("satspec", ginkgo.Label("satspec"), (&specs{job: j, key: "run", test: t.Name(), required: true}).declare)
	config, reporter := ginkgo.GinkgoConfiguration()
	if deadline, ok := t.Deadline(); ok && time.Until(deadline) > 2*reportTime {
		config.Timeout = min(config.Timeout, time.Until(deadline)-reportTime)
	}
	ginkgo.RunSpecs(t, "satspec", config, reporter)
}

func runAsSubtests(t *testing.T, j *job) {
	t.Helper()
	var results []satspec.Result
	for _, in := range j.batch.Inputs {
		for _, solver := range j.batch.Solvers {
			t.Run(notInLabel.ReplaceAllString(in.Name+" "+solver.Name, "_"), func(t *testing.T) {
				sequence, err := in.Sequence(t.Context())
				if err != nil {
					t.Fatal(err)
				}
				opt := j.batch.Options
				opt.Command = func(satspec.Result) string { return textio.ShellJoin("go", "test", "-run", testPattern(t.Name())) }
				err = sequence.Replay(t.Context(), solver, &opt, 1, sequence.Len(), func(result satspec.Result) bool {
					results = append(results, result)
					if j.fails(result) {
						t.Error(result)
					} else if result.Verdict != satspec.Pass {
						t.Log(result)
					}
					return true
				})
				if err != nil {
					t.Fatal(err)
				}
			})
		}
		in.Release()
	}
	notes, err := j.finish(results, true)
	fmt.Println(strings.Join(notes, "\n")) // t.Log would need -v
	if err != nil {
		t.Error(err)
	}
}
