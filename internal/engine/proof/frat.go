package proof

import "slices"

// fratStep keeps the clauses under their numbers, for the hints. The rest is as in DRAT.
func (f *Follower) fratStep() error {
	switch f.kind {
	case finalization: // solvers finalize their clauses after each solve, and go on using them
		return nil
	case relocation:
		moved := make([][]lit, len(f.ids)/2)
		for i := range moved {
			moved[i] = f.active.take(f.ids[2*i])
		}
		for i, lits := range moved {
			if id := f.ids[2*i+1]; lits != nil && id > 0 {
				f.active.take(id)
				f.active.put(id, lits)
			}
		}
		return nil
	case deletion:
		f.active.take(f.id)
		return f.clausalStep()
	}
	lits := f.numbered(f.lits)
	if f.kind == lemma && len(f.ids) > 0 && slices.Min(f.ids) > 0 && f.followsByUnorderedHints(lits) {
		f.count(f.lits, copies{active: 1})
	} else if err := f.clausalStep(); err != nil {
		return err
	}
	f.active.take(f.id)
	f.active.put(f.id, lits)
	return nil
}

// followsByUnorderedHints reports whether the step's hints, in some order and with the
// units that are known, lead from the negated clause to a conflict.
func (f *Follower) followsByUnorderedHints(clause []lit) bool {
	defer f.p.undo(len(f.p.trail))
	if !f.p.deny(clause, noLit) {
		return true
	}
	for waiting := slices.Clone(f.ids); ; slices.Reverse(waiting) { // some solvers list the conflict first
		kept := 0
		for _, id := range waiting {
			if hint := f.active.clause(id); hint != nil {
				switch f.p.useHint(hint) {
				case 0:
					return true
				case 2:
					waiting[kept], kept = id, kept+1
				}
			}
		}
		if kept == len(waiting) {
			return false
		}
		waiting = waiting[:kept]
	}
}
