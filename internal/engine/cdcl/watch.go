package cdcl

import "github.com/satspec/satspec/internal/engine/memory"

// watch says that a clause needs a look when the literal in whose list it
// stands turns false.
type watch struct {
	blocker lit // another literal of the clause; if it is true, no look is needed
	clause  ref // with binaryBit set if blocker is all the rest of the clause
}

const binaryBit ref = 1 << 31

type watches struct {
	lists [][]watch // by lit
	slab  []watch   // short lists are cut from it, which saves an allocation each
	bytes int64     // of the slabs and the long lists
	sink  lit       // keeps the compiler from dropping the reads of prefetch
}

func (ws *watches) add(l lit, w watch) {
	list := &ws.lists[l]
	if len(*list) == cap(*list) {
		ws.grow(list)
	}
	*list = append(*list, w)
}

// empty clears both lists of v.
func (ws *watches) empty(v variable) {
	for _, l := range [...]lit{v.lit(0), v.lit(1)} {
		ws.lists[l] = ws.lists[l][:0]
	}
}

// grow doubles the room in a list.
func (ws *watches) grow(list *[]watch) {
	const shortest, longest = 4, 32
	size := max(shortest, 2*cap(*list))
	if size > longest {
		ws.bytes += memory.Of(*list)
		*list = append(make([]watch, 0, size), *list...)
		return
	}
	if len(ws.slab) < size {
		ws.slab = make([]watch, min(max(4*longest, 2*len(ws.lists)), 1<<13))
		ws.bytes += memory.Of(ws.slab)
	}
	*list, ws.slab = append(ws.slab[:0:size], *list...), ws.slab[size:]
}

// prefetch reads the start of the lists that the first few of these true
// literals wake, and returns how many it took. Propagation mostly waits for
// memory, and in this tight loop the waits overlap.
func (ws *watches) prefetch(lits []lit) int {
	lits = lits[:min(len(lits), 32)]
	var sum lit
	for _, l := range lits {
		if list := ws.lists[l.not()]; len(list) > 0 {
			sum += list[0].blocker
		}
	}
	ws.sink = sum
	return len(lits)
}
