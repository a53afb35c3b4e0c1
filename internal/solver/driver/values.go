package driver

import (
	"slices"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/formula/varmap"
)

// chooseValues sets what the query asks for, and returns the same literals in
// the file's terms. A model is read through the positive literals of the
// variables that occur; anything else is asked only where the file probes it.
func (s *Session) chooseValues(step satspec.Step, unused unusedAssumptions, q *Query, out *Outcome) []satspec.Lit {
	asked := make([]satspec.Lit, 0, len(s.state.Vars())+len(step.Assumptions)+len(step.Probe.Values))
	for _, v := range s.state.Vars() {
		if unused[v] == 0 {
			asked = append(asked, satspec.Lit(v))
		}
	}
	for _, l := range step.Assumptions {
		if !s.state.Used(l.Var()) && unused[l.Var()] == 0 {
			asked = append(asked, satspec.Lit(l.Var()))
		}
	}
	for _, l := range step.Probe.Values {
		switch {
		case unused[l.Var()] != 0 && l < 0:
			asked = append(asked, -l, l)
		case unused[l.Var()] != 0, s.state.Used(l.Var()), !s.Abilities().Prefixes: // a QBF solver knows bound variables only
			asked = append(asked, l)
		}
	}
	q.AskAfter = satspec.Sat
	if outer, quantified := s.calls.prefix.outermost(); quantified {
		out.Witness = true
		if outer[0].quantifier == satspec.ForAll {
			q.AskAfter = satspec.Unsat
		}
		asked = slices.DeleteFunc(asked, func(l satspec.Lit) bool {
			return !slices.Contains(outer, s.calls.prefix.home.Get(s.calls.numbers.variable(l.Var())))
		})
	}
	q.Ask = make([]satspec.Lit, len(asked))
	for i, l := range asked {
		q.Ask[i] = s.calls.numbers.lit(l)
	}
	return asked
}

// readValues holds the values to the contract. The solver was asked for sent,
// which is asked in its own numbers.
func readValues(asked, sent, values []satspec.Lit) ([]satspec.Lit, *Failure) {
	if values == nil {
		return nil, nil
	}
	model := make([]satspec.Lit, 0, len(values))
	var negative []int
	for i, value := range values {
		switch {
		case value == 0:
		case value != sent[i] && value != -sent[i]:
			return nil, Failf(satspec.Contract, "the value of %d is %d, which is not that literal, its negation or 0", sent[i], value)
		case sent[i] < 0:
			negative = append(negative, i)
		default:
			model = append(model, signed(asked[i].Var(), value))
		}
	}
	if len(negative) == 0 {
		return model, nil
	}
	var truth varmap.Map[satspec.Lit]
	for _, l := range model {
		truth.Set(l.Var(), l)
	}
	for _, i := range negative {
		if right := truth.Get(asked[i].Var()); right != 0 && (right < 0) != (values[i] < 0) {
			return model, Failf(satspec.Contract, "the value of the negative literal %d has the wrong sign: it is %d, but that of %d is %d",
				sent[i], values[i], -sent[i], -values[i])
		}
	}
	return model, nil
}
