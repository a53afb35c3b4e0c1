package driver

import (
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/satspec/satspec"
)

// local is a Go solver in this process.
type local struct {
	solver satspec.Solver
	broken bool          // it failed, or may still be running
	buffer []satspec.Lit // the solver gets copies, which it may reorder or overwrite
}

// ownThreads is shared, since a reading costs as much as dozens of small solves.
var ownThreads = WaitMeter{PID: os.Getpid()}

func (l *local) Abilities() Abilities {
	var a Abilities
	_, a.Models = l.solver.(satspec.ModelSolver)
	_, a.Cores = l.solver.(satspec.CoreSolver)
	_, a.Frames = l.solver.(satspec.FrameSolver)
	_, a.Prefixes = l.solver.(satspec.PrefixSolver)
	_, a.Learnt = l.solver.(satspec.LearningSolver)
	return a
}

func (l *local) Query(ctx context.Context, q *Query) (Reply, error) {
	reply, err := guard(ctx, q.Limits.Time, func(ctx context.Context) (Reply, error) {
		var reply Reply
		start := time.Now()
		for _, e := range q.Edits {
			l.edit(e)
		}
		reply.Load = time.Since(start)
		if err := l.solve(ctx, q, &reply); err != nil {
			return reply, err
		}
		l.read(q, &reply)
		return reply, nil
	})
	l.broken = err != nil
	return reply, err
}

func (l *local) edit(e satspec.Edit) {
	switch e.Op {
	case satspec.OpAdd:
		for clause := range e.Clauses.All() {
			l.buffer = append(l.buffer[:0], clause...)
			l.solver.Add(l.buffer)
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

func (l *local) solve(ctx context.Context, q *Query, reply *Reply) error {
	if q.Interrupt > 0 {
		var cancel context.CancelFunc
		ctx, cancel = interruptAt(ctx, q.Interrupt)
		defer cancel()
	}
	if s, ok := l.solver.(satspec.LearningSolver); ok && q.Learnt {
		s.OnLearn(collect(&reply.Learnt))
		defer s.OnLearn(nil)
	}
	assumptions := slices.Clone(q.Assumptions)
	mark := ownThreads.Start()
	start := time.Now()
	answer, err := l.solver.Solve(ctx, assumptions)
	reply.Solve = time.Since(start)
	reply.Wait = ownThreads.Wait(mark, reply.Solve)
	switch {
	case err != nil && ctx.Err() != nil && errors.Is(err, ctx.Err()):
		reply.Answer = satspec.Unknown
	case err != nil:
		return Failf(satspec.Crash, "Solve returned an error: %v", err)
	default:
		reply.Answer = answer
	}
	return nil
}

func (l *local) read(q *Query, reply *Reply) {
	if s, ok := l.solver.(satspec.ModelSolver); ok && reply.Answer == q.AskAfter && reply.Answer != satspec.Unknown {
		reply.Values = make([]satspec.Lit, len(q.Ask))
		for i, lit := range q.Ask {
			reply.Values[i] = s.Value(lit)
		}
	}
	if s, ok := l.solver.(satspec.CoreSolver); ok && reply.Answer == satspec.Unsat {
		for _, lit := range q.Assumptions {
			if s.Failed(lit) {
				reply.Failed = append(reply.Failed, lit)
			}
		}
	}
}

func (l *local) Close(limits Limits) error {
	closer, ok := l.solver.(io.Closer)
	if !ok || l.broken {
		return nil
	}
	_, err := guard(context.Background(), limits.Time, func(context.Context) (struct{}, error) {
		if err := closer.Close(); err != nil {
			return struct{}{}, Failf(satspec.Crash, "Close returned an error: %v", err)
		}
		return struct{}{}, nil
	})
	return err
}

// collect keeps the first learnt clauses. A parallel solver may call it from
// several goroutines.
func collect(into *satspec.Clauses) func([]satspec.Lit) {
	var mu sync.Mutex
	count := 0
	return func(clause []satspec.Lit) {
		mu.Lock()
		defer mu.Unlock()
		if count++; count <= MaxLearnt {
			*into = append(append(*into, clause...), 0)
		}
	}
}

// countdown is a context that ends when it has been asked often enough whether
// it has. Unlike a timer, that interrupts a solver at the same place each time.
type countdown struct {
	context.Context
	cancel context.CancelFunc
	left   atomic.Int64
}

func interruptAt(ctx context.Context, polls int) (context.Context, context.CancelFunc) {
	c := &countdown{}
	c.Context, c.cancel = context.WithCancel(ctx)
	c.left.Store(int64(polls))
	return c, c.cancel
}

func (c *countdown) poll() {
	if c.left.Add(-1) == 0 {
		c.cancel()
	}
}

func (c *countdown) Done() <-chan struct{} {
	c.poll()
	return c.Context.Done()
}

func (c *countdown) Err() error {
	c.poll()
	return c.Context.Err()
}
