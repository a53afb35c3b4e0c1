package cdcl

// arena holds all clauses back to back, each as a header and its literals, so
// that the garbage collector has nothing to trace. Its first word is unused.
type arena []lit

// ref is where a clause starts in the arena.
type ref uint32

const noClause ref = 0

// The words of a header.
const (
	idWord   = iota // the clause's number in the proof
	glueWord        // how many decision levels it spans; 0 for the user's clauses
	usedWord        // the conflict in which it last took part
	sizeWord
	headerWords
)

func (a *arena) add(lits []lit, id, glue uint32) ref {
	c := ref(len(*a))
	if c >= binaryBit {
		panic("the embedded engine holds at most 8 GiB of clauses")
	}
	*a = append(roomFor(*a, headerWords+len(lits)), lit(id), lit(glue), 0, lit(len(lits)))
	*a = append(*a, lits...)
	return c
}

// lits returns the literals of c. The first two are watched.
func (a arena) lits(c ref) []lit {
	start := int(c) + headerWords
	return a[start : start+int(a[start-1])]
}

func (a arena) id(c ref) uint32   { return uint32(a[c+idWord]) }
func (a arena) glue(c ref) uint32 { return uint32(a[c+glueWord]) }
func (a arena) used(c ref) uint32 { return uint32(a[c+usedWord]) }

func (a arena) setGlue(c ref, glue uint32)     { a[c+glueWord] = lit(glue) }
func (a arena) setUsed(c ref, conflict uint32) { a[c+usedWord] = lit(conflict) }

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
