package cdcl

// subsume removes the clauses that c subsumes, and strengthens those that it would
// subsume but for the sign of one literal (self-subsuming resolution).
func (e *eliminator) subsume(c ref) {
	const maxCandidates = 1000
	if e.clauses.is(c, dropped) {
		return
	}
	e.clauses.set(c, compared)
	lits := e.clauses.lits(c)
	rarest := lits[0]
	for _, l := range lits[1:] {
		if e.count[l]+e.count[l.not()] < e.count[rarest]+e.count[rarest.not()] {
			rarest = l
		}
	}
	if e.count[rarest]+e.count[rarest.not()] > maxCandidates {
		return
	}
	signature := e.clauses[c+spareWord]
	e.mark(lits, c)
	for _, l := range [...]lit{rarest, rarest.not()} {
		e.ticks += int64(e.count[l])
		for _, k := range e.holding(l) {
			if signature&^e.clauses[k+spareWord] == 0 && k != c && e.clauses.size(k) >= len(lits) && !e.clauses.is(k, dropped) {
				e.compare(c, k)
			}
		}
	}
	e.mark(lits, noClause)
}

// compare subsumes or strengthens k, if c can. The literals of c are marked.
func (e *eliminator) compare(c, k ref) {
	shared, opposite := 0, noLit
	e.ticks += int64(e.clauses.size(k))
	for _, l := range e.clauses.lits(k) {
		if e.marks[l] != noClause {
			shared++
		} else if e.marks[l.not()] != noClause && opposite == noLit {
			shared, opposite = shared+1, l
		}
	}
	if shared < e.clauses.size(c) {
		return
	}
	e.effects[subsumption]++
	if opposite != noLit {
		e.buffer = appendExcept(e.buffer[:0], e.clauses.lits(k), opposite)
		e.add(e.buffer, e.clauses.id(c), e.clauses.id(k))
	}
	e.remove(k)
}

func appendExcept(to, lits []lit, except lit) []lit {
	for _, l := range lits {
		if l != except {
			to = append(to, l)
		}
	}
	return to
}

// subsumeRecent drops those of the latest learnt clauses that the new one, c,
// subsumes. Conflicts in a row often give ever shorter forms of one clause.
func (s *Solver) subsumeRecent(c ref) {
	lits := s.clauses.lits(c)
	for _, l := range lits {
		s.vars[l.variable()].flags |= inLearnt << l.sign()
	}
	for i, k := range s.recent {
		if k == noClause {
			continue
		}
		spare := s.clauses.size(k) - len(lits)
		for _, l := range s.clauses.lits(k) {
			if spare < 0 {
				break
			}
			if s.vars[l.variable()].flags&(inLearnt<<l.sign()) == 0 {
				spare--
			}
		}
		if spare >= 0 {
			s.clauses.set(k, dropped)
			s.recent[i] = noClause
		}
	}
	for _, l := range lits {
		s.vars[l.variable()].flags &^= inLearnt << l.sign()
	}
	s.recent[s.conflicts%int64(len(s.recent))] = c
}
