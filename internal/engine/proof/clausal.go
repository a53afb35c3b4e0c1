package proof

import (
	"encoding/binary"
	"slices"

	"github.com/satspec/satspec"
)

// This file has the rules of DRAT, IDRUP and FRAT, whose steps are checked by unit
// propagation and name a clause by its literals.

// copies counts how often a clause is there. The propagator has it once, while any is active.
type copies struct {
	id               uint32 // in the propagator
	active, weakened int32
	unstated         int32 // active ones that were given, and that the proof has yet to state
}

// key returns the same bytes for clauses with the same literals, until the next call.
func (f *Follower) key(clause []satspec.Lit) []byte {
	f.sorted = append(f.sorted[:0], clause...)
	slices.Sort(f.sorted)
	f.keyBytes = f.keyBytes[:0]
	for _, l := range slices.Compact(f.sorted) {
		f.keyBytes = binary.LittleEndian.AppendUint32(f.keyBytes, uint32(l))
	}
	return f.keyBytes
}

// count changes the numbers of a clause's copies, unless one would fall below zero.
func (f *Follower) count(clause []satspec.Lit, change copies) bool {
	key := f.key(clause)
	was := f.copies[string(key)]
	now := copies{was.id, was.active + change.active, was.weakened + change.weakened, was.unstated + change.unstated}
	switch {
	case min(now.active, now.weakened, now.unstated) < 0:
		return false
	case was.active == 0 && now.active > 0:
		now.id = f.p.Add(clause)
	case now.active == 0 && now.id != 0:
		f.p.Delete(now.id)
		if now.id = 0; f.clausesReturn() {
			f.deleted = append(append(f.deleted, clause...), 0)
		}
	}
	if now.unstated = min(now.unstated, now.active); now == (copies{}) {
		delete(f.copies, string(key))
		return true
	}
	if f.copies == nil {
		f.copies = map[string]copies{}
	}
	f.copies[string(key)] = now
	return true
}

// clausesReturn reports whether the solver may use a deleted clause again without a word,
// as one does that has eliminated a variable which a later call mentions.
func (f *Follower) clausesReturn() bool {
	return f.live && !f.format.HasQueries() || f.bare()
}

// propagates reports whether the literals lead to a conflict. Deleted clauses that may
// return slow propagation down, so they come back only when it fails without them.
func (f *Follower) propagates(supposed []lit) bool {
	if f.p.refutes(supposed) {
		return true
	}
	if len(f.deleted) == 0 {
		return false
	}
	for clause := range f.deleted.All() {
		f.p.Add(clause)
	}
	f.deleted = f.deleted[:0]
	return f.p.refutes(supposed)
}

func (f *Follower) clausalStep() error {
	strict := f.format == IDRUP && !f.bare()
	switch f.kind {
	case input:
		if f.count(f.lits, copies{unstated: -1}) {
			return nil
		}
		if !strict && !f.propagates(f.p.negation(f.lits)) {
			return f.reject(ruleNotGiven, "%s", show(f.lits))
		}
		f.count(f.lits, copies{active: 1})
	case restoration:
		if f.count(f.lits, copies{active: 1, weakened: -1}) {
			return nil
		}
		if strict {
			return f.reject(ruleNotWeakened, "%s", show(f.lits))
		}
		fallthrough
	case lemma:
		if err := f.followsByPropagation(); err != nil {
			return err
		}
		f.count(f.lits, copies{active: 1})
	default:
		change := copies{active: -1}
		if f.kind == weakening {
			change.weakened = 1
		}
		if !f.count(f.lits, change) && strict {
			return f.reject(ruleNotActive, "%s", show(f.lits))
		}
	}
	return nil
}

const (
	ratReason       = "a RAT step has a pivot that the solver's client uses"
	extensionReason = "the solver defines variables of its own, which this format can't justify"
)

// followsByPropagation checks the step's lemma. A RAT step may remove models. In an
// incremental run it is sound only if no later clause or assumption can tell.
func (f *Follower) followsByPropagation() error {
	negation := f.p.negation(f.lits)
	if f.p.refutes(negation) {
		return nil
	}
	isRAT := f.p.resolventsFollow(negation)
	switch {
	case len(f.deleted) > 0 && f.propagates(negation):
		return nil
	case !isRAT && (!f.live || !f.p.resolventsFollow(negation)):
	case f.format == IDRUP:
		if f.live && f.isExtension(negation[0]) {
			return f.unchecked(extensionReason)
		}
	case !f.live:
		return nil
	case !f.isExtension(negation[0]):
		return f.unchecked(ratReason)
	case !f.p.resolventsFollow(negation):
		return f.unchecked("a RAT step relies on the deletion of a clause that may return")
	default:
		f.setRole(negation[0], ratPivot)
		return nil
	}
	return f.reject("a lemma does not follow by unit propagation", "%s", show(f.lits))
}
