// Package qbf is the embedded QBF engine. It decides a formula by clausal
// abstraction: each quantifier block is a player with a SAT solver, who learns
// from each lost game which clauses to satisfy, or to leave unsatisfied.
package qbf

import (
	"context"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/engine/memory"
)

// Solve decides f, or answers Unknown once ctx.Err is set. It counts its memory for
// a [memory.Limit].
//
// The outermost block is the longest run of variables in use, free ones first,
// that have one quantifier. If its player wins, with Sat for an existential
// block and Unsat for a universal one, witness has a winning value for each of
// its variables. Otherwise witness is nil.
func Solve(ctx context.Context, f satspec.Formula) (answer satspec.Answer, witness []satspec.Lit) {
	if ctx.Err() != nil {
		return satspec.Unknown, nil
	}
	w := &work{ctx: ctx}
	memory.Count(ctx, w.size)
	m := newMatrix(w, f)
	m.eliminateBlocked(w)
	if w.stopped {
		return satspec.Unknown, nil
	}
	answer, moves := decide(w, m)
	if len(m.blocks) == 0 || answer != m.blocks[0].goal() {
		return answer, nil
	}
	for _, v := range m.blocks[0].vars {
		name := satspec.Lit(m.names[v])
		if !moves[v] {
			name = -name
		}
		witness = append(witness, name)
	}
	return answer, witness
}
