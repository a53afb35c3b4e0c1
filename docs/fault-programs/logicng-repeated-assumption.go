//go:build ignore

// logicng-go 0.4.0: a repeated assumption makes the solve panic.
package main

import (
	"fmt"

	"github.com/booleworks/logicng-go/sat"
)

func main() {
	s := sat.NewCoreSolver(sat.DefaultConfig(), sat.UncheckedEnqueue)
	variable := func() int32 { return sat.MkLit(s.NewVar(true, true), false) }
	a, b, c := variable(), variable(), variable()
	s.AddClause([]int32{b, c}, nil)
	s.AddClause([]int32{b, sat.Not(c)}, nil)
	s.AddClause([]int32{sat.Not(b), c}, nil)
	answer, _ := s.SolveWithAssumptions(nil, []int32{a, a})
	fmt.Println("got", answer, "want TRUE")
}
