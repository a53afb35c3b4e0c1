package shrink

import (
	"slices"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/fuzz/internal/script"
	"github.com/satspec/satspec/internal/formula/beyond"
)

// call is one line of a case: a clause, a constraint, another edit, a setting, a request for a proof, or a solve. Calls share
// their slices, which are never changed in place.
type call struct {
	edit      satspec.Edit  // without Clauses, Vars and Call
	beyond    satspec.Call  // without Lits
	lits      []satspec.Lit // the clause, the edit's variables, the call's literals, or the assumptions
	constrain bool
	solve     bool
	probe     satspec.Probe
	setting   satspec.Setting // it has a name if the call is one
	proof     satspec.ProofFormat
}

func (c call) configures() bool { return c.setting.Name != "" || c.proof != "" }

func (c call) is(op satspec.Op) bool {
	return !c.solve && !c.constrain && !c.configures() && c.edit.Op == op
}

func flatten(steps []satspec.Step) []call {
	var calls []call
	owesPop := false // of a constraint's frame
	search := func(constrain bool) {
		last := len(calls) - 1
		if owesPop = constrain && last > 0 && calls[last-1].is(satspec.OpPush) && calls[last].is(satspec.OpAdd); owesPop {
			calls = append(calls[:last-1], call{constrain: true, lits: calls[last].lits})
		}
	}
	for _, step := range steps {
		start := len(calls) // of the solver that the settings are for
		for _, e := range step.Edits {
			popped := owesPop && e.Op == satspec.OpPop
			if owesPop = false; popped {
				continue
			}
			if beyond.Searches(e) {
				search(e.Call.Constrain)
			}
			if calls = appendEdit(calls, e); e.Op == satspec.OpReset {
				start = len(calls)
			}
		}
		search(step.Probe.Constrain)
		if step.Proof != "" {
			calls = slices.Insert(calls, start, call{proof: step.Proof})
		}
		for i, setting := range step.Settings {
			calls = slices.Insert(calls, start+i, call{setting: setting})
		}
		calls = append(calls, call{solve: true, lits: step.Assumptions, probe: step.Probe})
	}
	return calls
}

func appendEdit(calls []call, e satspec.Edit) []call {
	c := call{edit: satspec.Edit{Op: e.Op, Level: e.Level, Quantifier: e.Quantifier, Hidden: e.Hidden}}
	if e.Op == satspec.OpAdd || e.Op == satspec.OpXOR {
		for c.lits = range e.Clauses.All() {
			calls = append(calls, c)
		}
		return calls
	}
	if e.Op == satspec.OpCall {
		c.beyond, c.lits = satspec.Call{Name: e.Call.Name, Number: e.Call.Number, Words: e.Call.Words}, e.Call.Lits
	}
	for _, v := range e.Vars {
		c.lits = append(c.lits, satspec.Lit(v))
	}
	return append(calls, c)
}

// build returns the steps of the calls that are legal.
func build(calls []call) []satspec.Step {
	var b script.Builder
	var steps []satspec.Step
	for _, c := range calls {
		switch {
		case c.solve:
			steps = append(steps, b.Solve(c.lits, c.probe))
		case c.setting.Name != "":
			b.Set(c.setting)
		case c.proof != "":
			b.Prove(c.proof)
		case c.constrain:
			b.Constrain(c.lits...)
		case c.edit.Hidden:
			b.Hide(c.lits...)
		case c.is(satspec.OpAdd):
			b.Clause(c.lits...)
		case c.is(satspec.OpXOR):
			b.Edit(satspec.Edit{Op: satspec.OpXOR, Clauses: append(slices.Clip(c.lits), 0)})
		case c.is(satspec.OpCall):
			c.beyond.Lits = c.lits
			b.Call(c.beyond)
		default:
			for _, l := range c.lits {
				c.edit.Vars = append(c.edit.Vars, l.Var())
			}
			b.Edit(c.edit)
		}
	}
	return steps
}

// substitute returns the calls with each literal replaced. A 0 leaves it out.
func substitute(calls []call, replace func(satspec.Lit) satspec.Lit) []call {
	apply := func(lits []satspec.Lit) (result []satspec.Lit) {
		for _, l := range lits {
			if l = replace(l); l != 0 {
				result = append(result, l)
			}
		}
		return result
	}
	calls = slices.Clone(calls)
	for i := range calls {
		calls[i].lits, calls[i].probe.Values = apply(calls[i].lits), apply(calls[i].probe.Values)
	}
	return calls
}

// rename returns the calls with a literal, or with nothing, in place of v.
func rename(calls []call, v satspec.Var, to satspec.Lit) []call {
	return substitute(calls, func(l satspec.Lit) satspec.Lit {
		if l.Var() != v {
			return l
		}
		return to * (l / satspec.Lit(v))
	})
}

// closeGap returns the calls without v, and with each higher variable one lower.
func closeGap(calls []call, v satspec.Var) []call {
	return substitute(rename(calls, v, 0), func(l satspec.Lit) satspec.Lit {
		if l.Var() < v {
			return l
		}
		return l - l/satspec.Lit(l.Var())
	})
}

// WithoutGaps numbers the variables from 1, in their order.
func WithoutGaps(steps []satspec.Step) []satspec.Step { return build(withoutGaps(flatten(steps))) }

func withoutGaps(calls []call) []call {
	vars := variables(calls)
	return substitute(calls, func(l satspec.Lit) satspec.Lit {
		place, _ := slices.BinarySearch(vars, l.Var())
		return satspec.Lit(place+1) * (l / satspec.Lit(l.Var()))
	})
}

// variables returns the variables of the calls, in rising order.
func variables(calls []call) []satspec.Var {
	var vars []satspec.Var
	for _, c := range calls {
		for _, l := range slices.Concat(c.lits, c.probe.Values) {
			vars = append(vars, l.Var())
		}
	}
	slices.Sort(vars)
	return slices.Compact(vars)
}

// weigh measures calls, most telling measure first. Each accepted change makes
// the weight fall, so that shrinking ends.
func (s *shrinker) weigh(calls []call) []int {
	literals, extras, numbers, distance := 0, 0, 0, 0
	for _, c := range calls {
		literals += len(c.lits) + len(c.probe.Values)
		extras += c.probe.Interrupt + len(c.beyond.Words)
		if c.beyond.Name != satspec.CallConnect { // one seed is as good as another
			extras += max(c.beyond.Number, -c.beyond.Number)
		}
		if c.setting.Name != "" {
			distance += s.distance(c)
		}
		for _, extra := range [...]bool{c.probe.Learnt, c.probe.MaxLength != 0, c.probe.Reread, c.probe.Early, c.probe.Twin, c.edit.Quantifier == satspec.ForAll, c.constrain, c.edit.Hidden, c.is(satspec.OpXOR)} {
			if extra {
				extras++
			}
		}
	}
	vars := variables(calls)
	for _, v := range vars {
		numbers += int(v)
	}
	return []int{len(calls), literals, extras, len(vars), numbers, distance}
}
