//go:build ignore

// gophersat 1.4.0: Solve panics on an appended clause that repeats a literal.
package main

import (
	"fmt"

	"github.com/crillab/gophersat/solver"
)

func main() {
	s := solver.New(solver.ParseSliceNb(nil, 1))
	s.AppendClause(solver.NewClause(solver.IntsToLits(1, 1, 1)))
	fmt.Println("got", s.Solve(), "want SAT")
}
