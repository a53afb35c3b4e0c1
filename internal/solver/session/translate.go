package session

import (
	"slices"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/formula/beyond"
	"github.com/satspec/satspec/internal/solver/call"
	"github.com/satspec/satspec/internal/solver/query"
)

// translator turns a file's edits into a solver's calls. It is the selector layer: for
// a solver without push and pop, a frame's clauses get the negation of a fresh
// variable, which is assumed while the frame is open and made false for good
// when it is popped.
type translator struct {
	can       call.Ability
	numbers   numbering
	prefix    prefix
	depth     int           // how many frames are open
	selectors []satspec.Lit // one per open frame; 0 until the frame has a clause
	edits     []call.Call

	constraint satspec.Clauses // of the newest frame, which the solver has not got as a frame; or nil
	beyond     beyondState
	hiding     hiding
}

func newTranslator(can call.Ability, top satspec.Var) *translator {
	t := &translator{can: can, numbers: numbering{top: top}}
	if can.Has(call.Prefixes) && !can.Has(call.AnyFirstBlock) {
		t.needFreeBlock()
	}
	return t
}

func (t *translator) emit(kind call.Kind, args ...satspec.Lit) {
	t.edits = append(t.edits, call.Of(kind, args...))
}

// all translates the edits that lead up to a solve, or to a call with a reply. With constrain,
// they may end with a constraint.
func (t *translator) all(edits []satspec.Edit, constrain bool) {
	t.observeNow(&t.hiding.deferred) // the last search need not have come to them
	edits, constraint := beyond.CutConstraint(edits, constrain && t.can.Has(call.Constraints))
	if t.constraint != nil && len(edits) > 0 && edits[0].Op == satspec.OpPop {
		edits = edits[1:]
	} else if t.constraint != nil { // its frame stays after all
		edits = append(beyond.Constraint(t.constraint), edits...)
	}
	for _, e := range edits {
		t.edit(e)
	}
	t.constraint = constraint
}

// edit translates a legal edit. A solver without prefixes gets only files whose blocks are
// all existential, and those mean nothing.
func (t *translator) edit(e satspec.Edit) {
	frames, prefixes := t.can.Has(call.Frames), t.can.Has(call.Prefixes)
	switch e.Op {
	case satspec.OpAdd:
		t.add(e.Clauses, e.Hidden)
	case satspec.OpXOR:
		t.addXOR(e.Clauses)
	case satspec.OpCall:
		t.tell(e.Call)
	case satspec.OpPush:
		if t.depth++; frames {
			t.emit(call.Push)
		} else {
			t.selectors = append(t.selectors, 0)
		}
	case satspec.OpPop:
		if t.depth--; frames {
			t.emit(call.Pop)
		} else {
			t.retireSelector()
		}
	case satspec.OpBlock:
		if prefixes {
			t.insertBlock(e)
		}
	case satspec.OpBind:
		if prefixes {
			t.bind(t.prefix.index(e.Level), e.Vars)
		}
	case satspec.OpDrop:
		if prefixes {
			t.drop(e.Vars)
		}
	case satspec.OpReset: // the session starts a new solver, with a new translator
	}
}

func (t *translator) add(clauses satspec.Clauses, hidden bool) {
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
	if t.declareFree(clauses); hidden {
		clauses = t.hide(clauses)
	}
	t.edits = call.AppendAdd(t.edits, clauses)
}

// selector returns the newest frame's selector, or 0 if none is needed.
func (t *translator) selector() satspec.Lit {
	if len(t.selectors) == 0 {
		return 0
	}
	top := &t.selectors[len(t.selectors)-1]
	if *top == 0 {
		*top = satspec.Lit(t.numbers.selector())
	}
	return *top
}

func (t *translator) retireSelector() {
	last := len(t.selectors) - 1
	if selector := t.selectors[last]; selector != 0 {
		t.emit(call.Add, -selector, 0)
	}
	t.selectors = t.selectors[:last]
}

// hasSelector reports whether a clause can be added without making a selector.
func (t *translator) hasSelector() bool {
	return len(t.selectors) == 0 || t.selectors[len(t.selectors)-1] != 0
}

// finish ends a step. The query gets the edits so far, which it may use until the next edit. It
// assumes the selectors of the open frames before the file's assumptions.
func (t *translator) finish(q *query.Query, assumptions, melted []satspec.Lit) {
	for _, selector := range t.selectors {
		if selector != 0 {
			q.Assumptions = append(q.Assumptions, selector)
		}
	}
	for _, l := range assumptions {
		q.Assumptions = append(q.Assumptions, t.numbers.lit(l))
	}
	if t.constraint != nil {
		q.Constraint = t.numbers.lits(t.constraint)
		t.declareFree(q.Constraint)
	}
	if t.declareFree(q.Assumptions); len(melted) > 0 {
		t.emit(call.Retire, melted...)
	}
	if q.Propagator = t.hiding.connected; t.can.Has(call.Propagators) {
		if q.Instead == nil || q.Instead.Kind.Searches() {
			t.prepareSearch(q.Assumptions, q.Constraint)
		} else {
			t.observeNow(&t.hiding.waiting)
			t.see()
		}
	}
	q.Edits, t.edits, t.hiding.scanned = t.edits, t.edits[:0], 0
}
