package cdcl

import "slices"

// queue orders variables by their last conflict: variable move-to-front (VMTF).
//
// It is an array with the front at its end. A move leaves a gap, so that a
// variable's index tells its rank, and looking for an open one reads in sequence.
type queue struct {
	slots  []variable // 0 in a gap
	place  []uint32   // by variable
	search uint32     // no variable in a later slot is open
	moving []uint32
}

// fill starts the queue over. The last variable is at the front.
func (q *queue) fill(order []variable, variables int) {
	q.slots = append(make([]variable, 1, 4*variables), order...)
	q.place = make([]uint32, variables)
	q.closeGaps()
}

func (q *queue) closeGaps() {
	kept := q.slots[:1]
	for _, v := range q.slots {
		if v != 0 {
			q.place[v] = uint32(len(kept))
			kept = append(kept, v)
		}
	}
	q.slots, q.search = kept, uint32(len(kept)-1)
}

// bump moves distinct variables, which have values, to the front. They keep their
// order among themselves.
func (q *queue) bump(vars []variable) {
	if len(q.slots)+len(vars) > cap(q.slots) {
		q.closeGaps()
	}
	q.moving = q.moving[:0]
	for _, v := range vars {
		q.moving = append(q.moving, q.place[v])
	}
	slices.Sort(q.moving)
	for _, i := range q.moving {
		v := q.slots[i]
		q.slots[i], q.place[v] = 0, uint32(len(q.slots))
		q.slots = append(q.slots, v)
	}
}

// reopen notes that v has lost its value.
func (q *queue) reopen(v variable) { q.search = max(q.search, q.place[v]) }
