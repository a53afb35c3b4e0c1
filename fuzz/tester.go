package fuzz

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"
	"time"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/fuzz/internal/generate"
	"github.com/satspec/satspec/fuzz/internal/shrink"
	"github.com/satspec/satspec/internal/replay"
	"github.com/satspec/satspec/internal/replay/known"
	"github.com/satspec/satspec/internal/solver/driver"
	"github.com/satspec/satspec/oracle"
)

const (
	// defaultTimeout is hundreds of times what a solver needs for a large case.
	defaultTimeout = 3 * time.Second

	// oracleTimeout is the least that the oracle gets, whatever the solver's limit.
	oracleTimeout = 10 * time.Second

	// hangTimeout is the limit while a hang is shrunk, where every candidate
	// that still hangs takes all of it.
	hangTimeout = 100 * time.Millisecond

	caseName = "fuzz"
)

// tester plays cases on one solver.
type tester struct {
	solver satspec.Adapter // with a new process for each case
	reused satspec.Adapter // with many cases in one process, which is faster
	pools  []*driver.Pool
	opt    replay.Options

	// leaky is set once a failure has not repeated in a new process. The solver
	// may keep state, or a damaged heap, from one instance to the next.
	leaky atomic.Bool
}

func (t *tester) fastest() satspec.Adapter {
	if t.leaky.Load() {
		return t.solver
	}
	return t.reused
}

func newTester(c Config) (*tester, error) {
	list, err := known.Load(c.Known)
	if err != nil {
		return nil, err
	}
	t := &tester{solver: c.Solver}
	t.reused = t.pooled(c.Solver)
	t.opt = replay.Options{Timeout: cmp.Or(c.Timeout, defaultTimeout), MemoryBytes: c.MemoryBytes, Known: list}
	t.opt.OracleTimeout = cmp.Or(c.OracleTimeout, max(t.opt.Timeout, oracleTimeout))
	t.opt.Oracle = &oracle.Oracle{MemoryBytes: c.MemoryBytes}
	if c.Oracle.New != nil {
		t.opt.Oracle.Solver = t.pooled(c.Oracle)
	}
	return t, nil
}

func (t *tester) pooled(adapter satspec.Adapter) satspec.Adapter {
	pool := driver.NewPool(adapter)
	t.pools = append(t.pools, pool)
	return pool.Adapter()
}

func (t *tester) close() {
	for _, pool := range t.pools {
		pool.Close()
	}
}

// takesQBF starts the solver to ask it.
func (t *tester) takesQBF(ctx context.Context) (bool, error) {
	session, err := driver.Open(ctx, t.reused, driver.Shape{Quantified: true})
	if err != nil {
		return false, err
	}
	defer session.Close(driver.Limits{Time: t.opt.Timeout}) //nolint:errcheck // the first case will show it
	return session.Abilities().Prefixes, nil
}

// failure is a failing result with the steps that lead to it.
type failure struct {
	result satspec.Result
	steps  []satspec.Step
}

// play plays a case until it ends or stop is closed, and returns the first
// failure of each signature. It goes on past a fault that leaves the solver's
// answers right, so that a common one does not hide the rest.
func (t *tester) play(ctx context.Context, c generate.Case, stop <-chan struct{}) (stats Stats, failures []failure) {
	live := replay.StartLive(caseName, c.Shape, t.fastest(), &t.opt)
	defer live.Close()
	var seen []string
	c.Play(func(step satspec.Step, last bool) (satspec.Answer, []satspec.Lit, bool) {
		result, model, err := live.Step(ctx, step, last)
		if err != nil {
			return satspec.Unknown, nil, false
		}
		stats.count(result)
		if result.Verdict == satspec.Fail && !slices.Contains(seen, signature(result)) {
			seen = append(seen, signature(result))
			failures = append(failures, failure{result, keepTop(live.Steps(), c.Top)})
		}
		select {
		case <-stop:
			return result.Answer, model, false
		default:
			return result.Answer, model, !live.Stopped() && result.Fault != satspec.WrongAnswer
		}
	})
	stats.Cases = 1
	return stats, failures
}

// keepTop returns steps that give the solver the very same calls when they are
// replayed. Selectors are numbered from the highest variable, so a last solve
// names that. It lies past the failure, and goes when the steps are shrunk.
func keepTop(steps []satspec.Step, top satspec.Var) []satspec.Step {
	steps = slices.Clone(steps)
	if driver.ShapeOf(steps).Top < top {
		steps = append(steps, satspec.Step{Probe: satspec.Probe{Values: []satspec.Lit{satspec.Lit(top)}}})
	}
	return steps
}

// find replays steps, and returns the first result with the signature.
func find(ctx context.Context, steps []satspec.Step, solver satspec.Adapter, opt *replay.Options, wanted string) (satspec.Result, bool) {
	for result := range replay.NewSequence(caseName, steps).Results(ctx, solver, opt) {
		if result.Verdict == satspec.Fail && signature(result) == wanted {
			return result, true
		}
	}
	return satspec.Result{}, false
}

// minimise shrinks a failure within the budget, and reports whether what it
// returns fails in a new process under the full limit. It first tries the fast
// way, with one process and a short limit, which can mislead.
func (t *tester) minimise(ctx context.Context, f failure, budget time.Duration) (failure, bool) {
	wanted := signature(f.result)
	quick := t.opt
	if f.result.Fault == satspec.Timeout {
		quick.Timeout = min(quick.Timeout, hangTimeout)
	} else {
		quick.Timeout = min(quick.Timeout, defaultTimeout+time.Duration(10*f.result.SolveSeconds*float64(time.Second)))
	}
	shrinking, cancel := context.WithTimeout(ctx, budget)
	defer cancel()
	attempt := func(solver satspec.Adapter, opt *replay.Options) []satspec.Step {
		return shrink.Shrink(shrinking, f.steps, func(steps []satspec.Step) int {
			result, _ := find(shrinking, steps, solver, opt, wanted)
			return result.Step
		})
	}
	// An interrupt ends the shrinking, but what there is by then is still saved.
	confirm := func(steps []satspec.Step) (failure, bool) {
		result, ok := find(context.WithoutCancel(ctx), steps, t.solver, &t.opt, wanted)
		return failure{result, steps}, ok
	}
	if small, ok := confirm(attempt(t.fastest(), &quick)); ok {
		return small, true
	}
	if _, ok := confirm(f.steps); !ok {
		t.leaky.Store(t.leaky.Load() || f.result.Fault != satspec.Timeout)
		return f, false
	}
	if small, ok := confirm(attempt(t.solver, &t.opt)); ok {
		return small, true
	}
	return f, true
}
