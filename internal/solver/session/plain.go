package session

import (
	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/formula/beyond"
	"github.com/satspec/satspec/internal/solver/call"
	"github.com/satspec/satspec/internal/solver/query"
)

// Search is a solve, or a call like one, in a solver's own terms.
type Search struct {
	Given       satspec.Clauses // since the last one
	Assumptions []satspec.Lit
	Constraint  satspec.Clauses
	Expect      satspec.Answer
}

// Searches returns the queries that a solver with constraints, but without frames, gets from a
// session. The steps may have no reset and no universal block.
func Searches(steps []satspec.Step) (searches []Search) {
	t := newTranslator(call.Constraints, ShapeOf(steps).Top)
	search := func(edits []satspec.Edit, constrain bool, assumptions []satspec.Lit, expect satspec.Answer) {
		var q query.Query
		t.all(edits, constrain)
		t.finish(&q, assumptions, nil)
		s := Search{Assumptions: q.Assumptions, Constraint: q.Constraint, Expect: expect}
		for _, c := range q.Edits {
			if c.Kind == call.Add {
				s.Given = append(s.Given, c.Args...)
			}
		}
		searches = append(searches, s)
	}
	for _, step := range steps {
		from := 0
		for i, e := range step.Edits {
			if beyond.Is(e, satspec.CallSimplify) || beyond.Is(e, satspec.CallPropagate) {
				search(step.Edits[from:i], e.Call.Constrain, e.Call.Lits, satspec.Unknown)
				from = i + 1
			}
		}
		search(step.Edits[from:], step.Probe.Constrain, step.Assumptions, step.Expect)
	}
	return searches
}
