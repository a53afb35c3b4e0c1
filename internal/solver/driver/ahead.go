package driver

import (
	"slices"
	"time"

	"github.com/satspec/satspec"
)

// maxAhead is how many queries a solver may take early. Each but the last takes less
// than a millisecond.
const maxAhead = 128

// mayRunAhead reports whether the solver may go on after this step unasked. The solves
// would all get this one's limit, which must leave room for them.
func (s *Session) mayRunAhead(step satspec.Step, limits Limits) bool {
	return len(s.Upcoming) > 0 && s.abilities.RunsAhead && !s.abilities.Prefixes && s.melting == nil &&
		!limits.OwnTime && (limits.Time == 0 || limits.Time >= time.Second) && hasNoProbe(&step)
}

func hasNoProbe(step *satspec.Step) bool {
	p := &step.Probe
	return len(p.Values) == 0 && p.MaxLength == 0 && p.Interrupt == 0 && !p.Learnt && !p.Reread && !p.Early && !p.Twin
}

// ahead returns the solver's assumptions for the next steps that change nothing.
func (s *Session) ahead() (lists satspec.Clauses) {
	isNew := func(l satspec.Lit) bool { return !s.state.Used(l.Var()) }
	for i := range min(len(s.Upcoming), maxAhead) {
		step := &s.Upcoming[i]
		if len(step.Edits) > 0 || len(step.Settings) > 0 || !hasNoProbe(step) || slices.ContainsFunc(step.Assumptions, isNew) {
			break
		}
		lists = append(s.calls.appendAssumptions(lists, step.Assumptions), 0)
	}
	return lists
}
