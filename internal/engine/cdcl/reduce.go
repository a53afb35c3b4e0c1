package cdcl

import "slices"

// The tiers of learnt clauses. One with more glue must be used between any two
// reductions.
const (
	keptGlue = 3 // a clause with no more glue stays for good
	goodGlue = 7 // and one with no more than this may sit out one reduction
)

// collectIfDue deletes clauses if it is time to, and then goes back to the root.
//
// A collection reads every clause, so new values at the root, such as retired
// selectors, earn one only after the search has done as much work, or half of the
// clauses are new.
func (s *Solver) collectIfDue() {
	units := len(s.trail)
	if s.level() > 0 {
		units = s.levels[0]
	}
	switch {
	case s.refuted:
	case s.reduceDue():
		s.noteReduce()
		s.reduce()
		s.collectGarbage()
	case units > s.sweptUnits && s.ticks-s.collectedTicks > int64(len(s.clauses)):
		s.collectGarbage()
	}
}

// reduce drops the worse part of the learnt clauses that no tier spares.
func (s *Solver) reduce() {
	a := s.clauses
	var ranks []uint64
	for c := range a.all {
		glue := a.glue(c)
		if glue <= keptGlue || a.size(c) == 2 || a.is(c, dropped) {
			continue
		}
		switch {
		case a.is(c, used):
			a.clear(c, used)
			a.set(c, usedOnce)
		case a.is(c, usedOnce) && glue <= goodGlue:
			a.clear(c, usedOnce)
		default:
			ranks = append(ranks, uint64(min(glue, 1<<16-1))<<48|uint64(min(a.size(c), 1<<16-1))<<32|uint64(^c))
		}
	}
	slices.Sort(ranks)
	kept := len(ranks) / 4
	if s.mode == plain { // later queries may need more of them
		kept = len(ranks) / 2
	}
	for _, rank := range ranks[kept:] {
		a.set(^ref(rank), dropped)
	}
}

// collectGarbage goes back to the root, and removes dropped and true clauses, false
// literals, and the variables that this leaves in no clause. It watches all
// clauses anew, and propagates the values at the root.
func (s *Solver) collectGarbage() {
	s.backtrack(0)
	clear(s.recent[:])
	for again := true; again && !s.refuted; again = len(s.trail) > s.sweptUnits {
		s.propagated, s.sweptUnits = len(s.trail), len(s.trail)
		old := s.clauses
		s.clauses = old[:1]
		for c := range old.all {
			s.carryOver(old, c)
		}
		s.active = slices.DeleteFunc(s.active, func(v variable) bool {
			s.watches.empty(v)
			state := &s.vars[v]
			state.active, state.mark = state.mark == seen, unmarked
			if !state.active {
				s.order.activity[v] = 0
			}
			return !state.active
		})
		s.attachAll()
		s.propagateRoot()
	}
	s.collectedTicks = s.ticks
}

// attachAll puts binary clauses first in each list, since they cost least to visit.
func (s *Solver) attachAll() {
	for _, binary := range [...]bool{true, false} {
		for c := range s.clauses.all {
			if (s.clauses.size(c) == 2) == binary {
				s.attach(c)
			}
		}
	}
}

// carryOver moves what is left of a clause to the end of s.clauses, which
// shares its memory with old, and marks its variables.
func (s *Solver) carryOver(old arena, c ref) {
	id, state, lits := old.id(c), old[c+stateWord], old.lits(c)
	if state&dropped != 0 || s.anyTrue(lits) {
		s.forget(id)
		return
	}
	open := lits[:0]
	for _, l := range lits {
		if s.values[l] == unset {
			s.vars[l.variable()].mark = seen
			open = append(open, l)
		}
	}
	if len(open) < 2 {
		s.traceFrom(open, id)
		s.establish(open)
		return
	}
	if len(open) < len(lits) {
		state &^= compared
	}
	c = s.clauses.add(open, id, 0)
	s.clauses[c+stateWord] = state
}

func (s *Solver) anyTrue(lits []lit) bool {
	for _, l := range lits {
		if s.values[l] == isTrue {
			return true
		}
	}
	return false
}
