package qbf

import (
	"encoding/binary"

	"github.com/satspec/satspec"
)

// part is the start of a clause, up to the end of some block. To the players
// further in, all that matters of the moves so far is which parts they satisfy.
//
// Clauses that start alike share their parts, so what is learnt of one holds
// for all. The nil part has no literals.
type part struct {
	id    int
	level int           // of its last block
	lits  []satspec.Lit // those in that block
	outer *part         // the rest
}

// parts cuts clauses into parts. Its keys spell a part's outer id and literals.
type parts map[string]*part

// whole returns the part that is all of clause.
func (ps parts) whole(m *matrix, clause []satspec.Lit) (p *part) {
	key := make([]byte, 4, 64)
	for len(clause) > 0 {
		level, n := m.levelOf(clause[0]), 0
		for ; n < len(clause) && m.levelOf(clause[n]) == level; n++ {
			key = binary.LittleEndian.AppendUint32(key, uint32(clause[n]))
		}
		next := ps[string(key)]
		if next == nil {
			next = &part{id: len(ps) + 1, level: level, lits: clause[:n], outer: p}
			ps[string(key)] = next
		}
		p, clause = next, clause[n:]
		key = binary.LittleEndian.AppendUint32(key[:0], uint32(p.id))
	}
	return p
}
