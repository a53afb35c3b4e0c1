package cdcl

import (
	"slices"

	"github.com/satspec/satspec/internal/formula/varmap"
)

// compact numbers the variables that are left anew, without gaps, so that the
// search touches less memory. It does nothing unless many have gone.
func (d *decider) compact() {
	if 10*len(d.active) > 9*(len(d.vars)-1) {
		return
	}
	d.collectGarbage()
	for _, l := range d.trail {
		d.remember(l)
	}
	kept := append([]variable{0}, d.active...)
	number := make([]variable, len(d.vars))
	d.active = d.active[:0]
	for i, v := range kept[1:] {
		number[v] = variable(i + 1)
		d.active = append(d.active, number[v])
	}
	d.index = varmap.Map[variable]{}
	d.names, d.vars = pick(d.names, kept), pick(d.vars, kept)
	d.target, d.best = longest{signs: pick(d.target.signs, kept)}, longest{signs: pick(d.best.signs, kept)}
	d.values = make([]truth, 2*len(kept))
	d.trail, d.propagated, d.sweptUnits = make([]lit, 0, len(kept)), 0, 0

	d.order = order{heap: make([]ranked, 1, len(kept)), place: make([]uint32, len(kept)), activity: pick(d.order.activity, kept), increment: d.order.increment}
	for _, v := range d.active {
		d.order.push(v)
	}
	for i, v := range d.queue.slots {
		d.queue.slots[i] = number[v]
	}
	d.queue.fill(slices.DeleteFunc(d.queue.slots, func(v variable) bool { return v == 0 }), len(kept))

	for c := range d.clauses.all {
		lits := d.clauses.lits(c)
		for i, l := range lits {
			lits[i] = number[l.variable()].lit(l.sign())
		}
	}
	d.watches = watches{lists: make([][]watch, 2*len(kept))}
	d.attachAll()
}

// pick returns a new array with the entries of the given variables.
func pick[E any](byVariable []E, vars []variable) []E {
	picked := make([]E, len(vars))
	for i, v := range vars {
		picked[i] = byVariable[v]
	}
	return picked
}
