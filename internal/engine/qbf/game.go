package qbf

import (
	"slices"

	"github.com/satspec/satspec"
)

// game is a formula as a contest: the players give their blocks values in turn,
// and the existential side wins if that satisfies every clause.
type game struct {
	*work
	players []*player // by level
	moves   moves
}

// moves has the latest value of each variable.
type moves []bool

func (m moves) isTrue(l satspec.Lit) bool { return m[l.Var()] == (l > 0) }

func (m moves) satisfy(p *part) bool {
	for ; p != nil; p = p.outer {
		if slices.ContainsFunc(p.lits, m.isTrue) {
			return true
		}
	}
	return false
}

// decide returns the answer for m, and the last moves. If the outermost player
// wins, its move is a witness.
func decide(w *work, m *matrix) (satspec.Answer, moves) {
	g := game{work: w, moves: make(moves, len(m.names))}
	for level, b := range m.blocks {
		g.players = append(g.players, newPlayer(b, level))
		if w.count(g.players[level]); !w.proceed(len(b.vars), 0) {
			return satspec.Unknown, nil
		}
	}
	ps := parts{}
	for _, clause := range m.clauses {
		if len(clause) == 0 || m.universal(clause[len(clause)-1]) {
			for _, l := range clause {
				g.moves[l.Var()] = l < 0
			}
			return satspec.Unsat, g.moves
		}
		known := len(ps)
		p := ps.whole(m, clause)
		g.players[p.level].owe(p)
		if w.count(g.players[p.level]); !w.proceed(len(clause), partBytes*(len(ps)-known)) {
			return satspec.Unknown, nil
		}
	}
	answer, _ := g.play(0)
	return answer, g.moves
}

// play decides the game from the given level on, after the moves before it.
//
// The reason is a set of parts that end before that level. The answer Sat holds
// for all moves that satisfy each of them, and Unsat for all that satisfy none.
func (g *game) play(level int) (answer satspec.Answer, reason []*part) {
	if level == len(g.players) {
		return satspec.Sat, nil
	}
	p := g.players[level]
	for {
		g.moving = p
		moved := p.move(g.ctx, g.moves)
		g.count(p)
		switch moved {
		case satspec.Unknown:
			return satspec.Unknown, nil
		case satspec.Unsat:
			return p.defeat(), p.reasonForDefeat()
		}
		switch answer, reason = g.play(level + 1); answer {
		case satspec.Unknown:
			return satspec.Unknown, nil
		case p.goal():
			return answer, p.reasonForWin(reason, g.moves)
		}
		p.avoid(reason)
	}
}
