//go:build ignore

// gophersat 1.4.0: Solve panics at a conflict on a variable that AppendClause introduced.
package main

import (
	"fmt"

	"github.com/crillab/gophersat/solver"
)

func main() {
	s := solver.New(solver.ParseSliceNb(nil, 1))
	s.AppendClause(solver.NewClause(solver.IntsToLits(1, 2)))
	s.AppendClause(solver.NewClause(solver.IntsToLits(1, -2)))
	fmt.Println("got", s.Solve(), "want SAT")
}
