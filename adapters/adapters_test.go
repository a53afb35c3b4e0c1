package adapters_test

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/adapters"
	"github.com/satspec/satspec/internal/testonly/replaytest"
	"github.com/satspec/satspec/internal/testonly/testenv"
)

func ExampleLookup() {
	adapter, _ := adapters.Lookup("fresh:builtin", adapters.Options{})
	solver, _ := adapter.New()
	solver.Add([]satspec.Lit{1, 2})
	answer, err := solver.Solve(context.Background(), []satspec.Lit{-1})
	fmt.Println(answer, solver.(satspec.ModelSolver).Value(2), err)
	// Output: sat 2 <nil>
}

func lookup(t *testing.T, name string) satspec.Adapter {
	t.Helper()
	adapter, err := adapters.Lookup(name, adapters.Options{Isolate: strings.HasPrefix(name, "fresh:")})
	if err != nil {
		t.Fatal(err)
	}
	return adapter
}

func installed(t *testing.T, name string) satspec.Adapter {
	t.Helper()
	if command, ok := strings.CutPrefix(name, "exec:"); ok {
		testenv.Command(t, command, command)
	}
	return testenv.Installed(t, lookup(t, name))
}

func TestUnknownNames(t *testing.T) {
	for _, name := range []string{"", "kissat", "gini", "exec:", "exec:'open", "fresh:kissat", "builtin:x"} {
		if _, err := adapters.Lookup(name, adapters.Options{}); err == nil {
			t.Errorf("%q is taken", name)
		}
	}
}

func TestBuiltInCorpus(t *testing.T) {
	for _, name := range []string{
		"builtin", "cadical", "minisat", "minisat-simp", "picosat", "cryptominisat", "depqbf",
		"fresh:builtin", "fresh:minisat", "fresh:depqbf", "exec:cadical", "exec:depqbf",
	} {
		t.Run(name, func(t *testing.T) {
			steps := 0
			if strings.HasPrefix(name, "exec:") {
				steps = 4
			}
			replaytest.Passes(t, installed(t, name), steps)
		})
	}
}

func TestWorkerCalledByHand(t *testing.T) {
	for _, name := range []string{"cadical", "depqbf"} {
		solver, err := installed(t, name).New()
		if err != nil {
			t.Fatal(err)
		}
		solver.Add([]satspec.Lit{1, 2})
		sat, _ := solver.Solve(t.Context(), []satspec.Lit{-1})
		value := solver.(satspec.ModelSolver).Value(-2)
		solver.Add([]satspec.Lit{-2})
		unsat, _ := solver.Solve(t.Context(), []satspec.Lit{3, -1})
		core := solver.(satspec.CoreSolver)
		if got := fmt.Sprint(sat, value, unsat, core.Failed(3), core.Failed(-1), solver.(io.Closer).Close()); got != "sat 2 unsat false true <nil>" {
			t.Errorf("%s: %s", name, got)
		}
	}
}

func TestGophersatShowsItsOwnFaultsOnly(t *testing.T) {
	for lines, want := range map[string]string{
		"1 2 0; -1 0; solve":                 "pass",
		"1 0; solve assume -1 0":             "wrong-answer",
		"solve assume 1 3 4 0; -1 0; solve":  "pass pass",
		"1 2 0; solve assume -1 -2 0; solve": "pass pass",
		"1 2 0; solve; solve assume 20 0":    "pass pass",
		"2 1 2 2 0; solve":                   "crash",
	} {
		replaytest.Expect(t, replaytest.Parse(t, lines), lookup(t, "gophersat"), replaytest.Options(), want)
	}
}

func TestValueOfAnIdleAssumptionIsAProbe(t *testing.T) {
	for lines, want := range map[string]string{
		"1 0; solve assume 2 0":                       "pass",
		"1 0; 2 3 -3 0; solve assume 2 0":             "pass",
		"1 0; solve assume 2 0 values 2 0":            "contract",
		"1 0; 2 3 -3 0; solve assume 2 0 values -2 0": "contract",
	} {
		replaytest.Expect(t, replaytest.Parse(t, lines), installed(t, "depqbf"), replaytest.Options(), want)
		replaytest.Expect(t, replaytest.Parse(t, lines), lookup(t, "builtin"), replaytest.Options(), "pass")
	}
}

func TestCommandsThatGiveUp(t *testing.T) {
	for _, command := range []string{"cadical -d 1", "cryptominisat5 --maxconfl 1", "depqbf --max-dec=1", "picosat -l 1"} {
		program, _, _ := strings.Cut(command, " ")
		testenv.Command(t, program, strings.TrimSuffix(program, "5"))
		var gaveUp int
		for _, r := range replaytest.Results(t, lookup(t, "exec:"+command), 0, "builtin/learnt-clauses") {
			if r.Verdict == satspec.Fail {
				t.Error(r)
			}
			if r.Verdict == satspec.Unchecked {
				gaveUp++
			}
		}
		if gaveUp == 0 {
			t.Errorf("%s never gave up", command)
		}
	}
}

func TestDepQBFGivesCountermodels(t *testing.T) {
	r := replaytest.Expect(t, replaytest.Parse(t, "block 1 a 1 2 0; block 2 e 3 0; 1 3 0; 2 -3 0; solve"), installed(t, "depqbf"), replaytest.Options(), "pass")
	if r[0].Coverage.Models != 1 {
		t.Errorf("%+v", r[0].Coverage)
	}
}

// knownAnswers returns the letters of the corpus's rows that start with prefix.
func knownAnswers(t *testing.T, prefix string) map[string]string {
	table, err := os.ReadFile(testenv.Corpus(t, "ANSWERS.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	rows := map[string]string{}
	for line := range strings.Lines(string(table)) {
		if fields := strings.Split(line, "\t"); strings.HasPrefix(line, prefix) {
			rows[testenv.Corpus(t, filepath.FromSlash(fields[0]))] = fields[2]
		}
	}
	if len(rows) == 0 {
		t.Fatalf("the corpus has no %s", prefix)
	}
	return rows
}

func TestPublicFiles(t *testing.T) {
	sat := []string{"builtin", "cadical", "minisat", "picosat", "cryptominisat"}
	for prefix, names := range map[string][]string{
		"cnfseq/": sat, "race2015/cua": sat, "dimacs/": sat, "icnf/": sat, "dimspec/": sat[:2],
		"qbfseq/": {"builtin", "depqbf"}, "qdimacs/": {"builtin", "depqbf"},
	} {
		for _, name := range names {
			t.Run(prefix+" "+name, func(t *testing.T) {
				t.Parallel()
				for path, want := range knownAnswers(t, prefix) {
					steps := 0
					if strings.HasPrefix(prefix, "race") {
						steps, want = 12, want[:12]
					}
					if got := replaytest.Passes(t, installed(t, name), steps, path); got != want {
						t.Errorf("%s: got %s, want %s", path, got, want)
					}
				}
			})
		}
	}
}

func TestMain(m *testing.M) { os.Exit(testenv.WithScratch(m.Run)) }
