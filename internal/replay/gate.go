package replay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/reports"
)

// DefaultGateTime is that of the command and the plugin, where the user sets none.
const DefaultGateTime = 5 * time.Minute

// ProgressInterval is the least time between two lines of a gate's progress in a log.
const ProgressInterval = 10 * time.Second

// Gate makes a [Batch] hold its other solvers against one, in as many rounds as that takes.
type Gate struct {
	Baseline  string // a solver's name; empty for no gate
	Threshold float64
	Time      time.Duration // for all rounds; 0 is no limit

	// Round, if not nil, is told of each round as it begins, with its number of formulas and the test so far.
	Round func(number, formulas int, test *reports.SequentialTest)

	// CutOff, if not nil, is told where a solver was if the time ends a long solve.
	CutOff func(satspec.Result)
}

// CheckBaseline says why the solvers can't be held against the baseline.
func (b *Batch) CheckBaseline() error {
	var names []string
	for _, solver := range b.Solvers {
		names = append(names, solver.Name)
	}
	switch {
	case b.Gate.Baseline == "":
	case !slices.Contains(names, b.Gate.Baseline):
		return fmt.Errorf("the baseline %q is none of the solvers, which are %q", b.Gate.Baseline, names)
	case len(names) == 1:
		return fmt.Errorf("there is no other solver to hold against the baseline %q", b.Gate.Baseline)
	}
	return nil
}

var errTimeIsUp = errors.New("the time is up")

// runGate is [Batch.Run] for a gate. It adds rounds until all solvers have a verdict or the time is up.
// That is no error, and cuts off a replay if need be: the round then counts for nothing in the mean.
func (b *Batch) runGate(ctx context.Context, done []satspec.Result, arrived func(satspec.Result) error) (all []satspec.Result, err error) {
	if b.Gate.Time > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, b.Gate.Time, errTimeIsUp)
		defer cancel()
	}
	header := b.Header("bench")
	test := reports.Report{Header: header}.SequentialTest()
	for round, next := 1, test.Next(); len(next) > 0 && err == nil; round, next = round+1, test.Next() {
		resumed := slices.DeleteFunc(slices.Clone(done), func(r satspec.Result) bool { return r.Round != round })
		units := b.roundUnits(round, next, resumed)
		if b.Gate.Round != nil && len(units) > 0 {
			b.Gate.Round(round, formulas(units), test)
		}
		var results []satspec.Result
		results, err = b.run(ctx, units, (*Input).releaseIfLarge, arrived)
		all = append(all, results...)
		judged := reports.Report{Header: header, Results: append(resumed, results...)}
		judged.MarkDisagreements()
		test.Add(judged.Results)
	}
	if errors.Is(err, context.DeadlineExceeded) && errors.Is(context.Cause(ctx), errTimeIsUp) {
		if long, ok := errors.AsType[*Unfinished](err); ok && b.Gate.CutOff != nil {
			b.Gate.CutOff(long.Result)
		}
		err = nil
	}
	return all, err
}

// roundUnits lists the replays of one round, with the solvers that each file needs, but for those in done.
func (b *Batch) roundUnits(round int, needed map[string][]string, done []satspec.Result) (units []unit) {
	skip := replayed(done)
	for i, in := range b.Inputs {
		solvers := slices.DeleteFunc(slices.Clone(b.Solvers), func(solver satspec.Adapter) bool { return !slices.Contains(needed[in.Name], solver.Name) })
		for _, solver := range inTurn(solvers, i, round) {
			if !skip[unitKey{in.Name, solver.Name, round}] {
				units = append(units, unit{in, solver, round})
			}
		}
	}
	return units
}

// describe adds the gate to a header.
func (g Gate) describe(h *reports.Header) {
	if g.Baseline != "" {
		h.Baseline, h.Threshold, h.GateSeconds = g.Baseline, cmp.Or(g.Threshold, reports.DefaultBaselineThreshold), g.Time.Seconds()
	}
}
