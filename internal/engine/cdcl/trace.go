package cdcl

import "github.com/satspec/satspec"

// Tracer receives a proof, step by step. The n-th clause given to Add has the
// id n, and the Tracer chooses the ids of derived clauses. It must not keep the
// slices.
type Tracer interface {
	// Derive claims a clause. With its literals false and those of all derived
	// unit clauses true, each clause in hints in turn has one literal left,
	// which is made true, until one has none.
	//
	// Before each Unsat answer, the engine derives the empty clause, or the
	// negation of the failed assumptions as a unit or as its last clause.
	Derive(clause []satspec.Lit, hints []uint32) (id uint32)

	// Forget says that no later hint names the clause.
	Forget(id uint32)
}

// proof is what a solver needs to show its reasoning.
type proof struct {
	tracer  Tracer // or nil
	onLearn func([]satspec.Lit)
	added   uint32 // calls of Add
	hints   []uint32
	named   []satspec.Lit
	path    []visit
}

// visit is a variable whose reason explain has read up to a position.
type visit struct {
	variable variable
	position uint32
}

// external returns lits as the user knows them, valid until the next call.
func (s *Solver) external(lits []lit) []satspec.Lit {
	s.named = s.named[:0]
	for _, l := range lits {
		s.named = append(s.named, s.name(l))
	}
	return s.named
}

// trace derives lits from s.hints.
func (s *Solver) trace(lits []lit) (id uint32) {
	if s.tracer == nil {
		return 0
	}
	return s.tracer.Derive(s.external(lits), s.hints)
}

// traceFrom derives lits from a few clauses and the values at the root.
func (s *Solver) traceFrom(lits []lit, hints ...uint32) (id uint32) {
	if s.tracer == nil {
		return 0
	}
	s.hints = append(s.hints[:0], hints...)
	return s.trace(lits)
}

func (s *Solver) forget(id uint32) {
	if s.tracer != nil {
		s.tracer.Forget(id)
	}
}

// traceLearnt derives lits, which are all false and led to the conflict.
func (s *Solver) traceLearnt(lits []lit, conflict ref) (id uint32) {
	if s.onLearn != nil {
		s.onLearn(s.external(lits))
	}
	if s.tracer == nil {
		return 0
	}
	for _, l := range lits {
		s.setMark(l.variable(), seen)
	}
	s.explainConflict(conflict, nil)
	return s.trace(lits)
}

// explainConflict is explain for all of a false clause. It starts s.hints anew, ends
// them with that clause, and clears the marks.
func (s *Solver) explainConflict(conflict ref, decisions *[]lit) {
	s.hints = s.hints[:0]
	for _, l := range s.clauses.lits(conflict) {
		s.explain(l.not(), decisions)
	}
	s.hints = append(s.hints, s.clauses.id(conflict))
	s.clearMarks()
}

// explain walks back from the true literal l through reasons, marking as it
// goes, as far as marked variables, the root and decisions. It adds the reasons
// to s.hints, each after those it rests on, and the negated decisions to
// decisions. It keeps its own stack, since a chain can hold every variable.
func (s *Solver) explain(l lit, decisions *[]lit) {
	path := s.enter(s.path[:0], l.not(), decisions)
	for len(path) > 0 {
		depth := len(path)
		top := &path[depth-1]
		reason := s.vars[top.variable].reason
		lits := s.clauses.lits(reason)
		for len(path) == depth && int(top.position) < len(lits) {
			top.position++
			path = s.enter(path, lits[top.position-1], decisions)
		}
		if len(path) == depth {
			s.hints = append(s.hints, s.clauses.id(reason))
			path = path[:depth-1]
		}
	}
	s.path = path
}

// enter adds the variable of the false literal l to path, if explain has yet to
// read its reason.
func (s *Solver) enter(path []visit, l lit, decisions *[]lit) []visit {
	v := &s.vars[l.variable()]
	if v.mark != unmarked || v.level == 0 {
		return path
	}
	s.setMark(l.variable(), seen)
	if v.reason == noClause {
		*decisions = append(*decisions, l)
		return path
	}
	return append(path, visit{variable: l.variable()})
}
