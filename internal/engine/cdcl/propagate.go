package cdcl

// attach watches the first two literals of c.
func (s *Solver) attach(c ref) {
	lits := s.clauses.lits(c)
	if len(lits) == 2 {
		c |= binaryBit
	}
	s.watches.add(lits[0], watch{lits[1], c})
	s.watches.add(lits[1], watch{lits[0], c})
}

// propagate assigns what the clauses imply, until none implies more or one is
// false. It returns the false one, or noClause.
func (s *Solver) propagate() ref {
	values, clauses := s.values, s.clauses
	short := 0 // a clause below this size is searched from its start
	if s.mode == plain {
		short = 32
	}
	for fetched := s.propagated; s.propagated < len(s.trail); s.propagated++ {
		if s.propagated == fetched {
			fetched += s.watches.prefetch(s.trail[fetched:])
		}
		falsified := s.trail[s.propagated].not()
		list := s.watches.lists[falsified]
		s.ticks += 1 + int64(len(list))
		kept := 0
		for i, w := range list {
			list[kept] = w
			kept++
			if values[w.blocker] == isTrue {
				continue
			}
			other := w.blocker
			if w.clause&binaryBit == 0 {
				lits := clauses.lits(w.clause)
				other = lits[0] ^ lits[1] ^ falsified
				if values[other] == isTrue {
					list[kept-1].blocker = other
					continue
				}
				// Going on from the last find keeps a long clause from being read
				// over and over as its literals turn false.
				last := &clauses[w.clause+spareWord]
				if len(lits) < short {
					*last = 2
				}
				k := int(*last)
				for k < len(lits) && values[lits[k]] == isFalse {
					k++
				}
				if k == len(lits) {
					for k = int(*last) - 1; k > 1 && values[lits[k]] == isFalse; {
						k--
					}
				}
				if k > 1 {
					l := lits[k]
					*last = lit(k)
					lits[0], lits[1], lits[k] = other, l, falsified
					s.watches.add(l, watch{other, w.clause})
					kept--
					continue
				}
			}
			if values[other] == isFalse {
				s.watches.lists[falsified] = append(list[:kept], list[i+1:]...)
				return w.clause &^ binaryBit
			}
			s.assign(other, w.clause&^binaryBit)
		}
		s.watches.lists[falsified] = s.watches.lists[falsified][:kept]
	}
	return noClause
}

// propagateRoot is propagate for level 0, where each value is a fact for the
// proof and a conflict is final.
func (s *Solver) propagateRoot() {
	start := len(s.trail)
	conflict := s.propagate()
	for i := start; i < len(s.trail); i++ {
		s.traceFrom(s.trail[i:i+1], s.clauses.id(s.vars[s.trail[i].variable()].reason))
	}
	if conflict != noClause {
		s.traceFrom(nil, s.clauses.id(conflict))
		s.refuted = true
	}
}
