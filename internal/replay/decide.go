package replay

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/driver"
	"github.com/satspec/satspec/oracle"
)

// query is something to ask an oracle.
type query func(context.Context, oracle.Oracle) (oracle.Decision, error)

var errNoOracle = errors.New("the file has no expectation for it, and no oracle runs")

// decide decides the step's formula.
func (c *checker) decide(ctx context.Context) (oracle.Decision, error) {
	if c.opt.Oracle != nil {
		return c.askOnce(ctx, key{step: c.n}, c.wholeFormula)
	}
	if d := c.sequence.cache.lookup(key{step: c.n}); d.Answer != satspec.Unknown {
		return d, nil // another solver's model
	}
	if expect := c.step().Expect; expect != satspec.Unknown {
		return oracle.Decision{Answer: expect, Basis: satspec.Expected}, nil
	}
	return oracle.Decision{}, errNoOracle
}

// decideAgainst is decide for a solver that has given an answer. It also reports
// whether a tie-break went against the user's oracle.
func (c *checker) decideAgainst(ctx context.Context, said satspec.Answer) (final oracle.Decision, overruled bool, err error) {
	first, err := c.decide(ctx)
	final = c.tieBreak(ctx, first, said, c.wholeFormula)
	return final, final.Answer != first.Answer, err
}

func (c *checker) wholeFormula(ctx context.Context, o oracle.Oracle) (oracle.Decision, error) {
	return o.Decide(ctx, c.state.Formula(), c.step().Assumptions)
}

// decideCore decides the part of the formula that a solver calls unsatisfiable.
func (c *checker) decideCore(ctx context.Context, core *driver.Core) (oracle.Decision, error) {
	part := func(ctx context.Context, o oracle.Oracle) (oracle.Decision, error) {
		f := c.state.Formula()
		f.Clauses = c.clausesWithout(core.Without)
		return o.Decide(ctx, f, core.Assumptions)
	}
	d, err := c.askOnce(ctx, coreKey(c.n, core), part)
	return c.tieBreak(ctx, d, satspec.Unsat, part), err
}

// clausesWithout returns the standing clauses, but for those of some open frames.
func (c *checker) clausesWithout(frames []int) (clauses satspec.Clauses) {
	if len(frames) == 0 {
		return c.state.Formula().Clauses
	}
	for frame := range c.state.Depth() + 1 {
		if _, omitted := slices.BinarySearch(frames, frame); !omitted {
			clauses = append(clauses, c.state.Frame(frame)...)
		}
	}
	return clauses
}

func (c *checker) askOnce(ctx context.Context, k key, q query) (oracle.Decision, error) {
	return c.sequence.cache.decide(ctx, k, func(ctx context.Context) (oracle.Decision, error) { return c.ask(ctx, *c.opt.Oracle, q) })
}

// tieBreak asks the embedded engines when a user's oracle contradicts the solver
// on its word alone. It returns the decision that holds.
func (c *checker) tieBreak(ctx context.Context, d oracle.Decision, said satspec.Answer, q query) oracle.Decision {
	if d.Answer == said || d.Answer == satspec.Unknown || certified(d) || c.opt.Oracle == nil || c.opt.Oracle.Solver.New == nil {
		return d
	}
	if second, err := c.ask(ctx, oracle.Oracle{}, q); err == nil {
		return second
	}
	return d
}

// ask asks an oracle under its budget.
func (c *checker) ask(ctx context.Context, o oracle.Oracle, q query) (oracle.Decision, error) {
	if limit := c.opt.oracleTimeout(); limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
	}
	d, err := q(ctx, o)
	if errors.Is(err, context.DeadlineExceeded) {
		err = fmt.Errorf("the oracle found no answer within %v", c.opt.oracleTimeout())
	}
	return d, err
}
