package driver

import (
	"slices"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/formula/varmap"
)

// manyVars is the number of variables from which listing them in vain costs more than
// another round trip.
const manyVars = 500

// chooseAnswer sets the answer after which the query asks for values. For a QBF, it
// returns the blocks that have any.
func (s *Session) chooseAnswer(q *Query, out *Outcome) (outer []*block) {
	q.AskAfter = satspec.Sat
	if outer, out.Witness = s.calls.prefix.outermost(); out.Witness && outer[0].quantifier == satspec.ForAll {
		q.AskAfter = satspec.Unsat
	}
	return outer
}

// chooseValues sets what the query asks for, and returns the same literals in
// the file's terms. A model is read through the positive literals of the
// variables that occur; anything else is asked only where the file probes it.
func (s *Session) chooseValues(step satspec.Step, unused unusedAssumptions, outer []*block, q *Query, out *Outcome) []satspec.Lit {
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
		case unused[l.Var()] != 0, s.state.Used(l.Var()), !s.abilities.Prefixes: // a QBF solver knows bound variables only
			asked = append(asked, l)
		default:
			out.Coverage.SkippedProbes++
		}
	}
	if out.Witness {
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

// readValues returns the model, and holds the values to the contract. The solver was
// asked for sent, which is asked in its own numbers. Each kind of violation is noted
// once, so that one which is known hides no other. There is no model if a variable
// that it needs has an illegal value.
func readValues(asked, sent, values []satspec.Lit, needed func(satspec.Var) bool, out *Outcome) []satspec.Lit {
	model := make([]satspec.Lit, 0, len(values))
	var negative []int
	var illegal *Failure
	for i, value := range values {
		switch {
		case value == 0:
		case value != sent[i] && value != -sent[i]:
			if illegal == nil {
				illegal = Failf(satspec.Contract, "the value of %d is %d, which is not that literal, its negation or 0", sent[i], value)
			}
			if sent[i] > 0 && needed(asked[i].Var()) {
				out.violated(illegal)
				return nil
			}
		case sent[i] < 0:
			negative = append(negative, i)
		default:
			model = append(model, signed(asked[i].Var(), value))
		}
	}
	if out.violated(illegal); len(negative) == 0 {
		return model
	}
	var truth varmap.Map[satspec.Lit]
	for _, l := range model {
		truth.Set(l.Var(), l)
	}
	for _, i := range negative {
		if right := truth.Get(asked[i].Var()); right != 0 && (right < 0) != (values[i] < 0) {
			out.violated(Failf(satspec.Contract, "the value of the negative literal %d has the wrong sign: it is %d, but that of %d is %d",
				sent[i], values[i], -sent[i], -values[i]))
			break
		}
	}
	return model
}

// compareValues holds two readings to one model. Either may have 0 for a literal.
func compareValues(sent, first, second []satspec.Lit) *Failure {
	for i := range min(len(first), len(second)) {
		if first[i] != 0 && first[i] == -second[i] {
			return Failf(satspec.Contract, "the value of %d is %d, and %d when it is asked again", sent[i], first[i], second[i])
		}
	}
	return nil
}
