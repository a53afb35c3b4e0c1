package proof

import (
	"math"

	"github.com/satspec/satspec"
)

// lit is twice a variable's place, plus one if the literal is negative.
type lit uint32

const noLit lit = math.MaxUint32

func (l lit) not() lit { return l ^ 1 }

// numbering gives each variable a place in an array of truth values. The low
// ones are their own place, and the others get the next free one.
type numbering struct {
	low    uint32
	high   map[uint32]uint32
	isTrue []bool // by lit
}

func newNumbering(low int) numbering {
	return numbering{low: uint32(low), isTrue: make([]bool, 2*low+2)}
}

// number appends the lits of clause to lits.
func (n *numbering) number(lits []lit, clause []satspec.Lit) []lit {
	for _, l := range clause {
		place := uint32(l.Var())
		if place > n.low {
			place = n.placeOfHigh(place)
		}
		lits = append(lits, lit(2*place+uint32(l)>>31))
	}
	return lits
}

func (n *numbering) placeOfHigh(v uint32) uint32 {
	place, ok := n.high[v]
	if !ok {
		if n.high == nil {
			n.high = map[uint32]uint32{}
		}
		place = uint32(len(n.isTrue) / 2)
		n.high[v] = place
		n.isTrue = append(n.isTrue, false, false)
	}
	return place
}
