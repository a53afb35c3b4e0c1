package cdcl

import (
	"cmp"
	"math"
	"slices"
)

const (
	keptGlue    = 2              // a learnt clause with no more glue stays for good
	goodGlue    = 6              // and one with no more than this, while it is used
	goodFor     = 10000          // conflicts since its last use
	droppedGlue = math.MaxUint32 // marks a clause for the next collection
)

// simplifyIfDue deletes clauses if it is time to, and then goes back to the root.
//
// A collection reads every clause, so new values at the root, such as retired
// selectors, earn one only after the search has done as much work.
func (s *Solver) simplifyIfDue() {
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

// reduce marks the longest unused half of the learnt clauses that may go.
func (s *Solver) reduce() {
	a := s.clauses
	idle := func(c ref) uint32 { return uint32(s.conflicts) - a.used(c) }
	var candidates []ref
	for c := range a.all {
		if glue := a.glue(c); glue > goodGlue || glue > keptGlue && idle(c) > goodFor {
			candidates = append(candidates, c)
		}
	}
	slices.SortFunc(candidates, func(c, d ref) int {
		return cmp.Or(cmp.Compare(idle(d), idle(c)), cmp.Compare(c, d))
	})
	for _, c := range candidates[:len(candidates)/2] {
		a.setGlue(c, droppedGlue)
	}
}

// collectGarbage goes back to the root, and removes marked and true clauses, false
// literals, and the variables that this leaves in no clause.
func (s *Solver) collectGarbage() {
	s.backtrack(0)
	for _, v := range s.active {
		for sign := range uint8(2) {
			list := &s.watches.lists[v.lit(sign)]
			*list = (*list)[:0]
		}
	}
	old := s.clauses
	s.clauses = old[:1]
	for c := range old.all {
		s.carryOver(old, c)
	}
	s.active = slices.DeleteFunc(s.active, func(v variable) bool {
		state := &s.vars[v]
		state.active, state.used = state.used, false
		if !state.active {
			s.order.activity[v] = 0
		}
		return !state.active
	})
	s.collectedTicks, s.sweptUnits = s.ticks, len(s.trail)
}

// carryOver moves what is left of a clause to the end of s.clauses, which
// shares its memory with old. Propagation has left at least two literals open.
func (s *Solver) carryOver(old arena, c ref) {
	id, glue, used, lits := old.id(c), old.glue(c), old.used(c), old.lits(c)
	if glue == droppedGlue || slices.ContainsFunc(lits, func(l lit) bool { return s.values[l] == isTrue }) {
		if s.tracer != nil {
			s.tracer.Forget(id)
		}
		return
	}
	open := lits[:0]
	for _, l := range lits {
		if s.values[l] == unset {
			s.vars[l.variable()].used = true
			open = append(open, l)
		}
	}
	c = s.clauses.add(open, id, glue)
	s.clauses.setUsed(c, used)
	s.attach(c)
}
