package session

import (
	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/call"
	"github.com/satspec/satspec/internal/solver/query"
)

// WithSelectors returns the steps as a solver without frames gets them from a session.
// They may have no reset and no universal block.
func WithSelectors(steps []satspec.Step) []satspec.Step {
	t, plain := newTranslator(0, ShapeOf(steps).Top), make([]satspec.Step, len(steps))
	for i, step := range steps {
		for _, e := range step.Edits {
			t.edit(e)
		}
		var q query.Query
		t.finish(&q, step.Assumptions, nil)
		plain[i] = satspec.Step{Assumptions: q.Assumptions, Expect: step.Expect}
		for _, c := range q.Edits {
			if c.Kind == call.Add {
				plain[i].Edits = append(plain[i].Edits, satspec.Edit{Clauses: c.Args})
			}
		}
	}
	return plain
}
