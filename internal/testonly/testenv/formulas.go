package testenv

import (
	"slices"
	"testing"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/formula/cnf"
	"github.com/satspec/satspec/internal/formula/standing"
)

// Formulas returns what stands at each step, with the assumptions as units.
func Formulas(t testing.TB, steps []satspec.Step) (all []satspec.Formula) {
	t.Helper()
	var state standing.State
	for _, step := range steps {
		if err := state.Advance(step); err != nil {
			t.Fatal(err)
		}
		f := state.Formula()
		for i, b := range f.Prefix {
			f.Prefix[i].Vars = slices.Clone(b.Vars)
		}
		f.Clauses = slices.Concat(f.Clauses, cnf.Units(step.Assumptions))
		all = append(all, f)
	}
	return all
}
