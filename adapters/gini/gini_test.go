package gini_test

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/adapters/gini"
	"github.com/satspec/satspec/internal/engine/cdcl"
	"github.com/satspec/satspec/internal/testonly/replaytest"
)

type lit uint32

func (l lit) dimacs() satspec.Lit { return satspec.Lit(l/2) * (1 - 2*satspec.Lit(l%2)) }

// double has gini's methods and its encoding of literals.
type double struct {
	solver           *cdcl.Solver
	clause           []satspec.Lit
	assumed, earlier []lit
}

func newDouble() *double { return &double{solver: cdcl.New()} }

func (d *double) Add(l lit) {
	if l != 0 {
		d.clause = append(d.clause, l.dimacs())
		return
	}
	d.solver.Add(d.clause)
	d.clause = nil
}

func (d *double) Assume(lits ...lit) { d.assumed = append(d.assumed, lits...) }

func (d *double) Try(time.Duration) int { return d.Solve() }

func (d *double) Value(l lit) bool { return d.solver.Value(l.dimacs()) == l.dimacs() }

func (d *double) Solve() int {
	var assumptions []satspec.Lit
	for _, l := range d.assumed {
		assumptions = append(assumptions, l.dimacs())
	}
	d.earlier, d.assumed = d.assumed, nil
	answer, _ := d.solver.Solve(context.Background(), assumptions)
	return map[satspec.Answer]int{satspec.Sat: 1, satspec.Unsat: -1}[answer]
}

func (d *double) Why(failed []lit) []lit {
	for _, l := range d.earlier {
		if d.solver.Failed(l.dimacs()) {
			failed = append(failed, l)
		}
	}
	return failed
}

func ExampleAdapter() {
	solver, _ := gini.Adapter(newDouble).New() // with the real one: gini.Adapter(theirs.New)
	solver.Add([]satspec.Lit{-1})
	fmt.Println(solver.Solve(context.Background(), []satspec.Lit{1}))
	// Output: unsat <nil>
}

func TestCorpus(t *testing.T) { replaytest.Passes(t, gini.Adapter(newDouble), 0) }
