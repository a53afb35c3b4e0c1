package proof

import (
	"slices"

	"github.com/satspec/satspec"
)

// This file has the rules of LRAT and LIDRUP, whose steps name clauses by number.

const (
	ruleNumberInUse = "a new clause has the number of another"
	ruleNoHint      = "a hint names no active clause"
	ruleNoConflict  = "the hints end without a conflict"
	ruleNotActive   = "a clause that is not active is deleted or weakened"
	ruleNotWeakened = "a clause that is not weakened is restored"
)

// numbered returns a clause as the table keeps it.
func (f *Follower) numbered(clause []satspec.Lit) []lit {
	return f.p.number(make([]lit, 0, len(clause)), clause)
}

// keep adds the step's clause under its number.
func (f *Follower) keep(lits []lit) error {
	if f.active.clause(f.id) != nil || f.weakened.clause(f.id) != nil {
		return f.reject(ruleNumberInUse, "number %d, for %s", f.id, show(f.lits))
	}
	f.active.put(f.id, lits)
	f.empty = f.empty || len(lits) == 0
	return nil
}

func (f *Follower) hintedStep() error {
	switch f.kind {
	case input:
		return f.keep(f.numbered(f.lits))
	case lemma:
		lits := f.numbered(f.lits)
		if err := f.followsByHints(lits); err != nil {
			if f.live && (len(f.ids) == 0 || slices.Min(f.ids) < 0) && slices.ContainsFunc(lits, f.isExtension) {
				return f.unchecked(extensionReason)
			}
			return err
		}
		return f.keep(lits)
	case restoration:
		return f.move(&f.weakened, &f.active, ruleNotWeakened)
	case weakening:
		return f.move(&f.active, &f.weakened, ruleNotActive)
	default:
		return f.move(&f.active, nil, ruleNotActive)
	}
}

// move takes the clauses that the step names from one table to another, if there is one.
func (f *Follower) move(from, to *table, rule string) error {
	for _, id := range f.ids {
		switch lits := from.take(id); {
		case lits == nil && f.format != LRAT: // the checkers of LRAT let it pass
			return f.reject(rule, "clause %d", id)
		case to != nil:
			to.put(id, lits)
		}
	}
	return nil
}

// followsByHints checks a clause against the step's hints.
func (f *Follower) followsByHints(clause []lit) error {
	defer f.p.undo(0)
	if !f.p.deny(clause, noLit) {
		return nil
	}
	conflict, cases, err := f.useHints(f.ids)
	switch {
	case conflict || err != nil:
		return err
	case f.format == LRAT && len(clause) > 0:
		return f.followsByCases(clause[0], cases)
	case len(cases) > 0:
		return f.reject(ruleNoHint, "hint %d, for %s", cases[0], show(f.lits))
	}
	return f.reject(ruleNoConflict, "hints %s, for %s", show(f.ids), show(f.lits))
}

// useHints follows hints up to a conflict or a negative one, and returns the rest from there.
func (f *Follower) useHints(hints []int64) (conflict bool, rest []int64, err error) {
	for i, id := range hints {
		if id < 0 {
			return false, hints[i:], nil
		}
		hint := f.active.clause(id)
		if hint == nil {
			return false, nil, f.reject(ruleNoHint, "hint %d, for %s", id, show(f.lits))
		}
		switch f.p.useHint(hint) {
		case 0:
			return true, nil, nil
		case 2:
			return false, nil, f.reject("a hint has more than one literal left", "hint %d, which is %s, for %s", id, show(f.p.external(hint)), show(f.lits))
		}
	}
	return false, nil, nil
}

// followsByCases checks a RAT step. Each clause with the negated pivot needs a case,
// which is its negated number and then hints, unless another of its literals is true.
func (f *Follower) followsByCases(pivot lit, hints []int64) error {
	cases := map[int64][]int64{}
	for i, id := range hints {
		if id < 0 {
			cases[-id] = hints[i+1:]
		}
	}
	shared := len(f.p.trail)
	for _, id := range f.active.occurrences.containing(pivot.not(), &f.active) {
		if other := f.active.clause(id); f.p.deny(other, pivot.not()) {
			switch conflict, _, err := f.useHints(cases[id]); {
			case err != nil:
				return err
			case !conflict && len(hints) == 0:
				return f.reject(ruleNoConflict, "hints %s, for %s", show(f.ids), show(f.lits))
			case !conflict:
				return f.reject("a RAT case is missing or ends without a conflict", "clause %d, which is %s, for %s", id, show(f.p.external(other)), show(f.lits))
			}
		}
		f.p.undo(shared)
	}
	return nil
}
