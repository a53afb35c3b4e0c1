package proof

import "math/bits"

// table holds clauses by their positive numbers. It is a hash table with linear probing:
// its size follows the clauses that are there, and a hint costs far less than in a map.
type table struct {
	slots       []slot // a power of two, at most half full
	count       int
	shift       uint8
	occurrences occurrences[int64]
}

type slot struct {
	id   int64 // 0 if the slot is free
	lits []lit // never nil otherwise
}

func (t *table) home(id int64) int { return int(uint64(id) * 0x9e3779b97f4a7c15 >> (t.shift & 63)) }

// find returns the slot that has the id, or the free one where it belongs.
func (t *table) find(id int64) int {
	at := t.home(id)
	for t.slots[at].id != id && t.slots[at].id != 0 {
		at = (at + 1) & (len(t.slots) - 1)
	}
	return at
}

// clause returns nil if there is none.
func (t *table) clause(id int64) []lit {
	if t.count == 0 {
		return nil
	}
	return t.slots[t.find(id)].lits
}

// put adds a clause under a number that is not in use.
func (t *table) put(id int64, lits []lit) {
	if t.count++; 2*t.count > len(t.slots) {
		old := t.slots
		t.slots = make([]slot, max(64, 2*len(old)))
		t.shift = uint8(64 - bits.TrailingZeros(uint(len(t.slots))))
		for _, s := range old {
			if s.id != 0 {
				t.slots[t.find(s.id)] = s
			}
		}
	}
	t.slots[t.find(id)] = slot{id, lits}
	t.occurrences.add(id, lits)
}

// take removes a clause and returns it, or nil if there is none.
func (t *table) take(id int64) []lit {
	if t.count == 0 {
		return nil
	}
	gap, mask := t.find(id), len(t.slots)-1
	lits := t.slots[gap].lits
	if lits == nil {
		return nil
	}
	for at := (gap + 1) & mask; t.slots[at].id != 0; at = (at + 1) & mask {
		if (at-t.home(t.slots[at].id))&mask >= (at-gap)&mask { // a search for it would stop at the gap
			t.slots[gap], gap = t.slots[at], at
		}
	}
	t.slots[gap] = slot{}
	t.count--
	t.occurrences.delete(lits)
	return lits
}

func (t *table) all(yield func(int64, []lit) bool) {
	for _, s := range t.slots {
		if s.id != 0 && !yield(s.id, s.lits) {
			return
		}
	}
}
