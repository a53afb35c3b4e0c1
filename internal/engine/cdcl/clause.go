package cdcl

import "math"

// arena holds all clauses back to back, each as a header and its literals, so
// that the garbage collector has nothing to trace. Its first word is unused.
type arena []lit

// ref is where a clause starts in the arena.
type ref uint32

const noClause ref = 0

// The words of a header.
const (
	idWord    = iota // the clause's number in the proof
	stateWord        // its glue, time and flags
	spareWord        // where the last search for a watch ended; while no clause is watched, its signature
	sizeWord
	headerWords
)

// The parts of a state word.
const (
	dropped  lit = 1 << iota // it goes at the next collection
	vivified                 // vivification has tried it
	compared                 // it has subsumed and strengthened what it can
	used                     // it took part in a conflict since the last reduction
	usedOnce                 // or since the one before

	timeShift = iota           // above the flags: when it last took part, by a clock that wraps around
	glueShift = timeShift + 16 // above that: the decision levels it spans; 0 if the formula needs it
	maxGlue   = 1<<(32-glueShift) - 1
)

func (a *arena) add(lits []lit, id, glue uint32) ref {
	c := ref(len(*a))
	if c >= binaryBit {
		panic("the embedded engine holds at most 8 GiB of clauses")
	}
	*a = append(roomFor(*a, headerWords+len(lits)), lit(id), lit(min(glue, maxGlue)<<glueShift), 2, lit(len(lits)))
	*a = append(*a, lits...)
	return c
}

// lits returns the literals of c. The first two are watched.
func (a arena) lits(c ref) []lit {
	start := int(c) + headerWords
	return a[start : start+int(a[start-1])]
}

func (a arena) id(c ref) uint32   { return uint32(a[c+idWord]) }
func (a arena) size(c ref) int    { return int(a[c+sizeWord]) }
func (a arena) glue(c ref) uint32 { return uint32(a[c+stateWord] >> glueShift) }
func (a arena) learnt(c ref) bool { return a.glue(c) > 0 }

func (a arena) is(c ref, flags lit) bool { return a[c+stateWord]&flags != 0 }
func (a arena) set(c ref, flags lit)     { a[c+stateWord] |= flags }
func (a arena) clear(c ref, flags lit)   { a[c+stateWord] &^= flags }

func (a arena) time(c ref) uint16 { return uint16(a[c+stateWord] >> timeShift) }

// use notes that c takes part in a conflict now.
func (a arena) use(c ref, now uint16) {
	a[c+stateWord] = a[c+stateWord]&^(math.MaxUint16<<timeShift) | lit(now)<<timeShift | used
}

// lowerGlue needs a glue below the present one.
func (a arena) lowerGlue(c ref, glue uint32) { a[c+stateWord] -= lit(a.glue(c)-glue) << glueShift }

// all yields each clause. The caller may overwrite the arena up to that
// clause's end.
func (a arena) all(yield func(ref) bool) {
	for c := ref(1); int(c) < len(a); {
		next := c + headerWords + ref(a[c+sizeWord])
		if !yield(c) {
			return
		}
		c = next
	}
}
