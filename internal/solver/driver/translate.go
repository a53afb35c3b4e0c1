package driver

import (
	"slices"

	"github.com/satspec/satspec"
)

// translator turns a file's edits into a solver's. It is the selector layer: for
// a solver without push and pop, a frame's clauses get the negation of a fresh
// variable, which is assumed while the frame is open and made false for good
// when it is popped.
type translator struct {
	abilities *Abilities
	numbers   numbering
	prefix    prefix
	selectors []satspec.Lit // one per open frame; 0 until the frame has a clause
	edits     []satspec.Edit
}

func newTranslator(abilities *Abilities, top satspec.Var) *translator {
	t := &translator{abilities: abilities, numbers: numbering{top: top}}
	if abilities.Prefixes && !abilities.AnyFirstBlock {
		t.needFreeBlock()
	}
	return t
}

func (t *translator) emit(e satspec.Edit) { t.edits = append(t.edits, e) }

// edit translates a legal edit other than a reset.
func (t *translator) edit(e satspec.Edit) {
	switch {
	case e.Op == satspec.OpAdd:
		t.add(e.Clauses)
	case (e.Op == satspec.OpPush || e.Op == satspec.OpPop) && t.abilities.Frames:
		t.emit(e)
	case e.Op == satspec.OpPush:
		t.selectors = append(t.selectors, 0)
	case e.Op == satspec.OpPop:
		t.retireSelector()
	case !t.abilities.Prefixes:
		// The file has existential blocks only, which mean nothing.
	case e.Op == satspec.OpBlock:
		t.insertBlock(e)
	case e.Op == satspec.OpBind:
		t.bind(t.prefix.index(e.Level), e.Vars)
	case e.Op == satspec.OpDrop:
		t.drop(e.Vars)
	}
}

func (t *translator) add(clauses satspec.Clauses) {
	if len(clauses) == 0 {
		return
	}
	selector := t.selector()
	renumbered := func(l satspec.Lit) bool { return t.numbers.lit(l) != l }
	if selector != 0 || slices.ContainsFunc(clauses, renumbered) {
		out := make(satspec.Clauses, 0, len(clauses)+len(clauses)/2)
		for _, l := range clauses {
			if l == 0 && selector != 0 {
				out = append(out, -selector)
			}
			out = append(out, t.numbers.lit(l))
		}
		clauses = out
	}
	t.declareFree(clauses)
	t.emit(satspec.Edit{Op: satspec.OpAdd, Clauses: clauses})
}

// selector returns the newest frame's selector, or 0 if none is needed.
func (t *translator) selector() satspec.Lit {
	if len(t.selectors) == 0 {
		return 0
	}
	top := &t.selectors[len(t.selectors)-1]
	if *top == 0 {
		*top = satspec.Lit(t.numbers.fresh())
	}
	return *top
}

func (t *translator) retireSelector() {
	last := len(t.selectors) - 1
	if selector := t.selectors[last]; selector != 0 {
		t.emit(satspec.Edit{Op: satspec.OpAdd, Clauses: satspec.Clauses{-selector, 0}})
	}
	t.selectors = t.selectors[:last]
}

// query ends a step: it takes the edits so far, and assumes the open frames'
// selectors before the step's own assumptions.
func (t *translator) query(assumptions []satspec.Lit) Query {
	q := Query{Assumptions: t.appendAssumptions(nil, assumptions)}
	t.declareFree(q.Assumptions)
	q.Edits, t.edits = t.edits, nil
	return q
}

// appendAssumptions appends the selectors of the open frames, and the file's assumptions.
func (t *translator) appendAssumptions(to, assumptions []satspec.Lit) []satspec.Lit {
	for _, selector := range t.selectors {
		if selector != 0 {
			to = append(to, selector)
		}
	}
	for _, l := range assumptions {
		to = append(to, t.numbers.lit(l))
	}
	return to
}
