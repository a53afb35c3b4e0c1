package qbf

import (
	"cmp"
	"context"
	"slices"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/engine/cdcl"
)

// player chooses the values of one block. An existential player wants parts
// satisfied, and a universal one wants them unsatisfied.
//
// The solver's first variables are those of the block. Each of the others can
// be true only if some part is as the player wants it.
type player struct {
	block
	level  int
	solver *cdcl.Solver
	wants  map[*part]satspec.Lit
	given  []given
	owed   []*part // the clauses that end in this block

	bytes, ticks int64 // of its solver, as the work last counted them

	proof *playerProof // while a lost game is played again
}

// given is a part that ends before the player's block, with its variable.
type given struct {
	part   *part
	wanted satspec.Lit
}

func newPlayer(b block, level int, proof *playerProof) *player {
	var tracer cdcl.Tracer
	if proof != nil {
		tracer = proof
	}
	return &player{block: b, level: level, solver: cdcl.NewTraced(tracer), wants: map[*part]satspec.Lit{}, proof: proof}
}

// local returns the solver's literal for one of the block.
func (p *player) local(l satspec.Lit) satspec.Lit {
	before := satspec.Lit(p.vars[0] - 1)
	if l < 0 {
		return l + before
	}
	return l - before
}

// wanted returns the solver's variable for a part that ends no further in than
// the player's block.
func (p *player) wanted(pt *part) satspec.Lit {
	x, ok := p.wants[pt]
	if ok {
		return x
	}
	x = satspec.Lit(len(p.vars) + len(p.wants) + 1)
	p.wants[pt] = x
	gate := p.proof.define(pt, p.universal)
	switch {
	case pt.level < p.level:
		p.given = append(p.given, given{pt, x})
	case p.universal:
		for _, l := range p.ways(pt) {
			p.add([]satspec.Lit{-x, l}, gate)
		}
	default:
		p.add(append(p.ways(pt), -x), gate)
	}
	return x
}

// ways returns the solver's literals that bear on a part that ends in the
// player's block. An existential player needs one of them, a universal one all.
func (p *player) ways(pt *part) []satspec.Lit {
	lits := make([]satspec.Lit, 0, len(pt.lits)+2)
	for _, l := range pt.lits {
		if p.universal {
			l = -l
		}
		lits = append(lits, p.local(l))
	}
	if pt.outer != nil {
		lits = append(lits, p.wanted(pt.outer))
	}
	return lits
}

// add gives the solver a clause. In a proof, the hint propagates whatever the clause does.
func (p *player) add(clause []satspec.Lit, hint uint32) {
	if p.proof != nil {
		p.proof.hints = append(p.proof.hints, hint)
	}
	p.solver.Add(clause)
}

// owe makes an existential player the last who can satisfy a clause.
func (p *player) owe(clause *part, hint uint32) {
	p.owed = append(p.owed, clause)
	p.add(p.ways(clause), hint)
}

// avoid rules out the moves that lose for the given reason.
func (p *player) avoid(reason []*part, hint uint32) {
	clause := make([]satspec.Lit, len(reason), len(reason)+1)
	for i, pt := range reason {
		clause[i] = p.wanted(pt)
	}
	if p.proof != nil && p.proof.guard != 0 {
		clause = append(clause, -p.proof.guard)
	}
	p.add(clause, hint)
}

// move answers Sat and writes the block's values to m, if the earlier moves in
// m leave any that are not known to lose.
func (p *player) move(ctx context.Context, m moves) satspec.Answer {
	var against []satspec.Lit
	for _, g := range p.given {
		if m.satisfy(g.part) == p.universal {
			against = append(against, -g.wanted)
		}
	}
	answer, _ := p.solver.Solve(ctx, against)
	if answer == satspec.Sat {
		for _, v := range p.vars {
			m[v] = p.solver.Value(p.local(satspec.Lit(v))) > 0
		}
	}
	return answer
}

// reasonForDefeat returns the parts that left the player no move.
func (p *player) reasonForDefeat() (reason []*part) {
	for _, g := range p.given {
		if p.solver.Failed(-g.wanted) {
			reason = append(reason, g.part)
		}
	}
	return reason
}

// reasonForWin returns what the player's move needs from the earlier ones, to
// meet the reason from further in and the clauses owed. It reuses inner.
func (p *player) reasonForWin(inner []*part, m moves) []*part {
	inner = append(inner, p.owed...)
	reason := inner[:0]
	for _, pt := range inner {
		if pt.level < p.level {
			reason = append(reason, pt)
		} else if pt.outer != nil && !slices.ContainsFunc(pt.lits, m.isTrue) {
			reason = append(reason, pt.outer)
		}
	}
	slices.SortFunc(reason, func(a, b *part) int { return cmp.Compare(a.id, b.id) })
	return slices.Compact(reason)
}
