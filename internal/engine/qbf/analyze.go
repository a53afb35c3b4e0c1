package qbf

import (
	"math"
	"slices"
)

// analysis is the working space of Q-resolution.
type analysis struct {
	marks []uint64 // by lit: the stamp of the last resolvent that took it
	stamp uint64

	cleaned []derived // by variable: its reason with no loose literal, if that was needed

	// Of the resolvent in learn:
	primaries, secondaries []lit    // the first list also has those that were resolved away
	hints                  []stepID // last first
	inBlock                []int32  // how many primary literals it has of each block
	inLevel                []int32  // and of each decision level
	innermost              int32    // no block further in has any
	learnt, resolved       []lit
}

func newAnalysis(variables, blocks int) analysis {
	return analysis{
		marks: make([]uint64, 2*variables), cleaned: make([]derived, variables),
		inBlock: make([]int32, blocks), inLevel: make([]int32, variables+1),
	}
}

// learn resolves a false constraint with reasons until it has one primary literal of its
// highest decision level, and all secondary ones further out are false at lower levels. It
// jumps back to where that literal is implied.
func (s *search) learn(start derived, cube bool) {
	s.learnts++
	s.stamp++
	stamp := s.stamp
	s.primaries, s.secondaries, s.hints, s.innermost = s.primaries[:0], s.secondaries[:0], s.hints[:0], -1
	s.resolve(start, 0, stamp, cube)
	for next := len(s.trail) - 1; s.innermost >= 0; next-- {
		pivot := s.trail[next].not()
		v := &s.vars[pivot.variable()]
		if s.marks[pivot] != stamp || v.universal != cube {
			continue
		}
		if v.level > 0 && s.inLevel[v.level] == 1 && s.asserts(pivot) {
			s.minimize(pivot, stamp, cube)
			s.assert(pivot, stamp, cube)
			return
		}
		reason := s.reasonFor(pivot, stamp, cube)
		s.resolve(reason, pivot.not(), stamp, cube)
		s.drop(pivot)
	}
	s.finish(s.secondaries, cube)
	s.commit(stamp, cube)
}

// drop takes a primary literal out of the resolvent.
func (s *search) drop(l lit) {
	v := &s.vars[l.variable()]
	s.marks[l] = 0
	s.inLevel[v.level]--
	for s.inBlock[v.block]--; s.innermost >= 0 && s.inBlock[s.innermost] == 0; {
		s.innermost--
	}
}

// reason returns the constraint that implied a literal's variable. One at the root may
// have been deleted since, so it is a copy.
func (s *search) reason(l lit) derived {
	if v := l.variable(); s.vars[v].level == 0 && s.cleaned[v].lits != nil {
		return s.cleaned[v]
	}
	return s.derived(s.vars[l.variable()].reason)
}

// resolve adds the literals of a constraint, but for the one that it implied.
func (s *search) resolve(d derived, implied lit, stamp uint64, cube bool) {
	s.hints = append(s.hints, d.step)
	s.ticks += int64(len(d.lits))
	for _, l := range d.lits {
		v := &s.vars[l.variable()]
		if l == implied || s.marks[l] == stamp || v.fact && v.universal == cube {
			continue
		}
		s.marks[l] = stamp
		s.bump(l.variable())
		if v.universal != cube {
			s.secondaries = append(s.secondaries, l)
			continue
		}
		s.primaries, s.innermost = append(s.primaries, l), max(s.innermost, v.block)
		s.inLevel[v.level]++
		s.inBlock[v.block]++
	}
}

// reasonFor returns the reason for the negation of pivot, in a form that makes no tautology
// with the resolvent. It first reduces the resolvent, if the reason would prevent that.
func (s *search) reasonFor(pivot lit, stamp uint64, cube bool) derived {
	v := pivot.variable()
	if s.cleaned[v].lits != nil && s.vars[v].level == 0 {
		return s.cleaned[v]
	}
	s.touch(s.vars[v].reason)
	reason := s.derived(s.vars[v].reason)
	deepens := func(l lit) bool {
		return s.vars[l.variable()].block > s.innermost && s.vars[l.variable()].universal == cube
	}
	if slices.ContainsFunc(reason.lits, deepens) && slices.ContainsFunc(s.secondaries, s.reducible) {
		s.hints = append(s.hints[:0:0], s.commit(stamp, cube).step)
	}
	for _, l := range reason.lits {
		if l.variable() != v && (s.values[l] == isTrue || s.marks[l.not()] == stamp) {
			return s.clean(pivot.not())
		}
	}
	return reason
}

func (s *search) reducible(l lit) bool { return s.vars[l.variable()].block > s.innermost }

func (s *search) asserts(pivot lit) bool {
	level := s.vars[pivot.variable()].level
	s.ticks += int64(len(s.secondaries) / 4)
	return !slices.ContainsFunc(s.secondaries, func(l lit) bool {
		return l < pivot && (s.values[l] != isFalse || s.vars[l.variable()].level >= level)
	})
}

// commit logs the resolvent, reduces it, and returns it until the next call.
func (s *search) commit(stamp uint64, cube bool) derived {
	s.primaries = slices.DeleteFunc(s.primaries, func(l lit) bool { return s.marks[l] != stamp })
	s.learnt = append(append(s.learnt[:0], s.primaries...), s.secondaries...)
	s.ticks += int64(len(s.learnt))
	slices.Reverse(s.hints)
	id := s.log.add(step{lits: s.learnt, hints: s.hints, cube: cube})
	s.secondaries = slices.DeleteFunc(s.secondaries, func(l lit) bool {
		if s.reducible(l) {
			s.marks[l] = 0
		}
		return s.marks[l] == 0
	})
	s.learnt = append(s.learnt[:len(s.primaries)], s.secondaries...)
	return derived{s.learnt, id}
}

// assert stores the resolvent, jumps back, and assigns pivot.
func (s *search) assert(pivot lit, stamp uint64, cube bool) {
	d := s.commit(stamp, cube)
	for _, l := range s.primaries {
		s.inLevel[s.vars[l.variable()].level], s.inBlock[s.vars[l.variable()].block] = 0, 0
	}
	lits, level := d.lits, int32(-1)
	at := slices.Index(lits, pivot)
	lits[0], lits[at] = pivot, lits[0]
	for i := 1; i < len(lits); i++ {
		if v := s.vars[lits[i].variable()]; (v.universal == cube || lits[i] < pivot) && v.level > level {
			level, lits[1], lits[i] = v.level, lits[i], lits[1]
		}
	}
	s.backtrack(int(max(level, 0)))
	side := lit(0)
	if cube {
		side = 1
	}
	s.assign(pivot, s.store(d, side))
	s.decay()
}

// clean returns a reason for a true literal whose other literals were all false before it.
//
// The stored reason may have loose ones: secondary, further in, and open at the time. They
// can be reduced once the primary ones still further in are resolved away. None of those
// is a decision, since a loose literal would have been decided first.
func (s *search) clean(implied lit) derived {
	v := s.vars[implied.variable()]
	if d := s.cleaned[implied.variable()]; d.lits != nil {
		return d
	}
	reason, loose := s.derived(v.reason), lit(math.MaxUint32)
	s.ticks += int64(len(reason.lits))
	for _, l := range reason.lits {
		if l != implied && (s.values[l] != isFalse || s.vars[l.variable()].place > v.place) {
			loose = min(loose, l)
		}
	}
	if loose == math.MaxUint32 && v.level > 0 {
		return reason
	}
	s.stamp++
	c := cleaning{search: s, own: s.stamp, loose: loose, step: step{cube: v.universal, lits: []lit{implied}}}
	c.expand(reason, implied)
	for _, m := range c.saved {
		s.marks[m.lit] = m.stamp
	}
	innermost := implied
	for _, l := range c.lits {
		if s.vars[l.variable()].universal == c.cube {
			innermost = max(innermost, l)
		}
	}
	id := s.log.add(c.step)
	s.cleaned[implied.variable()] = derived{slices.DeleteFunc(c.lits, func(l lit) bool { return l > innermost }), id}
	return s.cleaned[implied.variable()]
}

// cleaning is a resolvent of clean. Those nest, so each puts back the marks that it found.
type cleaning struct {
	*search
	step
	own   uint64
	loose lit // the outermost
	saved []mark
}

type mark struct {
	lit   lit
	stamp uint64
}

func (c *cleaning) expand(reason derived, implied lit) {
	c.ticks += 2 * int64(len(reason.lits))
	for _, l := range reason.lits {
		v := &c.vars[l.variable()]
		primary := v.universal == c.cube
		if l == implied || c.marks[l] == c.own || primary && v.fact {
			continue
		}
		c.saved, c.marks[l] = append(c.saved, mark{l, c.marks[l]}), c.own
		if primary && l > c.loose {
			c.expand(c.clean(l.not()), l.not())
		} else {
			c.lits = append(c.lits, l)
		}
	}
	c.hints = append(c.hints, reason.step)
}

// settleRoot copies the reasons of new values at the root, and finds the facts among them.
func (s *search) settleRoot() {
	for ; s.rooted < len(s.trail); s.rooted++ {
		l := s.trail[s.rooted]
		if s.vars[l.variable()].reason == none {
			continue // it is pure
		}
		if d := s.clean(l); len(d.lits) == 1 {
			s.vars[l.variable()].fact = true
			s.log.keep(d.step)
		}
	}
}
