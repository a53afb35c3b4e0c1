package qbf

import "github.com/satspec/satspec"

// cover is the working space for turning a model into a cube.
type cover struct {
	free      lit   // the literals from here on are further in than any universal one
	satisfier []lit // by clause: the free literal that satisfied it last
	open      [2][]int32
	cube      []lit
}

func newCover(m *matrix) cover {
	c := cover{satisfier: make([]lit, len(m.clauses))}
	for level, b := range m.blocks {
		if b.universal && level < len(m.blocks)-1 {
			c.free = lit(slot(satspec.Lit(m.blocks[level+1].vars[0])))
		}
	}
	return c
}

// initialCube picks true literals that satisfy each clause, with few universal ones. It
// leaves out the existential ones that reduction would drop.
func (s *search) initialCube() derived {
	s.stamp++
	s.cube = s.cube[:0]
	forced, existential := s.open[0][:0], s.open[1][:0]
	s.ticks += int64(len(s.satisfier) / 4)
	for i, l := range s.satisfier {
		if s.values[l] == isTrue {
			continue
		}
		switch best, count := s.satisfiers(i); {
		case s.vars[best.variable()].universal && count == 1:
			s.take(best)
		case s.vars[best.variable()].universal:
			forced = append(forced, int32(i))
		case best >= s.free:
			s.satisfier[i] = best
		default:
			existential = append(existential, int32(i))
		}
	}
	for _, i := range forced {
		if best, count := s.satisfiers(int(i)); count > 0 {
			s.take(best)
		}
	}
	innermost := lit(0)
	for _, l := range s.cube {
		innermost = max(innermost, l)
	}
	for _, i := range existential {
		if best, count := s.satisfiers(int(i)); count > 0 && best < innermost {
			s.take(best)
		}
	}
	s.open = [2][]int32{forced, existential}
	step := step{lits: s.cube, cube: true}
	if s.log.record {
		step.model = pack(len(s.vars), func(v int) bool { return s.values[2*v] == isTrue })
	}
	return derived{s.cube, s.log.add(step)}
}

// satisfiers returns the innermost true existential literal of a clause, or else the outermost
// true universal one, and how many are true. If the cube has one already, it counts none.
func (s *search) satisfiers(clause int) (best lit, count int) {
	lits := s.matrix.clauses[clause].lits
	s.ticks += 1 + int64(len(lits)/2)
	taken := false
	for _, name := range lits {
		if l := lit(slot(name)); s.values[l] == isTrue {
			if best == 0 || !s.vars[l.variable()].universal {
				best = l
			}
			count, taken = count+1, taken || s.marks[l.not()] == s.stamp
		}
	}
	if taken {
		count = 0
	}
	return best, count
}

func (s *search) take(l lit) {
	if s.marks[l.not()] != s.stamp {
		s.marks[l.not()], s.cube = s.stamp, append(s.cube, l.not())
	}
}
