package cdcl

import (
	"cmp"
	"slices"
)

// vivifyClauses shortens clauses by making their literals false one at a time: if
// propagation finds a conflict or makes one true, the literals that it needed for
// that are a clause already. Most of the effort goes to the better learnt clauses.
func (d *decider) vivifyClauses() {
	share := d.deadline(vivification, 30, 0) - d.ticks + pollTicks
	a := &d.clauses
	d.vivify(d.ticks+share*4/5, func(c ref) bool {
		return a.learnt(c) && a.glue(c) <= goodGlue && (a.glue(c) <= keptGlue || a.is(c, used|usedOnce))
	})
	d.vivify(d.ticks+share/5, func(c ref) bool { return !a.learnt(c) })
	d.collectGarbage()
}

// candidate is a clause with a copy of its literals, in the order to try them.
type candidate struct {
	clause ref
	lits   []lit
}

func (d *decider) vivify(deadline int64, wanted func(ref) bool) {
	candidates, done := d.candidates(wanted, deadline-d.ticks), 0
	for ; done < len(candidates) && d.mayWork(deadline); done++ {
		d.vivifyClause(candidates[done])
	}
	d.retract(0)
	if len(candidates) == 0 {
		for c := range d.clauses.all {
			if wanted(c) {
				d.clauses.clear(c, vivified)
			}
		}
	}
}

// candidates returns wanted clauses that have not had their turn, but not many more
// than so many ticks will do for. Frequent literals come first, and the clauses are
// sorted, so that neighbours share decisions.
func (d *decider) candidates(wanted func(ref) bool, ticks int64) []candidate {
	var refs []ref
	count, total := make([]int32, len(d.values)), 0
	for c := range d.clauses.all {
		if d.clauses.size(c) > 2 && !d.clauses.is(c, vivified|dropped) && wanted(c) && int64(total) < ticks/8 {
			refs, total = append(refs, c), total+d.clauses.size(c)
			for _, l := range d.clauses.lits(c) {
				count[l]++
			}
		}
	}
	if !d.reserve(4*len(count) + 4*total + 40*len(refs)) {
		return nil
	}
	frequent := func(k, l lit) int {
		if count[k] != count[l] {
			return int(count[l] - count[k])
		}
		return cmp.Compare(k, l)
	}
	candidates, all := make([]candidate, len(refs)), make([]lit, 0, total)
	for i, c := range refs {
		all = append(all, d.clauses.lits(c)...)
		candidates[i] = candidate{c, all[len(all)-d.clauses.size(c):]}
		slices.SortFunc(candidates[i].lits, frequent)
	}
	slices.SortFunc(candidates, func(a, b candidate) int { return slices.CompareFunc(a.lits, b.lits, frequent) })
	return candidates
}

func (d *decider) vivifyClause(c candidate) {
	d.clauses.set(c.clause, vivified)
	d.ticks += int64(len(c.lits))
	if slices.ContainsFunc(c.lits, func(l lit) bool { return d.values[l] == isTrue && d.vars[l.variable()].level == 0 }) {
		return
	}
	conflict, implied := d.falsify(c.lits)
	lits := d.learnt[:0]
	if conflict != noClause {
		d.explainConflict(conflict, &lits)
		d.retract(d.level() - 1)
	} else {
		lits, d.hints = append(lits, implied), d.hints[:0]
		d.explain(implied, &lits)
		d.clearMarks()
	}
	d.learnt = lits
	if len(lits) == len(c.lits) {
		if conflict == noClause && d.clauses.glue(c.clause) > keptGlue && d.vars[implied.variable()].reason != c.clause {
			d.clauses.set(c.clause, dropped) // the others propagate as much
		}
		return
	}
	d.effects[vivification]++
	d.clauses.set(c.clause, dropped)
	id := d.trace(lits)
	if len(lits) == 1 {
		d.retract(0)
		d.establish(lits)
		d.propagateRoot()
		return
	}
	// The clause can be watched once its two latest literals are open.
	slices.SortFunc(lits, func(k, l lit) int { return cmp.Compare(d.vars[l.variable()].place, d.vars[k.variable()].place) })
	d.retract(int(d.vars[lits[1].variable()].level) - 1)
	fresh := d.clauses.add(lits, id, min(d.clauses.glue(c.clause), uint32(len(lits)-1)))
	d.clauses.set(fresh, used|vivified)
	d.attach(fresh)
	if !d.clauses.learnt(fresh) {
		d.unsettle(c.lits)
	}
}

// falsify decides against the literals of a watched clause, until there is a
// conflict or one of them is true. It keeps the levels that it would open again.
func (d *decider) falsify(lits []lit) (conflict ref, implied lit) {
	level := 0
	for _, l := range lits {
		if d.values[l] == unset || int(d.vars[l.variable()].level) > level {
			if level < d.level() && d.trail[d.levels[level]] == l.not() {
				level++
				continue
			}
			d.retract(level)
		}
		switch d.values[l] {
		case isTrue:
			d.retract(level)
			return noClause, l
		case unset:
			d.assumeTrue(l.not())
			level++
			if conflict = d.propagate(); conflict != noClause {
				return conflict, noLit
			}
		}
	}
	panic("a watched clause is false with no conflict")
}
