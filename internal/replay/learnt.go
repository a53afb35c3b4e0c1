package replay

import (
	"context"
	"fmt"
	"slices"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/formula/cnf"
	"github.com/satspec/satspec/internal/solver/session"
	"github.com/satspec/satspec/oracle"
)

// checkLearnt returns a verdict if a learnt clause does not pass. The clauses come as
// their negations, and those that rest on the same frames take one search together.
func (c *checker) checkLearnt(ctx context.Context, out *session.Outcome, worthwhile bool) []verdict {
	negations := out.Learnt
	if !worthwhile || out.Witness || c.opt.Oracle == nil {
		c.coverage.SkippedLearnt += len(negations)
		return nil
	}
	slices.SortStableFunc(negations, func(a, b session.Core) int { return slices.Compare(a.Without, b.Without) })
	for len(negations) > 0 {
		size := 1
		for size < len(negations) && slices.Equal(negations[size].Without, negations[0].Without) {
			size++
		}
		if r := c.checkLearntTogether(ctx, negations[:size]); r.Verdict != satspec.Pass {
			return []verdict{r}
		}
		c.coverage.Learnt += size
		negations = negations[size:]
	}
	return nil
}

func (c *checker) checkLearntTogether(ctx context.Context, negations []session.Core) verdict {
	someFalse := func(ctx context.Context, o oracle.Oracle) (oracle.Decision, error) {
		return o.Decide(ctx, satspec.Formula{Clauses: slices.Concat(c.clausesWithout(negations[0].Without), c.anyOf(negations))}, nil)
	}
	d, err := c.ask(ctx, *c.opt.Oracle, someFalse)
	if err != nil {
		return unchecked("a learnt clause", err)
	}
	if c.tieBreak(ctx, d, satspec.Unsat, someFalse).Answer == satspec.Unsat {
		return passed("")
	}
	if half := len(negations) / 2; half > 0 {
		if r := c.checkLearntTogether(ctx, negations[:half]); r.Verdict != satspec.Pass {
			return r
		}
		return c.checkLearntTogether(ctx, negations[half:])
	}
	clause := slices.Clone(negations[0].Assumptions)
	for i := range clause {
		clause[i] = -clause[i]
	}
	return fault(satspec.Contract,
		fmt.Sprintf("it learnt %s; but %s, the formula is sat\n%s", list(clause), describe(&negations[0]), evidence(d)),
		"a learnt clause does not follow from the formula")
}

// anyOf returns clauses that hold if the assumptions of one of the cores do.
func (c *checker) anyOf(cores []session.Core) satspec.Clauses {
	if len(cores) == 1 {
		return cnf.Units(cores[0].Assumptions)
	}
	var clauses, choice satspec.Clauses
	selector := satspec.Lit(0)
	for _, core := range cores {
		for selector++; c.state.Used(selector.Var()); {
			selector++
		}
		choice = append(choice, selector)
		for _, l := range core.Assumptions {
			clauses = append(clauses, -selector, l, 0)
		}
	}
	return append(append(clauses, choice...), 0)
}
