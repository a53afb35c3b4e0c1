package replay

import (
	"context"
	"fmt"
	"slices"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/formula/standing"
	"github.com/satspec/satspec/internal/solver/driver"
	"github.com/satspec/satspec/oracle"
)

// checker checks what a solver said of one step. Its results have the verdict, and
// neither place nor times.
type checker struct {
	sequence *Sequence
	opt      *Options
	n        int
	state    *standing.State
}

func (c *checker) step() *satspec.Step { return &c.sequence.Steps[c.n-1] }

// check checks a Sat or Unsat outcome: first the answer, with its model or core,
// and if that holds, all else that the solver showed.
func (c *checker) check(ctx context.Context, out driver.Outcome) (r satspec.Result) {
	switch {
	case out.Model != nil && !out.Witness:
		r = c.checkModel(ctx, out.Model)
	case c.opt.Oracle != nil && c.narrows(out.Core):
		r = c.checkCore(ctx, out.Core)
	default:
		r = c.checkAnswer(ctx, out.Answer)
	}
	if out.Violation != nil && r.Fault != satspec.WrongAnswer {
		return failed(out.Violation)
	}
	if r.Verdict != satspec.Pass || c.opt.Oracle == nil {
		return r
	}
	if out.Witness && len(out.Model) > 0 {
		r = c.checkWitness(ctx, out, r)
	}
	for i := 0; i < len(out.Learnt) && r.Verdict == satspec.Pass && !out.Witness; i++ {
		r = c.checkLearnt(ctx, &out.Learnt[i], r)
	}
	return r
}

// checkAnswer checks an answer that comes with no evidence.
func (c *checker) checkAnswer(ctx context.Context, said satspec.Answer) satspec.Result {
	switch d, overruled, err := c.decideAgainst(ctx, said); {
	case err != nil:
		return unchecked("the answer", err)
	case overruled:
		return wrongParty(satspec.BlameOracle, opposite(said), d)
	case d.Answer != said:
		return wrongAnswer(d)
	default:
		return c.checkExpectation(d)
	}
}

func opposite(a satspec.Answer) satspec.Answer { return satspec.Sat + satspec.Unsat - a }

// checkExpectation passes a solver that d bears out, unless the file disagrees.
func (c *checker) checkExpectation(d oracle.Decision) satspec.Result {
	if expect := c.step().Expect; expect == opposite(d.Answer) {
		return wrongParty(satspec.BlameExpectation, expect, d)
	}
	return satspec.Result{Verdict: satspec.Pass, Check: d.Basis}
}

// checkModel needs no search for a valid model.
func (c *checker) checkModel(ctx context.Context, model []satspec.Lit) satspec.Result {
	if err := oracle.CheckModel(c.state.Formula().Clauses, c.step().Assumptions, model); err != nil {
		shown := fmt.Sprintf("%.600s\nits model: %s", err, list(model))
		if d, _, _ := c.decideAgainst(ctx, satspec.Sat); d.Answer == satspec.Unsat {
			r := wrongAnswer(d)
			r.Evidence += "\n" + shown
			return r
		}
		return fault(satspec.BadModel, "the solver says sat, but its model is not one", shown)
	}
	d := oracle.Decision{Answer: satspec.Sat, Basis: satspec.ByModel, Model: model}
	if c.sequence.cache.store(key{step: c.n}, d) == satspec.Unsat {
		return wrongParty(satspec.BlameOracle, satspec.Unsat, d)
	}
	return c.checkExpectation(d)
}

// narrows reports whether a core claims more than the answer does.
func (c *checker) narrows(core *driver.Core) bool {
	return core != nil && (len(core.Without) > 0 || len(core.Assumptions) < len(c.step().Assumptions))
}

// checkCore checks the answer and the core in one search, if both are right.
func (c *checker) checkCore(ctx context.Context, core *driver.Core) satspec.Result {
	if d := c.sequence.cache.lookup(key{step: c.n}); d.Answer == satspec.Sat && certified(d) {
		return wrongAnswer(d)
	}
	part, err := c.decideCore(ctx, core)
	switch {
	case err != nil:
		return unchecked("the answer with its core", err)
	case part.Answer == satspec.Unsat:
		c.sequence.cache.store(key{step: c.n}, part)
		return c.checkExpectation(part)
	}
	if d, _, _ := c.decideAgainst(ctx, satspec.Unsat); d.Answer == satspec.Sat {
		return wrongAnswer(d)
	}
	return fault(satspec.BadCore, "the solver says unsat, but its failed assumptions are not enough for that",
		fmt.Sprintf("of %s, it blames %s; but %s, the formula is sat\n%s",
			list(c.step().Assumptions), list(core.Assumptions), describe(core), evidence(part)))
}

// checkWitness checks values for the outermost block: with them in place, the
// answer must stay. Variables without a value stay quantified.
func (c *checker) checkWitness(ctx context.Context, out driver.Outcome, passed satspec.Result) satspec.Result {
	rest := func(ctx context.Context, o oracle.Oracle) (oracle.Decision, error) {
		return o.DecideWith(ctx, c.state.Formula(), c.step().Assumptions, out.Model)
	}
	d, err := c.ask(ctx, *c.opt.Oracle, rest)
	if err != nil {
		return unchecked("the answer is right, but its witness", err)
	}
	if d = c.tieBreak(ctx, d, out.Answer, rest); d.Answer == out.Answer {
		return passed
	}
	return fault(satspec.BadModel, fmt.Sprintf("the solver rightly says %s, but its values for the outermost block are no witness", out.Answer),
		fmt.Sprintf("with %s in place, the formula is %s", list(out.Model), d.Answer))
}

// checkLearnt checks a learnt clause, which comes as its negation.
func (c *checker) checkLearnt(ctx context.Context, negation *driver.Core, passed satspec.Result) satspec.Result {
	d, err := c.decideCore(ctx, negation)
	switch {
	case err != nil:
		return unchecked("the answer is right, but a learnt clause", err)
	case d.Answer == satspec.Unsat:
		return passed
	}
	clause := slices.Clone(negation.Assumptions)
	for i := range clause {
		clause[i] = -clause[i]
	}
	return fault(satspec.Contract, "a learnt clause does not follow from the formula",
		fmt.Sprintf("it learnt %s; but %s, the formula is sat\n%s", list(clause), describe(negation), evidence(d)))
}
