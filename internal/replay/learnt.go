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

// checkLearnt returns a verdict if a learnt clause does not pass.
func (c *checker) checkLearnt(ctx context.Context, out *session.Outcome, worthwhile bool) []verdict {
	if !worthwhile || out.Witness || c.opt.Oracle == nil {
		c.coverage.SkippedLearnt += len(out.Learnt)
		return nil
	}
	return c.refuteAll(ctx, out.Learnt, &c.coverage.Learnt, "a learnt clause", func(negation *session.Core) string {
		clause := slices.Clone(negation.Assumptions)
		for i := range clause {
			clause[i] = -clause[i]
		}
		return "it learnt " + list(clause)
	})
}

// checkImplied returns a verdict if a literal that the solver calls fixed or implied does not pass.
func (c *checker) checkImplied(ctx context.Context, out *session.Outcome) []verdict {
	if len(out.Implied) == 0 || c.opt.Oracle == nil {
		c.coverage.SkippedImplied += len(out.Implied)
		return nil
	}
	open := slices.DeleteFunc(slices.Clone(out.Implied), func(negation session.Core) bool { return c.propagates(&negation) })
	c.coverage.Implied += len(out.Implied) - len(open)
	what := map[bool]string{false: "a fixed literal", true: "an implied literal"}[out.Call == satspec.CallPropagate]
	return c.refuteAll(ctx, open, &c.coverage.Implied, what, func(negation *session.Core) string {
		return fmt.Sprint("the literal is ", -negation.Assumptions[len(negation.Assumptions)-1])
	})
}

// refuteAll checks the negations of what a solver has derived, and counts those that pass. Those
// that rest on the same frames take one search together.
func (c *checker) refuteAll(ctx context.Context, negations []session.Core, count *int, what string, show func(*session.Core) string) []verdict {
	slices.SortStableFunc(negations, func(a, b session.Core) int { return slices.Compare(a.Without, b.Without) })
	for len(negations) > 0 {
		size := 1
		for size < len(negations) && slices.Equal(negations[size].Without, negations[0].Without) {
			size++
		}
		if r := c.refuteTogether(ctx, negations[:size], what, show); r.Verdict != satspec.Pass {
			return []verdict{r}
		}
		*count += size
		negations = negations[size:]
	}
	return nil
}

func (c *checker) refuteTogether(ctx context.Context, negations []session.Core, what string, show func(*session.Core) string) verdict {
	someFalse := func(ctx context.Context, o oracle.Oracle) (oracle.Decision, error) {
		return o.Decide(ctx, satspec.Formula{Clauses: slices.Concat(c.clausesWithout(negations[0].Without), c.anyOf(negations))}, nil)
	}
	d, err := c.ask(ctx, *c.opt.Oracle, someFalse)
	if err != nil {
		return unchecked(what, err)
	}
	if c.tieBreak(ctx, d, satspec.Unsat, someFalse).Answer == satspec.Unsat {
		return passed("")
	}
	if half := len(negations) / 2; half > 0 {
		if r := c.refuteTogether(ctx, negations[:half], what, show); r.Verdict != satspec.Pass {
			return r
		}
		return c.refuteTogether(ctx, negations[half:], what, show)
	}
	return fault(satspec.Contract,
		fmt.Sprintf("%s; but %s, the formula is sat\n%s", show(&negations[0]), describe(&negations[0]), evidence(d)),
		"%s does not follow from the formula", what)
}

// anyOf returns clauses that hold if the assumptions of one of the cores do.
func (c *checker) anyOf(cores []session.Core) satspec.Clauses {
	if len(cores) == 1 {
		return cnf.Units(cores[0].Assumptions)
	}
	var clauses, choice satspec.Clauses
	selector, assumed := satspec.Lit(0), map[satspec.Var]bool{}
	for _, core := range cores {
		for _, l := range core.Assumptions {
			assumed[l.Var()] = true
		}
	}
	for _, core := range cores {
		for selector++; c.state.Used(selector.Var()) || assumed[selector.Var()]; {
			selector++
		}
		choice = append(choice, selector)
		for _, l := range core.Assumptions {
			clauses = append(clauses, -selector, l, 0)
		}
	}
	return append(append(clauses, choice...), 0)
}
