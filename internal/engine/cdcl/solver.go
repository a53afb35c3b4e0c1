// Package cdcl is the embedded SAT engine: an incremental solver that learns
// clauses from conflicts, and [Decide], which also simplifies the one formula that
// it gets. Both can justify each step to a proof checker.
//
// It is deterministic, and instances share nothing.
package cdcl

import (
	"context"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/engine/memory"
	"github.com/satspec/satspec/internal/formula/varmap"
)

// Solver is a [satspec.Solver] that shows its model, its failed assumptions and
// the clauses that it learns.
type Solver struct {
	index   varmap.Map[variable]
	names   []satspec.Var // by variable
	vars    []varState    // by variable
	values  []truth       // by lit
	active  []variable    // those that a clause may still hold
	order   order
	queue   queue // in place of order, in focused mode
	clauses arena
	watches watches

	trail      []lit
	levels     []int // where each decision level starts on the trail
	propagated int   // trail[:propagated] has been propagated
	refuted    bool  // the clauses are unsatisfiable, whatever is assumed

	assumptions []lit
	core        []lit // negations of the failed assumptions

	analysis
	phases
	schedule
	proof
}

// New returns a solver with no clauses.
func New() *Solver { return NewTraced(nil) }

// NewTraced returns a solver that tells t of each step of its reasoning.
func NewTraced(t Tracer) *Solver {
	const room = 32 // variables; spares tiny formulas a series of small allocations
	return &Solver{
		names:   make([]satspec.Var, 1, room),
		vars:    make([]varState, 1, room),
		values:  make([]truth, 2, 2*room),
		active:  make([]variable, 0, room),
		trail:   make([]lit, 0, room),
		levels:  make([]int, 0, room/2),
		order:   newOrder(room),
		clauses: make(arena, 1, 8*room),
		watches: watches{lists: make([][]watch, 2, 2*room)},
		analysis: analysis{
			learnt: make([]lit, 0, room),
			marked: make([]variable, 0, room),
			stamps: make([]uint64, 0, room/2),
		},
		schedule: newSchedule(),
		proof:    proof{tracer: t},
	}
}

// Add adds a clause.
func (s *Solver) Add(clause []satspec.Lit) {
	s.added++
	if s.refuted {
		return
	}
	s.backtrack(0)
	s.learnt = s.learnt[:0]
	for _, name := range clause {
		s.learnt = append(s.learnt, s.intern(name))
	}
	lits, satisfied := s.open(s.learnt)
	if satisfied {
		return
	}
	if len(lits) > 1 {
		for _, l := range lits {
			s.activate(l.variable())
		}
		s.attach(s.clauses.add(lits, s.added, 0))
		return
	}
	s.traceFrom(lits, s.added)
	s.establish(lits)
	s.propagateRoot()
}

// open returns the distinct literals of clause that are not false at the root, in
// the same memory, unless the clause is a tautology or is true there.
func (s *Solver) open(clause []lit) (lits []lit, satisfied bool) {
	lits = clause[:0]
	for _, l := range clause {
		if s.values[l] == isTrue {
			satisfied = true
			break
		}
		if s.values[l] == unset {
			// Pretending that l is false exposes both l and its negation later on.
			s.values[l], s.values[l.not()] = isFalse, isTrue
			lits = append(lits, l)
		}
	}
	for _, l := range lits {
		s.values[l], s.values[l.not()] = unset, unset
	}
	return lits, satisfied
}

// Solve decides the clauses under the assumptions. It polls ctx.Err before it
// starts, at each conflict and between decisions, and answers Unknown once that
// is set. The error is always nil.
func (s *Solver) Solve(ctx context.Context, assumptions []satspec.Lit) (satspec.Answer, error) {
	s.backtrack(0)
	s.clearCore()
	s.assumptions = s.assumptions[:0]
	for _, name := range assumptions {
		s.assumptions = append(s.assumptions, s.intern(name))
	}
	if ctx.Err() != nil {
		return satspec.Unknown, nil
	}
	return s.search(ctx), nil
}

// Value returns name if it is true in the model, -name if it is false, and 0 if
// either will do. The model stands until the next Add or Solve.
func (s *Solver) Value(name satspec.Lit) satspec.Lit {
	return name * satspec.Lit(s.values[s.lookup(name)])
}

// Failed reports whether the last Unsat answer rests on the assumption.
func (s *Solver) Failed(assumption satspec.Lit) bool {
	l := s.lookup(assumption)
	return s.vars[l.variable()].flags&(inCore<<l.sign()) != 0
}

// Bytes returns about how much memory the solver holds.
func (s *Solver) Bytes() int64 {
	const fixed, perVariable = 2 << 10, 160 // the arrays by variable and by lit, and the stacks that they bound
	return fixed + perVariable*int64(cap(s.vars)) + memory.Of(s.clauses) + s.watches.bytes
}

// Ticks measures the work of all searches so far, in a way that repeats from run to run.
func (s *Solver) Ticks() int64 { return s.ticks }

// OnLearn sets the function that Solve calls with each learnt clause. The slice
// is valid during the call only.
func (s *Solver) OnLearn(learn func(clause []satspec.Lit)) { s.onLearn = learn }
