//go:build linux

package adapters_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/adapters/fresh"
	"github.com/satspec/satspec/adapters/ipasir"
	"github.com/satspec/satspec/internal/replay/known"
	"github.com/satspec/satspec/internal/testonly/replaytest"
	"github.com/satspec/satspec/internal/testonly/testenv"
	"github.com/satspec/satspec/reports"
)

func summary(t *testing.T, solver satspec.Adapter, results []satspec.Result) string {
	var sum satspec.Coverage
	for _, r := range results {
		sum.Add(r.Coverage)
	}
	return reports.Setup{Abilities: describe(t, solver).Names()}.Summary(sum)
}

func TestBothInterfacesOfEitherDraftAreTested(t *testing.T) {
	const steps = "option idle 1; 1 2 0; solve learnt; solve assume -1 -2 0 learnt max-length 1; solve learnt max-length 2"
	for _, draft := range []string{"-DOLD", "-DNEW"} {
		library := testenv.CC(t, "libboth.so", "-w", "-shared", "-fPIC", draft, "testdata/both.c")
		both := ipasir.Adapter(library)
		t.Setenv("BROKEN", "0")
		said := summary(t, both, replaytest.Expect(t, replaytest.Parse(t, steps), both, replaytest.Options(), "pass pass pass"))
		if !strings.Contains(said, "3 learnt clauses, 1 option set, 3 solves through both") {
			t.Error(said)
		}
		for broken, through := range map[string]bool{"1": true, "2": false} {
			t.Setenv("BROKEN", broken)
			r := replaytest.Expect(t, replaytest.Parse(t, steps), both, replaytest.Options(), "pass wrong-answer pass")[1]
			if strings.HasPrefix(r.Message, "through IPASIR, not IPASIR-2: ") != through {
				t.Error(r)
			}
		}
		t.Setenv("BROKEN", "2")
		replaytest.Expect(t, replaytest.Parse(t, steps), ipasir.VersionAdapter(1, library), replaytest.Options(), "pass pass pass")
		t.Setenv("BROKEN", "0")
		replaytest.Expect(t, replaytest.Parse(t, steps), fresh.Adapter(both), replaytest.Options(), "pass pass pass")
	}
}

// The toy stands for a wrapper. The other file has IPASIR functions of its own, and one more.
func TestAWrapperBorrowsNoFunction(t *testing.T) {
	other := filepath.Join(t.TempDir(), "other.c")
	if err := os.WriteFile(other, []byte("void abort(void); void ipasir_init() { abort(); } void ipasir_set_learn() { abort(); }"), 0o666); err != nil {
		t.Fatal(err)
	}
	static, object := archive(t, filepath.Join(t.TempDir(), "libtoy.a")), testenv.CC(t, "other.o", "-c", "-fPIC", other)
	inner := filepath.Join(t.TempDir(), "libinner.a")
	for _, path := range []string{static, inner} {
		if out, err := exec.Command("ar", "rs", path, object).CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
	}
	for _, solver := range []satspec.Adapter{ipasir.Adapter(static), ipasir.Adapter(toy(t), inner)} {
		if said := summary(t, solver, replaytest.Expect(t, replaytest.Parse(t, "solve learnt"), solver, replaytest.Options(), "pass")); !strings.Contains(said, "lacks learnt") {
			t.Error(said)
		}
	}
}

func TestASolverThatNeverAsksWhetherToStop(t *testing.T) {
	deaf := ipasir.Adapter(toy(t, "-DDEAF", "-DMISBEHAVE=usleep(1300000)"))
	results := replaytest.Expect(t, replaytest.Parse(t, "solve interrupt 1; solve interrupt 1"), deaf, replaytest.Options(), "pass contract")
	if said := summary(t, deaf, results[:1]); !strings.Contains(said, "ignored 1 interrupt") || !strings.Contains(results[1].Message, "never called its terminate callback") {
		t.Errorf("%s\n%s", said, results[1])
	}
}

func TestBothLiteralsOfAnUnseenVariable(t *testing.T) {
	list := filepath.Join(t.TempDir(), "known")
	if err := os.WriteFile(list, []byte("contract text='has the wrong sign'"), 0o666); err != nil {
		t.Fatal(err)
	}
	opt := replaytest.Options()
	opt.Known, _ = known.Load(t.Context(), list)
	for value, sign := range map[string]string{"true": "", "false": "-"} {
		solver := ipasir.Adapter(toy(t, "-DUNSEEN="+sign+"lit"))
		r := replaytest.Expect(t, replaytest.Parse(t, "solve values 20 -20 0"), solver, opt, "contract")[0]
		if !strings.HasPrefix(r.Message, fmt.Sprint("the solver calls both literals of a variable that is in no clause ", value)) || !r.Known {
			t.Errorf("%s; a list that quotes the released message covers it: %v", r, r.Known)
		}
	}
}
