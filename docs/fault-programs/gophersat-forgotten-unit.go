//go:build ignore

// gophersat 1.4.0: Assume drops unit clauses and the empty clause.
package main

import (
	"fmt"

	"github.com/crillab/gophersat/solver"
)

func main() {
	for _, clause := range [][]solver.Lit{solver.IntsToLits(1), {}} {
		s := solver.New(solver.ParseSliceNb(nil, 1))
		s.AppendClause(solver.NewClause(clause))
		s.Assume(solver.IntsToLits(-1))
		fmt.Println("got", s.Solve(), "want UNSAT")
	}
}
