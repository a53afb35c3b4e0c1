// Package record lets satspec record write down what a Go application asks of its
// solver. In any other run, it costs nothing.
package record

import (
	"context"
	"io"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/recorder/calllog"
)

// Wrap starts the recording of a solver that has no clauses yet. Outside satspec record, it
// returns that solver itself.
//
// The result is a [satspec.ModelSolver], [satspec.CoreSolver], [satspec.FrameSolver] or
// [satspec.PrefixSolver] if the solver is. Calls that leave the formula as it is may
// still go to the solver directly. The recording is whole without a call of Close.
func Wrap(solver satspec.Solver) satspec.Solver {
	log := calllog.Create()
	if log == nil {
		return solver
	}
	return withAbilities(&recorded{solver, log})
}

type recorded struct {
	inner satspec.Solver
	log   *calllog.Writer
}

// edit logs a call and makes it. If it panics, the log has it all the same.
func (s *recorded) edit(log, call func()) {
	log()
	returned := false
	defer func() {
		if !returned {
			s.log.Panicked()
		}
	}()
	call()
	returned = true
}

func (s *recorded) Add(clause []satspec.Lit) {
	s.edit(func() { s.log.Add(clause) }, func() { s.inner.Add(clause) })
}

func (s *recorded) Solve(ctx context.Context, assumptions []satspec.Lit) (satspec.Answer, error) {
	s.log.Solve(assumptions)
	answer, err := s.inner.Solve(ctx, assumptions)
	s.log.Answer(answer)
	return answer, err
}

func (s *recorded) Close() error {
	s.log.Close()
	if closer, ok := s.inner.(io.Closer); ok {
		return closer.Close()
	}
	return nil
}

type frames struct{ of *recorded }

func (f frames) Push() { f.of.edit(f.of.log.Push, f.of.inner.(satspec.FrameSolver).Push) }

func (f frames) Pop() { f.of.edit(f.of.log.Pop, f.of.inner.(satspec.FrameSolver).Pop) }

type prefix struct{ of *recorded }

func (p prefix) AddBlock(level int, q satspec.Quantifier) {
	p.of.edit(func() { p.of.log.AddBlock(level, q) }, func() { p.of.inner.(satspec.PrefixSolver).AddBlock(level, q) })
}

func (p prefix) Bind(level int, vars []satspec.Var) {
	p.of.edit(func() { p.of.log.Bind(level, vars) }, func() { p.of.inner.(satspec.PrefixSolver).Bind(level, vars) })
}
