package local

import (
	"context"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/call"
	"github.com/satspec/satspec/internal/solver/failure"
)

type words = []satspec.Lit

// instance is a solver, with what its calls leave for later ones.
type instance struct {
	solver   satspec.Solver // nil after a release
	settings []satspec.Setting
	proof    *proofBuffer
	buffer   []satspec.Lit // the solver gets copies, which it may reorder or overwrite

	// For the next solve.
	assumptions []satspec.Lit
	polls       int
	patience    time.Duration
	learning    bool

	// Of the last solve.
	answer    satspec.Answer
	asked     bool
	solveTime time.Duration
	sample    *reservoir
}

// maker makes one kind of call, and returns its reply.
type maker func(ctx context.Context, h *Host, in *instance, args words) (words, error)

// plain is the maker of a call that has no reply, and can't fail.
func plain(do func(in *instance, args words)) maker {
	return func(_ context.Context, _ *Host, in *instance, args words) (words, error) {
		do(in, args)
		return nil, nil
	}
}

// each is the maker of a call that has a reply for each argument.
func each(ask func(satspec.Solver, satspec.Lit) satspec.Lit) maker {
	return func(_ context.Context, h *Host, in *instance, args words) (words, error) {
		reply := make(words, len(args))
		for i, lit := range args {
			h.reach(i)
			reply[i] = ask(in.solver, lit)
		}
		return reply, nil
	}
}

var makers = [call.Kinds]maker{
	call.Set:     set,
	call.New:     start,
	call.Release: release,
	call.Add:     add,
	call.Push:    plain(func(in *instance, _ words) { in.solver.(satspec.FrameSolver).Push() }),
	call.Pop:     plain(func(in *instance, _ words) { in.solver.(satspec.FrameSolver).Pop() }),
	call.Block: plain(func(in *instance, args words) {
		in.solver.(satspec.PrefixSolver).AddBlock(int(args[0]), satspec.Quantifier(args[1]))
	}),
	call.Bind: plain(func(in *instance, args words) {
		in.solver.(satspec.PrefixSolver).Bind(int(args[0]), call.FromWords[satspec.Var](args[1:]))
	}),
	call.Melt:   plain(func(*instance, words) {}), // a Go solver must be able to take any variable again
	call.Assume: plain(func(in *instance, args words) { in.assumptions = append(in.assumptions, args...) }),
	call.Interrupt: plain(func(in *instance, args words) {
		in.polls, in.patience = int(args[0]), time.Duration(args[1])*time.Microsecond
	}),
	call.Learn: plain(func(in *instance, args words) {
		in.sample, in.learning = &reservoir{size: int(args[1])}, true
		in.solver.(satspec.LearningSolver).OnLearn(in.sample.offer)
	}),
	call.Solve:  solve,
	call.Learnt: func(_ context.Context, _ *Host, in *instance, _ words) (words, error) { return in.sample.take(), nil },
	call.Value:  each(func(s satspec.Solver, lit satspec.Lit) satspec.Lit { return s.(satspec.ModelSolver).Value(lit) }),
	call.Failed: each(func(s satspec.Solver, lit satspec.Lit) satspec.Lit { return flag(s.(satspec.CoreSolver).Failed(lit)) }),
	call.Trace:  trace,
	call.Proof:  takeProof,
	call.Asked: func(_ context.Context, _ *Host, in *instance, _ words) (words, error) {
		return words{flag(in.asked)}, nil
	},
}

func flag(set bool) satspec.Lit {
	if set {
		return 1
	}
	return 0
}

func set(_ context.Context, _ *Host, in *instance, args words) (words, error) {
	setting, err := call.ParseSetting(string(call.FromWords[byte](args)))
	in.settings = append(in.settings, setting)
	return nil, err
}

// start takes the solver of [Open] the first time.
func start(_ context.Context, h *Host, in *instance, _ words) (_ words, err error) {
	if in.solver == nil {
		in.solver, err = newSolver(h.adapter)
	}
	if err != nil && in != &h.instances[0] {
		err = failure.Newf(satspec.Crash, "a second instance did not start: %v", err)
	}
	for i := 0; i < len(in.settings) && err == nil; i++ {
		in.solver.(satspec.OptionSolver).SetOption(in.settings[i].Name, in.settings[i].Value)
	}
	return nil, err
}

func release(_ context.Context, _ *Host, in *instance, _ words) (words, error) {
	closer, closes := in.solver.(io.Closer)
	if *in = (instance{}); closes {
		if err := closer.Close(); err != nil {
			return nil, failure.Newf(satspec.Crash, "Close returned an error: %v", err)
		}
	}
	return nil, nil
}

func add(_ context.Context, h *Host, in *instance, args words) (words, error) {
	at := 0
	for clause := range satspec.Clauses(args).All() {
		h.reach(at)
		in.buffer, at = append(in.buffer[:0], clause...), at+len(clause)+1
		in.solver.Add(in.buffer)
	}
	return nil, nil
}

func solve(ctx context.Context, h *Host, in *instance, args words) (words, error) {
	if in.patience > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, in.patience)
		defer cancel()
	}
	if in.polls > 0 {
		counting, polls := newCountdown(ctx, in.polls), int64(in.polls)
		defer counting.cancel()
		defer func() { in.asked = counting.left.Load() < polls }()
		ctx = counting
	}
	h.reach(len(args))
	assumptions, start := slices.Concat(in.assumptions, args), time.Now()
	answer, err := in.solver.Solve(ctx, assumptions)
	if in.solveTime = time.Since(start); in.learning {
		in.solver.(satspec.LearningSolver).OnLearn(nil)
	}
	in.assumptions, in.polls, in.patience, in.learning = nil, 0, 0, false
	switch {
	case err != nil && ctx.Err() != nil && errors.Is(err, ctx.Err()):
		answer = satspec.Unknown
	case err != nil:
		return nil, failure.Newf(satspec.Crash, "Solve returned an error: %v", err)
	case answer > satspec.Unsat:
		return nil, failure.Newf(satspec.Contract, "Solve returned %d, which is not Sat, Unsat or Unknown", int(answer))
	}
	in.answer = answer
	return words{call.Code(answer)}, nil
}
