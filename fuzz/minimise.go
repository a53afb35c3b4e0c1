package fuzz

import (
	"context"
	"slices"
	"time"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/fuzz/internal/shrink"
	"github.com/satspec/satspec/internal/replay"
	"github.com/satspec/satspec/internal/solver/driver"
)

const (
	// hangTimeout is the limit while a hang is shrunk, where every candidate
	// that still hangs takes all of it.
	hangTimeout = 100 * time.Millisecond

	// slowFactor is how many times the limit a large case may take, before it is
	// called a hang. Some formulas and options make a right solver very slow.
	slowFactor = 10

	// signOfLife is the interrupt that a search which is only slow reaches in that time.
	signOfLife = 10_000
)

// find replays steps, and returns the first failure with the signature of wanted.
func find(ctx context.Context, steps []satspec.Step, solver satspec.Adapter, opt *replay.Options, wanted satspec.Result) (failure, bool) {
	for result := range replay.NewSequence(caseName, steps).Results(ctx, solver, opt) {
		if result.Verdict == satspec.Fail && signature(result) == signature(wanted) {
			return failure{result: result, steps: steps, repeats: true}, true
		}
	}
	return failure{}, false
}

// limited returns the options with no more than limit for a solve or a start.
func (t *tester) limited(limit time.Duration) *replay.Options {
	opt := t.opt
	opt.Timeout = min(opt.Timeout, limit)
	opt.Patience = min(opt.Patience, opt.Timeout/3)
	opt.StartTimeout -= max(t.opt.Timeout, defaultTimeout) - opt.Timeout
	return &opt
}

// minimise shrinks a failure within the budget. What it returns says whether it fails
// in a new process too. An interrupt ends the shrinking, but what there is by then is
// still confirmed.
func (t *tester) minimise(ctx context.Context, f failure, budget time.Duration) failure {
	first, quick := &t.opt, t.limited(defaultTimeout+time.Duration(10*f.result.SolveSeconds*float64(time.Second)))
	if f.result.Fault == satspec.Timeout {
		first, quick = t.limited(max(t.opt.Timeout/10, hangTimeout)), t.limited(hangTimeout)
	}
	confirm := func(steps []satspec.Step, opt *replay.Options) (failure, bool) {
		return find(context.WithoutCancel(ctx), steps, t.solver, opt, f.result)
	}
	if _, ok := confirm(f.steps, first); !ok {
		if f.slow = t.isSlow(ctx, f); f.slow { // a busy machine can keep it from being confirmed
			return f
		}
		return t.fromHistory(ctx, f, budget, first, quick)
	}
	shrinking, cancel := context.WithTimeout(ctx, budget)
	defer cancel()

	// One process and a short limit are fast, but can mislead.
	pool := driver.NewPool(t.solver)
	defer pool.Close() //nolint:errcheck // the confirmation shows what matters
	small, ok := confirm(t.shrink(shrinking, f, pool.Adapter(), quick), &t.opt)
	if ok && (shrinking.Err() != nil || size(small.steps) < size(f.steps)) {
		small.slow = t.isSlow(ctx, small)
		return small
	}
	again, ok := confirm(f.steps, &t.opt)
	if !ok {
		if f.result.Fault == satspec.Timeout { // it takes a good part of the limit anyway
			f.result.Verdict, f.result.Culprit, f.slow = satspec.Unchecked, "", t.isSlow(ctx, f)
		}
		return f
	}
	if again.slow = t.isSlow(ctx, again); shrinking.Err() == nil && !again.slow {
		if small, ok := confirm(t.shrink(shrinking, f, t.solver, &t.opt), &t.opt); ok {
			return small
		}
	}
	return again
}

func (t *tester) shrink(ctx context.Context, f failure, solver satspec.Adapter, opt *replay.Options) []satspec.Step {
	if ctx.Err() != nil {
		return f.steps
	}
	return shrink.Shrink(ctx, f.steps, t.abilities.Options, func(steps []satspec.Step) int {
		found, _ := find(ctx, steps, solver, opt, f.result)
		return found.result.Step
	})
}

// isSlow reports whether a time-out in a large generated case is that of a solve which
// ends after all, and is right. With settings, it is enough that the search moves on: a
// solver that is interrupted by a budget can't be asked to stop after a time.
func (t *tester) isSlow(ctx context.Context, f failure) (slow bool) {
	if f.result.Fault != satspec.Timeout || f.result.Step == 0 || size(f.steps) <= driver.SmallFormula || t.generate == nil {
		return false
	}
	patient := t.opt
	patient.Timeout *= slowFactor
	steps := slices.Clone(f.steps[:f.result.Step])
	if last := &steps[len(steps)-1]; t.hasSettings(steps) && last.Probe.Interrupt == 0 {
		last.Probe.Interrupt, last.Expect = signOfLife, satspec.Unknown
	}
	for result := range replay.NewSequence(caseName, steps).Results(ctx, t.solver, &patient) {
		if result.Verdict == satspec.Unchecked || result.Verdict == satspec.Fail && !result.Known {
			return false
		}
		// What is quick here was a hang that needs more than its own case.
		slow = result.Answer == satspec.Unknown || result.SolveSeconds >= t.opt.Timeout.Seconds()/slowFactor
	}
	return slow && ctx.Err() == nil
}

func (t *tester) hasSettings(steps []satspec.Step) bool {
	return len(t.abilities.Settings) > 0 || slices.ContainsFunc(steps, func(step satspec.Step) bool { return len(step.Settings) > 0 })
}

// size counts the literals and solves.
func size(steps []satspec.Step) (count int) {
	for _, step := range steps {
		count += 1 + len(step.Assumptions) + len(step.Settings)
		for _, e := range step.Edits {
			count += 1 + len(e.Clauses) + len(e.Vars)
		}
	}
	return count
}
