package suite

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/onsi/gomega/types"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/formula/standing"
	"github.com/satspec/satspec/internal/replay"
	"github.com/satspec/satspec/oracle"
)

// BeSatisfiable succeeds on a formula that the oracle finds satisfiable under the
// assumptions, on a [satspec.Solver] that answers so, and on [satspec.Sat]. A
// formula is a [satspec.Formula], [satspec.Clauses] or [][]satspec.Lit. Without
// an answer it fails, and so does its negation.
func BeSatisfiable(assumptions ...satspec.Lit) types.GomegaMatcher {
	return haveAnswer(satspec.Sat, "be satisfiable", assumptions)
}

// BeUnsatisfiable is the opposite of [BeSatisfiable].
func BeUnsatisfiable(assumptions ...satspec.Lit) types.GomegaMatcher {
	return haveAnswer(satspec.Unsat, "be unsatisfiable", assumptions)
}

func haveAnswer(want satspec.Answer, claim string, assumptions []satspec.Lit) types.GomegaMatcher {
	if len(assumptions) > 0 {
		claim += fmt.Sprint(" under ", assumptions)
	}
	return &matcher{subject: "the formula", claim: claim, match: func(actual any) (bool, string, error) {
		d, err := answerOf(actual, assumptions)
		if err == nil && d.Answer != satspec.Sat && d.Answer != satspec.Unsat {
			err = fmt.Errorf("the answer is %v", d.Answer)
		}
		detail := fmt.Sprint("it is ", d.Answer)
		if d.Model != nil {
			detail += fmt.Sprintf(", with the model %.300s", fmt.Sprint(d.Model))
		}
		return d.Answer == want, detail, err
	}}
}

func answerOf(actual any, assumptions []satspec.Lit) (oracle.Decision, error) {
	ctx, cancel := context.WithTimeout(context.Background(), replay.DefaultTimeout)
	defer cancel()
	if slices.Contains(assumptions, 0) {
		return oracle.Decision{}, errors.New("0 can't be assumed")
	}
	switch actual := actual.(type) {
	case satspec.Answer:
		return oracle.Decision{Answer: actual}, nil
	case satspec.Solver:
		answer, err := actual.Solve(ctx, assumptions)
		return oracle.Decision{Answer: answer}, err
	}
	f, err := formulaOf(actual)
	if err != nil {
		return oracle.Decision{}, err
	}
	return oracle.Oracle{}.Decide(ctx, f, assumptions)
}

// BeModelOf succeeds on a model that satisfies the formula and the assumptions.
// The model is a list of true literals, or a [satspec.ModelSolver] that has just
// answered Sat. If it leaves variables out, every completion must satisfy them.
func BeModelOf(formula any, assumptions ...satspec.Lit) types.GomegaMatcher {
	return &matcher{subject: "the model", claim: "satisfy the formula", match: func(actual any) (bool, string, error) {
		f, err := formulaOf(formula)
		if err != nil {
			return false, "", err
		} else if f.Quantified() {
			return false, "", errors.New("a quantified formula has no model in literals")
		}
		model, err := modelOf(actual, slices.Concat(f.Clauses, assumptions))
		if err != nil {
			return false, "", err
		}
		if err := oracle.CheckModel(f.Clauses, assumptions, model); err != nil {
			return false, err.Error(), nil
		}
		return true, "it does", nil
	}}
}

func modelOf(actual any, lits []satspec.Lit) ([]satspec.Lit, error) {
	switch actual := actual.(type) {
	case []satspec.Lit:
		return actual, nil
	case satspec.ModelSolver:
		var vars standing.State
		err := vars.Apply(satspec.Edit{Op: satspec.OpAdd, Clauses: lits})
		var model []satspec.Lit
		for _, v := range vars.Vars() {
			if value := actual.Value(satspec.Lit(v)); value != 0 {
				model = append(model, value)
			}
		}
		return model, err
	}
	return nil, fmt.Errorf("a model is a []satspec.Lit or a satspec.ModelSolver, not %T", actual)
}

func formulaOf(value any) (f satspec.Formula, err error) {
	switch value := value.(type) {
	case satspec.Formula:
		f = value
	case satspec.Clauses:
		f.Clauses = value
	case [][]satspec.Lit:
		for _, clause := range value {
			if slices.Contains(clause, 0) {
				return f, fmt.Errorf("the clause %v has a 0", clause)
			}
			f.Clauses = append(append(f.Clauses, clause...), 0)
		}
	default:
		return f, fmt.Errorf("a formula is a satspec.Formula, satspec.Clauses or [][]satspec.Lit, not %T", value)
	}
	if n := len(f.Clauses); n > 0 && f.Clauses[n-1] != 0 {
		return f, errors.New("the last clause has no closing 0")
	}
	return f, nil
}

// AgreeWithOracleOn succeeds on a [satspec.Adapter] whose solver passes every
// formula of the files or folders, or of the built-in corpus if none is given. If
// an answer can't be checked it fails, and so does its negation.
func AgreeWithOracleOn(paths ...string) types.GomegaMatcher {
	return &matcher{subject: "the solver", claim: "agree with the oracle", match: func(actual any) (bool, string, error) {
		adapter, ok := actual.(satspec.Adapter)
		if !ok {
			return false, "", fmt.Errorf("a solver is a satspec.Adapter, not %T", actual)
		}
		j, err := newJob(Config{Solvers: []satspec.Adapter{adapter}, Files: paths}, time.Time{})
		if err != nil {
			return false, "", err
		}
		results, err := j.batch.Run(context.Background(), nil, func(satspec.Result) error { return nil })
		if err != nil {
			return false, "", err
		} else if j.deadline.Passed() {
			return false, "", errors.New(j.deadline.String())
		}
		if at := slices.IndexFunc(results, func(r satspec.Result) bool { return r.Culprit == satspec.BlameSolver }); at >= 0 {
			return false, results[at].String(), nil
		}
		if at := slices.IndexFunc(results, j.fails); at >= 0 {
			return false, "", errors.New(results[at].String())
		}
		return true, "it does", checkedSomething(results)
	}}
}

// matcher keeps the detail of its last match for the failure message. Gomega's
// own would print the whole formula.
type matcher struct {
	subject, claim string
	match          func(actual any) (ok bool, detail string, err error)
	detail         string
}

func (m *matcher) Match(actual any) (ok bool, err error) {
	ok, m.detail, err = m.match(actual)
	return ok && err == nil, err
}

func (m *matcher) FailureMessage(any) string { return m.message("to") }

func (m *matcher) NegatedFailureMessage(any) string { return m.message("not to") }

func (m *matcher) message(to string) string {
	return strings.Join([]string{"Expected", m.subject, to, m.claim + ", but:\n" + m.detail}, " ")
}
