package proof

import "slices"

// occurrences lists the clauses that have each literal. Only a RAT step needs the lists, so
// the first one makes them. A deleted clause stays in a list until that is next read.
type occurrences struct {
	lists [][]uint32 // by lit; nil until they are needed
	spare int        // how many more deleted literals they may hold
}

// containing returns the clauses that have l, until the next change.
func (p *Propagator) containing(l lit) []uint32 {
	o := &p.occurrences
	if o.lists == nil {
		o.lists, o.spare = make([][]uint32, len(p.isTrue)), len(p.isTrue)+len(p.clauses)
		for id, lits := range p.clauses {
			o.add(uint32(id), lits)
			o.spare += len(lits)
		}
	}
	if int(l) >= len(o.lists) {
		return nil
	}
	list := slices.DeleteFunc(o.lists[l], func(id uint32) bool { return !slices.Contains(p.clauses[id], l) })
	slices.Sort(list) // an id that was given out again may be there twice
	o.lists[l] = slices.Compact(list)
	return o.lists[l]
}

func (o *occurrences) add(id uint32, lits []lit) {
	if o.lists == nil {
		return
	}
	for _, l := range lits {
		for int(l) >= len(o.lists) {
			o.lists = append(o.lists, nil)
		}
		o.lists[l] = append(o.lists[l], id)
	}
}

// delete drops the lists once as much has been deleted as it took to make them. That bounds
// both their memory and the time that making them again takes.
func (o *occurrences) delete(lits []lit) {
	if o.spare -= len(lits); o.spare < 0 {
		*o = occurrences{}
	}
}
