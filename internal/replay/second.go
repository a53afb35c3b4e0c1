package replay

import (
	"cmp"
	"context"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/driver"
)

// startSecond begins a replay through the solver's second interface, if it has one. A benchmark
// times the first alone.
func (r *Replay) startSecond() {
	if second := r.session.Abilities().Second; second != nil && !r.opt.Bench {
		opt := *r.opt
		opt.SpareCores = nil
		r.second = r.sequence.Start(satspec.Adapter{Name: r.adapter.Name, New: second.New}, &opt)
		r.second.last, r.second.preface = r.last, "through IPASIR, not IPASIR-2: "
	}
}

// Abilities returns those of the interface that the last result is from, if the solver has started.
func (r *Replay) Abilities() (a driver.Abilities) {
	if from := cmp.Or(r.reported, r); from.session != nil {
		a = from.session.Abilities()
	}
	return a
}

// stepSecond makes step n through the second interface too, and returns the result that weighs more.
func (r *Replay) stepSecond(ctx context.Context, n int, first satspec.Result) (satspec.Result, error) {
	second, err := r.second.Step(ctx, n)
	r.reported = nil
	coverage := first.Coverage
	if coverage.Add(second.Coverage); second.Verdict == satspec.Pass {
		coverage.SecondInterface++
	}
	if weight(second.Verdict, second.Known) > weight(first.Verdict, first.Known) {
		first, r.failure, r.reported = second, r.second.failure, r.second
	}
	first.Coverage = coverage
	return first, err
}
