package cdcl

import "slices"

// occurrences lists the clauses that the formula needs, by literal. While it is in
// use the watches are stale, until the next collection.
type occurrences struct {
	*decider
	lists  [][]ref // by lit; may still have dropped clauses
	count  []int32 // by lit; without those
	marks  []ref   // by lit; noClause between uses
	buffer []lit
	gate   gate
	halves []half
}

// newOccurrences needs clauses without values. It returns nil if it must give up.
func newOccurrences(d *decider) *occurrences {
	if !d.reserve(32*len(d.values) + 4*len(d.clauses)) {
		return nil
	}
	o := &occurrences{decider: d, lists: make([][]ref, len(d.values)), count: make([]int32, len(d.values)), marks: make([]ref, len(d.values))}
	total := 0
	for c := range d.clauses.all {
		if !d.clauses.learnt(c) {
			total += d.clauses.size(c)
			for _, l := range d.clauses.lits(c) {
				o.count[l]++
			}
		}
	}
	const slack = 2 // spares most lists a move when they grow
	all := make([]ref, total+slack*len(o.lists))
	for l, n := range o.count {
		o.lists[l], all = all[:0:n+slack], all[n+slack:]
	}
	for c := range d.clauses.all {
		if !d.clauses.learnt(c) {
			o.list(c)
		}
	}
	return o
}

// list enters c, and gives it a signature: a bit for each of its variables.
func (o *occurrences) list(c ref) {
	var signature lit
	for _, l := range o.clauses.lits(c) {
		o.lists[l] = append(o.lists[l], c)
		signature |= 1 << (l.variable() % 32)
	}
	o.clauses[c+spareWord] = signature
}

// holding returns the clauses that have l.
func (o *occurrences) holding(l lit) []ref {
	if len(o.lists[l]) > int(o.count[l]) {
		o.ticks += int64(len(o.lists[l]))
		o.lists[l] = slices.DeleteFunc(o.lists[l], func(c ref) bool { return o.clauses.is(c, dropped) })
	}
	return o.lists[l]
}

func (o *occurrences) mark(lits []lit, c ref) {
	for _, l := range lits {
		o.marks[l] = c
	}
}
