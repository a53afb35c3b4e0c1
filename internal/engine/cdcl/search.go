package cdcl

import (
	"context"

	"github.com/satspec/satspec"
)

// pollTicks is the most work between two polls, a fraction of a millisecond.
const pollTicks = 1 << 13

// search starts at the root. After Sat the model is left on the trail. It answers
// Unknown if ctx ends or the schedule wants a pause.
func (s *Solver) search(ctx context.Context) satspec.Answer {
	s.collectIfDue()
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
		if s.pauseDue() {
			return satspec.Unknown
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

// decide gives the first open variable its phase, or reports that none is open.
func (s *Solver) decide() bool {
	v := s.firstOpen()
	if v == 0 {
		return false
	}
	sign := s.vars[v].sign
	if s.mode == stable {
		sign = s.target.signs[v]
	}
	s.assumeTrue(v.lit(sign))
	return true
}

// firstOpen returns the variable to decide next, or 0.
func (s *Solver) firstOpen() variable {
	open := func(v variable) bool { return s.values[v.lit(0)] == unset && s.vars[v].active }
	if s.mode == focused {
		i := s.queue.search
		for i > 0 && !open(s.queue.slots[i]) {
			i--
		}
		s.queue.search = i
		return s.queue.slots[i]
	}
	for !s.order.empty() {
		if v := s.order.pop(); open(v) {
			return v
		}
	}
	return 0
}

// restart undoes the decisions. In focused mode it keeps those that would be made
// again at once.
func (s *Solver) restart() {
	s.noteRestart()
	level := len(s.assumptions)
	if s.mode == focused {
		next := s.queue.place[s.firstOpen()]
		for level < s.level() && s.queue.place[s.trail[s.levels[level]].variable()] > next {
			level++
		}
	}
	s.backtrack(level)
	s.collectIfDue()
}
