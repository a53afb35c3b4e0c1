//go:build linux

package adapters_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/adapters/ipasir"
	"github.com/satspec/satspec/internal/solver/driver"
	"github.com/satspec/satspec/internal/testonly/replaytest"
	"github.com/satspec/satspec/internal/testonly/testenv"
	"github.com/satspec/satspec/internal/testonly/twisted"
)

func describe(t *testing.T, adapter satspec.Adapter) driver.Abilities {
	abilities, err := driver.Describe(t.Context(), adapter)
	if err != nil {
		t.Fatal(err)
	}
	return abilities
}

func TestIPASIR2(t *testing.T) {
	solver := ipasir.Adapter(testenv.CC(t, "libtoy2.so", "-w", "-shared", "-fPIC", "testdata/toy2.c"))
	a := describe(t, solver)
	if got := fmt.Sprint(a.Version, a.Names(), a.Options[0].Fixed, a.Options[1].Fixed, a.Options[2].Fixed); got != "toy-2[models cores options IPASIR and IPASIR-2] false true true" {
		t.Error(got)
	}
	for setting, want := range map[string]string{"careless 0": "pass pass pass", "careless 1": "pass wrong-answer pass", "refusing 1": "pass contract skipped"} {
		r := replaytest.Expect(t, replaytest.Parse(t, "option "+setting+";"+three), solver, replaytest.Options(), want)
		if r[1].Fault == satspec.Contract && r[1].Message != "ipasir2_solve returned IPASIR2_E_INVALID_STATE" {
			t.Error(r[1])
		}
	}
}

// The phase option decides the value of a variable that nothing else decides.
func TestOptionsReachTheSolver(t *testing.T) {
	wrapped := ipasir.Adapter(twisted.Library(t), twisted.Flags...)
	for _, c := range []struct {
		solver satspec.Adapter
		option string
		values [2]float64 // for true and for false
	}{
		{installed(t, "cadical"), "phase", [2]float64{1, 0}}, {wrapped, "phase", [2]float64{1, 0}},
		{installed(t, "fresh:cadical"), "phase", [2]float64{1, 0}}, {installed(t, "picosat"), "phase", [2]float64{0, 1}},
		{installed(t, "cryptominisat"), "polarity", [2]float64{0, 1}},
	} {
		for i, want := range []satspec.Lit{1, -1} {
			settings := []satspec.Setting{{Name: c.option, Value: c.values[i]}}
			if _, ok := describe(t, c.solver).Option("lucky"); ok {
				settings = append(settings, satspec.Setting{Name: "lucky"})
			}
			solver, err := driver.Configure(c.solver, settings).New()
			if err != nil {
				t.Fatal(err)
			}
			solver.Add([]satspec.Lit{1, 2, -3, 4})
			solver.Add([]satspec.Lit{-1, -2, 3, 4})
			if answer, err := solver.Solve(t.Context(), []satspec.Lit{2, 3}); answer != satspec.Sat || solver.(satspec.ModelSolver).Value(1) != want {
				t.Errorf("%s with %v: %v, %v", c.solver.Name, settings, answer, err)
			}
		}
	}
}

// All options take a value at once, and one that the solver lacks is counted.
func TestEveryOptionCanBeSet(t *testing.T) {
	for _, name := range []string{"cadical", "minisat", "minisat-simp", "picosat", "cryptominisat", "depqbf"} {
		solver, lines := installed(t, name), ""
		for _, o := range describe(t, solver).Options {
			if !o.Fixed {
				lines += fmt.Sprintf("option %s %v;", o.Name, max(o.Min, min(1, o.Max)))
			}
		}
		r := replaytest.Expect(t, replaytest.Parse(t, lines+"option nobodys 1;"+three), solver, replaytest.Options(), "pass pass pass")
		if c := r[0].Coverage; strings.Count(lines, ";") < 3 || c.Options != 1 || c.SkippedSettings != 1 {
			t.Errorf("%s: %+v with %s", name, c, lines)
		}
	}
}
