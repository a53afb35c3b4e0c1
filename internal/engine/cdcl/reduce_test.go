package cdcl

import (
	"slices"
	"testing"
)

// The clock has wrapped around since the oldest clauses were used.
func TestPlainModeDropsTheIdleHalf(t *testing.T) {
	s := New()
	s.conflicts = (1<<16 + 100) * conflictsPerTime
	var dropping []uint32
	for id, c := range []struct {
		glue uint32
		idle uint16
	}{{0, 9000}, {2, 9000}, {5, 200}, {5, 9000}, {1 << 20, 0}, {7, 150}, {30, 50}} {
		s.clauses.use(s.clauses.add([]lit{2, 4, 6}, uint32(id), c.glue), s.now()-c.idle)
	}
	s.reduceIdle()
	for c := range s.clauses.all {
		if s.clauses.is(c, dropped) {
			dropping = append(dropping, s.clauses.id(c))
		}
	}
	if !slices.Equal(dropping, []uint32{3, 5}) {
		t.Errorf("drops the clauses %v", dropping)
	}
}
