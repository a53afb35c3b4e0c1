//go:build ignore

// logicng-go 0.4.0: a solve that is stopped at its last conflict forgets it.
package main

import (
	"fmt"

	"github.com/booleworks/logicng-go/sat"
)

// secondConflict is a handler that stops the solve there.
type secondConflict struct{ conflicts int }

func (h *secondConflict) Started()         {}
func (h *secondConflict) FinishedSolving() {}
func (h *secondConflict) Aborted() bool    { return h.conflicts >= 2 }

func (h *secondConflict) DetectedConflict() bool {
	h.conflicts++
	return !h.Aborted()
}

func main() {
	s := sat.NewCoreSolver(sat.DefaultConfig(), sat.UncheckedEnqueue)
	variable := func() int32 { return sat.MkLit(s.NewVar(true, true), false) }
	a, b, c := variable(), variable(), variable()
	for _, clause := range [][]int32{{b, c}, {b, sat.Not(c)}, {sat.Not(a), sat.Not(b), c}, {a, c}, {sat.Not(b), sat.Not(c)}} {
		s.AddClause(clause, nil)
	}
	s.Solve(&secondConflict{})
	answer, _ := s.Solve(nil)
	fmt.Println("got", answer, "want FALSE")
}
