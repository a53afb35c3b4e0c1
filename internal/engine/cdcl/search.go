package cdcl

import (
	"context"

	"github.com/satspec/satspec"
)

// pollTicks is the most work between two polls, a fraction of a millisecond.
const pollTicks = 1 << 13

// search starts at the root. After Sat the model is left on the trail.
func (s *Solver) search(ctx context.Context) satspec.Answer {
	s.simplifyIfDue()
	nextPoll := s.ticks + pollTicks
	for !s.refuted {
		if s.ticks >= nextPoll {
			if ctx.Err() != nil {
				return satspec.Unknown
			}
			nextPoll = s.ticks + pollTicks
		}
		if conflict := s.propagate(); conflict != noClause {
			s.learn(conflict)
			nextPoll = 0
			continue
		}
		if s.restartDue() {
			s.restart()
			continue
		}
		if s.level() < len(s.assumptions) {
			if !s.assume(s.assumptions[s.level()]) {
				return satspec.Unsat
			}
		} else if !s.decide() {
			return satspec.Sat
		}
	}
	return satspec.Unsat
}

// assume gives an assumption its level, or reports that it is false.
func (s *Solver) assume(l lit) bool {
	if s.values[l] == isFalse {
		s.fail(l)
		return false
	}
	s.openLevel()
	if s.values[l] == unset {
		s.assign(l, noClause)
	}
	return true
}

// decide gives the most active open variable its last value, or reports that
// none is open.
func (s *Solver) decide() bool {
	for !s.order.empty() {
		v := s.order.pop()
		if l := v.lit(s.vars[v].sign); s.values[l] == unset && s.vars[v].active {
			s.openLevel()
			s.assign(l, noClause)
			return true
		}
	}
	return false
}

func (s *Solver) restart() {
	s.noteRestart()
	s.backtrack(len(s.assumptions))
	s.simplifyIfDue()
}
