package driver

import (
	"context"
	"slices"
	"time"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/formula/varmap"
)

// LimitsAfter returns the query's limits for an instance whose solvers take startup
// to make. A twin is made during the query, and that is no solving.
func (q *Query) LimitsAfter(startup time.Duration) Limits {
	limits := q.Limits
	if q.Twin && limits.Time > 0 {
		limits.Time += 3 * startup
	}
	return limits
}

// twin is the second instance of a Go solver. The nil twin does nothing.
type twin struct{ solver satspec.Solver }

func (l *local) newTwin(q *Query) (*twin, error) {
	solver, err := l.newSolver()
	if err != nil {
		return nil, Failf(satspec.Crash, "a second instance did not start: %v", err)
	}
	l.configure(solver)
	if s, ok := solver.(satspec.PrefixSolver); ok {
		var vars []satspec.Var
		for _, lit := range slices.Concat(q.Last, q.Assumptions) {
			vars = append(vars, lit.Var())
		}
		slices.Sort(vars)
		s.AddBlock(1, satspec.Exists)
		s.Bind(1, slices.DeleteFunc(slices.Compact(vars), func(v satspec.Var) bool { return v == 0 }))
	}
	return &twin{solver}, nil
}

func negated(lits []satspec.Lit) []satspec.Lit {
	result := make([]satspec.Lit, len(lits))
	for i, l := range lits {
		result[i] = -l
	}
	return result
}

func (t *twin) add(clause []satspec.Lit) {
	if t != nil {
		t.solver.Add(negated(clause))
	}
}

func (t *twin) solve(ctx context.Context, q *Query, reply *Reply) (err error) {
	if t != nil {
		reply.TwinAnswer, err = callSolve(ctx, t.solver, negated(q.Assumptions))
	}
	return err
}

func (t *twin) finish(q *Query, reply *Reply) error {
	if t == nil {
		return nil
	}
	if s, ok := t.solver.(satspec.ModelSolver); ok && reply.TwinAnswer == satspec.Sat {
		reply.TwinValues = []satspec.Lit{}
		for _, lit := range q.Last {
			if lit != 0 {
				reply.TwinValues = append(reply.TwinValues, s.Value(satspec.Lit(lit.Var())))
			}
		}
	}
	return callClose(t.solver)
}

// checkTwin needs no oracle: the twin has the mirror image of a part of the formula,
// so it can be unsatisfiable only if the whole is.
func checkTwin(q *Query, reply *Reply) *Failure {
	switch {
	case reply.TwinAnswer > satspec.Unsat:
		return Failf(satspec.Contract, "a second instance returned %d from its solve", reply.TwinAnswer)
	case reply.TwinAnswer == satspec.Unsat && reply.Answer == satspec.Sat:
		return Failf(satspec.WrongAnswer, "the solver says sat, but a second instance beside it says unsat to a part of the formula")
	case reply.TwinValues == nil:
		return nil
	}
	var truth varmap.Map[satspec.Lit] // mirrored back
	for _, lit := range q.Assumptions {
		truth.Set(lit.Var(), lit)
	}
	values := reply.TwinValues
	for clause := range q.Last.All() {
		satisfied := false
		for i, lit := range clause {
			if values[i].Var() == lit.Var() && truth.Get(lit.Var()) == 0 {
				truth.Set(lit.Var(), -values[i])
			}
			satisfied = satisfied || truth.Get(lit.Var()) == lit || slices.Contains(clause[:i], -lit)
		}
		if values = values[len(clause):]; !satisfied {
			return Failf(satspec.BadModel, "a second instance beside the solver says sat, but its model is not one")
		}
	}
	return nil
}
