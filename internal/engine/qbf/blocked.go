package qbf

import (
	"slices"

	"github.com/satspec/satspec"
)

// maxPartners caps the clauses that one test for blockedness looks at.
const maxPartners = 200

// eliminateBlocked removes blocked clauses: those with an existential literal
// whose every resolvent is a tautology on a variable no further in.
//
// That strips gate definitions of the half that nothing needs, which would
// otherwise tie each win of the existential player to every input of the gate.
// No clause is blocked on the outermost block, so that witnesses stay valid.
func (m *matrix) eliminateBlocked(w *work) {
	const slotBytes, holderBytes = 40, 16
	if !w.proceed(len(m.names), 2*slotBytes*len(m.names)) {
		return
	}
	before := w.bytes - int64(2*slotBytes*len(m.names))
	defer func() { w.bytes = before }()
	e := eliminator{
		matrix:  m,
		work:    w,
		holders: make([][]int, 2*len(m.names)),
		left:    make([]int, 2*len(m.names)),
		queued:  make([]bool, 2*len(m.names)),
		marked:  make([]bool, 2*len(m.names)),
		gone:    make([]bool, len(m.clauses)),
	}
	for c, clause := range m.clauses {
		if !w.proceed(len(clause.lits), holderBytes*len(clause.lits)) {
			return
		}
		for _, l := range clause.lits {
			e.holders[slot(l)] = append(e.holders[slot(l)], c)
			e.left[slot(l)]++
			e.enqueue(l)
		}
	}
	for len(e.queue) > 0 && w.proceed(1, 0) {
		pivot := e.queue[len(e.queue)-1]
		e.queue, e.queued[slot(pivot)] = e.queue[:len(e.queue)-1], false
		e.eliminateOn(pivot)
	}
	kept := m.clauses[:0]
	for c, clause := range m.clauses {
		if !e.gone[c] {
			kept = append(kept, clause)
		}
	}
	m.clauses = kept
}

type eliminator struct {
	*matrix
	*work
	holders [][]int       // by slot: the clauses with that literal
	left    []int         // by slot: how many of them are not gone
	queue   []satspec.Lit // pivots to try
	queued  []bool        // by slot
	marked  []bool        // by slot: in the clause under test
	gone    []bool        // by clause
}

// slot is a literal's index in an array.
func slot(l satspec.Lit) int { return 2*int(l.Var()) + int(uint32(l)>>31) }

func (e *eliminator) enqueue(pivot satspec.Lit) {
	if !e.queued[slot(pivot)] && e.levelOf(pivot) > 0 && !e.universal(pivot) {
		e.queued[slot(pivot)] = true
		e.queue = append(e.queue, pivot)
	}
}

// holding returns the clauses left that have l.
func (e *eliminator) holding(l satspec.Lit) []int {
	list := &e.holders[slot(l)]
	*list = slices.DeleteFunc(*list, func(c int) bool { return e.gone[c] })
	return *list
}

func (e *eliminator) eliminateOn(pivot satspec.Lit) {
	if e.left[slot(-pivot)] > maxPartners {
		return
	}
	partners := e.holding(-pivot)
	for _, c := range e.holding(pivot) {
		if e.proceed(1+len(partners), 0) && e.isBlocked(e.clauses[c].lits, pivot, partners) {
			e.gone[c], e.clauses[c].pivot = true, pivot
			e.blocked = append(e.blocked, e.clauses[c])
			for _, l := range e.clauses[c].lits {
				e.left[slot(l)]--
				e.enqueue(-l)
			}
		}
	}
}

func (e *eliminator) isBlocked(clause []satspec.Lit, pivot satspec.Lit, partners []int) bool {
	for _, l := range clause {
		e.marked[slot(l)] = l != pivot && e.levelOf(l) <= e.levelOf(pivot)
	}
	clashes := func(l satspec.Lit) bool { return e.marked[slot(-l)] }
	blocked := !slices.ContainsFunc(partners, func(c int) bool { return !slices.ContainsFunc(e.clauses[c].lits, clashes) })
	for _, l := range clause {
		e.marked[slot(l)] = false
	}
	return blocked
}
