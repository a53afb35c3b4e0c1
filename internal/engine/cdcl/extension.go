package cdcl

import (
	"slices"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/formula/varmap"
)

// extension is the stack of removed clauses that turns a model of what is left into
// one of the input. Each clause follows a 0, and starts with its witness: the
// literal to make true if the clause is false.
type extension []satspec.Lit

// remember puts a clause on the stack. lits may have the witness too.
func (d *decider) remember(witness lit, lits ...lit) {
	d.extension = append(roomFor(d.extension, len(lits)+2), 0, d.name(witness))
	for _, l := range lits {
		if l != witness {
			d.extension = append(d.extension, d.name(l))
		}
	}
}

// model returns the true literals, after Sat.
func (d *decider) model() []satspec.Lit {
	model := make([]satspec.Lit, 0, len(d.inputs))
	if d.simplified == 0 {
		for v := range variable(len(d.vars)) {
			if value := d.values[v.lit(0)]; value != unset {
				model = append(model, satspec.Lit(d.names[v])*satspec.Lit(value))
			}
		}
		return model
	}
	var positive varmap.Map[bool]
	for _, l := range d.trail {
		positive.Set(d.names[l.variable()], l.sign() == 0)
	}
	holds := func(l satspec.Lit) bool { return positive.Get(l.Var()) == (l > 0) }
	for end, i := len(d.extension), len(d.extension)-1; i >= 0; i-- {
		if d.extension[i] == 0 {
			if clause := d.extension[i+1 : end]; !slices.ContainsFunc(clause, holds) {
				positive.Set(clause[0].Var(), clause[0] > 0)
			}
			end = i
		}
	}
	for _, name := range d.inputs {
		l := satspec.Lit(name)
		if !holds(l) {
			l = -l
		}
		model = append(model, l)
	}
	return model
}
