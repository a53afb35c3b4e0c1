package driver

import (
	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/formula/varmap"
)

// future says when each variable is used for the last time. A solver that can't bring an
// eliminated variable back has to keep it frozen until then.
type future struct {
	melting map[int][]satspec.Var // by step, from 1
	step    int                   // the last that the session has taken in
}

// Foresee tells the session all its steps, past and to come.
func (s *Session) Foresee(steps []satspec.Step) {
	if !s.abilities.Melts {
		return
	}
	s.future.melting = map[int][]satspec.Var{}
	var later varmap.Map[bool]
	for n := len(steps); n > 0; n-- {
		see := func(lits []satspec.Lit) {
			for _, l := range lits {
				if v := l.Var(); v != 0 && !later.Get(v) {
					later.Set(v, true)
					at := max(n, s.future.step+1)
					s.future.melting[at] = append(s.future.melting[at], v)
				}
			}
		}
		for _, e := range steps[n-1].Edits {
			see(e.Clauses)
		}
		see(steps[n-1].Assumptions)
	}
}

// melted returns, in the solver's numbers, the variables that no later step uses.
func (s *Session) melted() (vars []satspec.Var) {
	for _, v := range s.future.melting[s.future.step] {
		if s.state.Used(v) {
			vars = append(vars, s.calls.numbers.variable(v))
		}
	}
	return vars
}
