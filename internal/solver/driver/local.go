package driver

import (
	"context"
	"errors"
	"io"
	"iter"
	"slices"
	"time"

	"github.com/satspec/satspec"
)

// local is a Go solver in this process.
type local struct {
	adapter   satspec.Adapter
	abilities Abilities
	solver    satspec.Solver // nil after a release
	settings  []satspec.Setting
	startup   time.Duration // that the last solver took to make
	broken    bool          // it failed, or may still be running
	buffer    []satspec.Lit // the solver gets copies, which it may reorder or overwrite
}

func (l *local) describe() error {
	a := Abilities{Interrupts: true, Probes: true, InProcess: true, AsksLater: true, Digest: ownDigest}
	_, a.Models = l.solver.(satspec.ModelSolver)
	_, a.Cores = l.solver.(satspec.CoreSolver)
	_, a.Frames = l.solver.(satspec.FrameSolver)
	_, a.Prefixes = l.solver.(satspec.PrefixSolver)
	_, a.Learnt = l.solver.(satspec.LearningSolver)
	if s, ok := l.solver.(satspec.OptionSolver); ok {
		a.Options = s.Options()
	}
	a.Warnings = nearMisses(l.solver)
	l.abilities = a
	return CheckOptions(a.Options)
}

func (l *local) Abilities() Abilities { return l.abilities }

func (l *local) Start(ctx context.Context, setup Setup, limits Limits) (err error) {
	if l.solver == nil {
		err = l.create(ctx, limits)
	}
	if l.settings = setup.Settings; err == nil && len(l.settings) > 0 {
		_, err = guard(ctx, limits.ForStart(), func(context.Context) (struct{}, error) {
			l.configure(l.solver)
			return struct{}{}, nil
		})
	}
	l.broken = err != nil
	return err
}

func (l *local) configure(solver satspec.Solver) {
	for _, s := range l.settings {
		solver.(satspec.OptionSolver).SetOption(s.Name, s.Value)
	}
}

func (l *local) Query(ctx context.Context, q *Query) (Reply, error) {
	reply, err := guard(ctx, q.LimitsAfter(l.startup), func(ctx context.Context) (reply Reply, err error) {
		var second *twin
		mark, start := ownThreads.Start(), time.Now()
		for _, e := range q.Edits {
			l.edit(e)
		}
		if q.Twin {
			if second, err = l.newTwin(q); err != nil {
				return reply, err
			}
		}
		for clause := range q.Last.All() {
			l.add(clause)
			second.add(clause)
		}
		reply.Load = time.Since(start)
		reply.LoadWait = ownThreads.Wait(mark, reply.Load)
		if err := errors.Join(l.solve(ctx, q, &reply), second.solve(ctx, q, &reply)); err != nil {
			return reply, err
		}
		if q.AskLater != nil && reply.Answer == q.AskAfter && ctx.Err() == nil {
			q.AskLater()
		}
		if q.Reread {
			reply.Again = l.read(q, reply.Answer, slices.Backward)
		}
		reply.Reading = l.read(q, reply.Answer, slices.All)
		return reply, second.finish(q, &reply)
	})
	l.broken = err != nil
	return reply, err
}

func (l *local) edit(e satspec.Edit) {
	switch e.Op {
	case satspec.OpAdd:
		for clause := range e.Clauses.All() {
			l.add(clause)
		}
	case satspec.OpPush:
		l.solver.(satspec.FrameSolver).Push()
	case satspec.OpPop:
		l.solver.(satspec.FrameSolver).Pop()
	case satspec.OpBlock:
		l.solver.(satspec.PrefixSolver).AddBlock(e.Level, e.Quantifier)
	case satspec.OpBind:
		l.solver.(satspec.PrefixSolver).Bind(e.Level, e.Vars)
	}
}

func (l *local) add(clause []satspec.Lit) {
	l.buffer = append(l.buffer[:0], clause...)
	l.solver.Add(l.buffer)
}

func (l *local) solve(ctx context.Context, q *Query, reply *Reply) (err error) {
	if q.Patience > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, q.Patience)
		defer cancel()
	}
	if q.Interrupt > 0 {
		var cancel context.CancelFunc
		ctx, cancel = InterruptAt(ctx, q.Interrupt)
		defer cancel()
	}
	if s, ok := l.solver.(satspec.LearningSolver); ok && q.Learnt {
		var sample reservoir
		s.OnLearn(sample.offer)
		defer func() {
			s.OnLearn(nil)
			reply.Learnt, reply.LearntCount = sample.take()
		}()
	}
	assumptions := slices.Clone(q.Assumptions)
	mark := ownThreads.Start()
	start := time.Now()
	reply.Answer, err = callSolve(ctx, l.solver, assumptions)
	reply.Solve = time.Since(start)
	reply.Wait = ownThreads.Wait(mark, reply.Solve)
	return err
}

func callSolve(ctx context.Context, solver satspec.Solver, assumptions []satspec.Lit) (satspec.Answer, error) {
	answer, err := solver.Solve(ctx, assumptions)
	switch {
	case err == nil:
		return answer, nil
	case ctx.Err() != nil && errors.Is(err, ctx.Err()):
		return satspec.Unknown, nil
	}
	return satspec.Unknown, Failf(satspec.Crash, "Solve returned an error: %v", err)
}

// read asks for the values and the failed assumptions in the given order.
func (l *local) read(q *Query, answer satspec.Answer, order func([]satspec.Lit) iter.Seq2[int, satspec.Lit]) (r Reading) {
	if s, ok := l.solver.(satspec.ModelSolver); ok && answer == q.AskAfter && answer != satspec.Unknown {
		r.Values = make([]satspec.Lit, len(q.Ask))
		for i, lit := range order(q.Ask) {
			r.Values[i] = s.Value(lit)
		}
	}
	if s, ok := l.solver.(satspec.CoreSolver); ok && answer == satspec.Unsat {
		for _, lit := range order(q.Assumptions) {
			if s.Failed(lit) {
				r.Failed = append(r.Failed, lit)
			}
		}
	}
	return r
}

func (l *local) Release(limits Limits) error {
	if _, closes := l.solver.(io.Closer); l.broken || !closes {
		if !l.broken {
			l.solver = nil
		}
		return nil
	}
	solver := l.solver
	l.solver = nil
	_, err := guard(context.Background(), limits, func(context.Context) (struct{}, error) { return struct{}{}, callClose(solver) })
	return err
}

func (l *local) Close(limits Limits) error { return l.Release(limits) }

func callClose(solver satspec.Solver) error {
	if closer, ok := solver.(io.Closer); ok {
		if err := closer.Close(); err != nil {
			return Failf(satspec.Crash, "Close returned an error: %v", err)
		}
	}
	return nil
}
