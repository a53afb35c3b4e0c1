package cdcl

import "slices"

// The tiers of learnt clauses. One with more glue must be used between any two
// reductions.
const (
	keptGlue = 3 // a clause with no more glue stays for good
	goodGlue = 7 // and one with no more than this may sit out one reduction
)

// The tiers in plain mode, which has no vivification to keep them small.
const (
	plainKeptGlue = 2
	plainGoodGlue = 6                        // a clause with no more glue stays while it is used
	plainGoodFor  = 10000 / conflictsPerTime // since its last use
)

// collectIfDue deletes clauses if it is time to, and then goes back to the root.
//
// A collection reads every clause, so new values at the root, such as retired
// selectors, earn one only after the search has done as much work, or the clauses
// have doubled and are worth freeing.
func (s *Solver) collectIfDue() {
	const worthFreeing = 1 << 16 // words
	units := len(s.trail)
	if s.level() > 0 {
		units = s.levels[0]
	}
	switch {
	case s.refuted:
	case s.reduceDue():
		s.noteReduce()
		if s.mode == plain {
			s.reduceIdle()
		} else {
			s.reduce()
		}
		s.collectGarbage()
	case units > s.sweptUnits && (s.ticks-s.collectedTicks > int64(len(s.clauses)) || len(s.clauses) > 2*s.collectedWords+worthFreeing):
		s.collectGarbage()
	}
}

// reduce drops the worse three quarters of the learnt clauses that no tier spares.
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
	for _, rank := range ranks[len(ranks)/4:] {
		a.set(^ref(rank), dropped)
	}
}

// reduceIdle drops the longest unused half of the learnt clauses that no tier spares. From one
// query to the next, that a clause is in use says more than its glue.
func (s *Solver) reduceIdle() {
	a := s.clauses
	var ranks []uint64
	for c := range a.all {
		glue, idle := a.glue(c), s.now()-a.time(c)
		if glue > plainGoodGlue || glue > plainKeptGlue && idle > plainGoodFor {
			ranks = append(ranks, uint64(idle)<<32|uint64(^c))
		}
	}
	slices.Sort(ranks)
	for _, rank := range ranks[len(ranks)/2:] {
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
	s.collectedTicks, s.collectedWords = s.ticks, len(s.clauses)
}

// attachAll puts binary clauses first in each list, since they cost least to visit. Plain
// mode collects after most queries, and saves the second pass.
func (s *Solver) attachAll() {
	if s.mode == plain {
		for c := range s.clauses.all {
			s.attach(c)
		}
		return
	}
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
