// Package faulty has solvers with one fault each, for testing that the checks
// and the fuzzer find it. Each is a correct solver with one quirk.
package faulty

import (
	"context"
	"slices"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/adapters/builtin"
	"github.com/satspec/satspec/internal/formula/varmap"
)

type lits = []satspec.Lit

// inner is what the builtin solver has.
type inner interface {
	satspec.ModelSolver
	satspec.CoreSolver
	satspec.PrefixSolver
	satspec.LearningSolver
}

// solver is correct until a quirk replaces one of its functions. It keeps the
// history that quirks go by.
type solver struct {
	inner  inner
	add    func(clause lits)
	solve  func(ctx context.Context, assumptions lits) (satspec.Answer, error)
	value  func(satspec.Lit) satspec.Lit
	failed func(satspec.Lit) bool

	clauses []lits
	used    varmap.Map[bool]
	maxVar  satspec.Var
	solves  int
	answer  satspec.Answer // the last
	assumed lits           // in the last solve
}

func newSolver() *solver {
	right, _ := builtin.Adapter().New()
	s := &solver{inner: right.(inner)}
	s.add, s.solve, s.value, s.failed = s.inner.Add, s.inner.Solve, s.inner.Value, s.inner.Failed
	return s
}

func (s *solver) Add(clause lits) {
	s.add(clause)
	s.clauses = append(s.clauses, slices.Clone(clause))
	for _, l := range clause {
		s.used.Set(l.Var(), true)
		s.maxVar = max(s.maxVar, l.Var())
	}
}

func (s *solver) Solve(ctx context.Context, assumptions lits) (answer satspec.Answer, err error) {
	answer, err = s.solve(ctx, slices.Clone(assumptions))
	s.solves, s.answer, s.assumed = s.solves+1, answer, slices.Clone(assumptions)
	return answer, err
}

func (s *solver) Value(lit satspec.Lit) satspec.Lit { return s.value(lit) }

func (s *solver) Failed(lit satspec.Lit) bool { return s.failed(lit) }

// assuming solves under other assumptions than the caller's.
func (s *solver) assuming(change func(lits) lits) {
	s.solve = func(ctx context.Context, a lits) (satspec.Answer, error) { return s.inner.Solve(ctx, change(a)) }
}

// answering gives another answer than the right one.
func (s *solver) answering(change func(right satspec.Answer, assumptions lits) satspec.Answer) {
	s.solve = func(ctx context.Context, a lits) (satspec.Answer, error) {
		answer, err := s.inner.Solve(ctx, a)
		return change(answer, a), err
	}
}

// losing drops some clauses.
func (s *solver) losing(lost func(clause lits) bool) {
	s.add = func(clause lits) {
		if !lost(clause) {
			s.inner.Add(clause)
		}
	}
}

// framed has frames of its own, and solves each formula from scratch.
type framed struct {
	*solver
	marks     []int
	push, pop func()
}

func newFramed() *framed {
	f := &framed{solver: newSolver()}
	f.push = func() { f.marks = append(f.marks, len(f.clauses)) }
	f.pop = func() {
		last := len(f.marks) - 1
		f.clauses, f.marks = f.clauses[:f.marks[last]], f.marks[:last]
	}
	f.add = func(lits) {}
	f.solve = func(ctx context.Context, a lits) (satspec.Answer, error) {
		f.inner = newSolver().inner
		f.value, f.failed = f.inner.Value, f.inner.Failed
		for _, clause := range f.clauses {
			f.inner.Add(clause)
		}
		return f.inner.Solve(ctx, a)
	}
	return f
}

func (f *framed) Push() { f.push() }

func (f *framed) Pop() { f.pop() }

// quantified takes prefixes.
type quantified struct {
	*solver
	addBlock func(level int, q satspec.Quantifier)
	bind     func(level int, vars []satspec.Var)
}

func newQuantified() *quantified {
	s := newSolver()
	return &quantified{s, s.inner.AddBlock, s.inner.Bind}
}

func (q *quantified) AddBlock(level int, quantifier satspec.Quantifier) {
	q.addBlock(level, quantifier)
}

func (q *quantified) Bind(level int, vars []satspec.Var) { q.bind(level, vars) }

// learning shows its learnt clauses, after a change.
type learning struct {
	*solver
	change func(lits) lits
}

func (l *learning) OnLearn(learn func(lits)) {
	if learn == nil {
		l.inner.OnLearn(nil)
		return
	}
	l.inner.OnLearn(func(clause lits) { learn(l.change(clause)) })
}
