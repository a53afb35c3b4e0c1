package cdcl

import "github.com/satspec/satspec"

// variable numbers the user's variables densely, from 1. Variable 0 stands for
// all those never seen, and never has a value.
type variable uint32

// lit is twice its variable, plus one if it is negative.
type lit uint32

const noLit lit = 0

func (v variable) lit(sign uint8) lit { return lit(v<<1) | lit(sign) }
func (l lit) variable() variable      { return variable(l >> 1) }
func (l lit) sign() uint8             { return uint8(l & 1) }
func (l lit) not() lit                { return l ^ 1 }

type truth int8

const (
	isFalse truth = -1
	unset   truth = 0
	isTrue  truth = 1
)

type varState struct {
	reason ref // of its value; meaningless at the root
	level  int32
	place  uint32 // on the trail
	mark   mark
	sign   uint8 // of its last value
	active bool  // listed in Solver.active, and so to be decided
	flags  uint8
}

// The flags of a variable.
const (
	inCore uint8 = 1 << iota // shifted by the sign of its failed assumption
	_
	inLearnt // shifted by the sign of its literal in the newest learnt clause
	_
	inBlock // shrinking has reached it
	settled // elimination has failed on it, and its clauses are as they were then
)

// lookup returns the lit for a user's literal.
func (s *Solver) lookup(name satspec.Lit) lit {
	return s.index.Get(name.Var()).lit(uint8(uint32(name) >> 31))
}

// intern is lookup, but makes the variable if it is new.
func (s *Solver) intern(name satspec.Lit) lit {
	l := s.lookup(name)
	if l.variable() != 0 {
		return l
	}
	v := variable(len(s.vars))
	s.index.Set(name.Var(), v)
	s.names = append(roomFor(s.names, 1), name.Var())
	s.vars = append(roomFor(s.vars, 1), varState{sign: 1})
	s.values = append(roomFor(s.values, 2), unset, unset)
	s.watches.lists = append(roomFor(s.watches.lists, 2), nil, nil)
	s.order.addVariable()
	return v.lit(l.sign())
}

// roomFor returns s with room for n more elements. It doubles, where append
// grows a large slice by a quarter and so copies it five times over.
func roomFor[S ~[]E, E any](s S, n int) S {
	if len(s)+n <= cap(s) {
		return s
	}
	return append(make(S, 0, 2*len(s)+n), s...)
}

// name returns the user's literal for l.
func (s *Solver) name(l lit) satspec.Lit {
	return satspec.Lit(s.names[l.variable()]) * (1 - 2*satspec.Lit(l.sign()))
}

// activate makes sure that every model gives v a value.
func (s *Solver) activate(v variable) {
	if !s.vars[v].active {
		s.vars[v].active = true
		s.active = append(roomFor(s.active, 1), v)
		s.order.push(v)
	}
}

func (s *Solver) level() int { return len(s.levels) }

func (s *Solver) openLevel() { s.levels = append(s.levels, len(s.trail)) }

// assign makes l, which has no value, true.
func (s *Solver) assign(l lit, reason ref) {
	s.values[l], s.values[l.not()] = isTrue, isFalse
	v := &s.vars[l.variable()]
	v.reason, v.level, v.place = reason, int32(len(s.levels)), uint32(len(s.trail))
	s.trail = append(s.trail, l)
}

// establish takes a derived clause of at most one open literal as a fact, at the
// root. It does not propagate.
func (s *Solver) establish(lits []lit) {
	if len(lits) == 0 {
		s.refuted = true
	} else {
		s.assign(lits[0], noClause)
	}
}

// assumeTrue opens a level for l, which has no value.
func (s *Solver) assumeTrue(l lit) {
	s.openLevel()
	s.assign(l, noClause)
}

// backtrack undoes the levels above the given one, saves their phases, and offers
// their variables for decisions again.
func (s *Solver) backtrack(level int) {
	if s.level() <= level {
		return
	}
	for _, l := range s.trail[s.levels[level]:] {
		v := &s.vars[l.variable()]
		v.sign = l.sign()
		if s.mode == focused {
			s.queue.reopen(l.variable())
		} else if v.active {
			s.order.push(l.variable())
		}
	}
	s.retract(level)
}

// retract undoes levels that decide did not open, and leaves no trace of them.
func (s *Solver) retract(level int) {
	if s.level() <= level {
		return
	}
	start := s.levels[level]
	for _, l := range s.trail[start:] {
		s.values[l], s.values[l.not()] = unset, unset
	}
	s.trail, s.levels, s.propagated = s.trail[:start], s.levels[:level], start
}
