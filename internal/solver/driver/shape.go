package driver

import "github.com/satspec/satspec"

// Shape is what a session must know of its steps before the first.
type Shape struct {
	// Top is the highest variable that a solver gets under its own number.
	// Selectors and other made-up variables lie above it, so they never collide
	// with one that a later step uses.
	Top satspec.Var

	// Renamed bounds how many variables get a number above Top, selectors apart.
	Renamed satspec.Var

	Quantified bool // some block is universal
}

// ShapeOf returns the shape of the steps.
//
// Gaps in the numbering are kept, since solvers trip over them. But solvers size
// their arrays by the highest variable, so one far beyond what the steps could
// fill is renamed.
func ShapeOf(steps []satspec.Step) Shape {
	size := 1 << 20
	for _, step := range steps {
		size += 2 * len(step.Assumptions)
		for _, e := range step.Edits {
			size += 2 * (len(e.Clauses) + len(e.Vars))
		}
	}
	s := shapeScan{ceiling: satspec.Var(min(size, 1<<30)), beyond: map[satspec.Var]bool{}}
	for _, step := range steps {
		for _, e := range step.Edits {
			s.edit(e)
		}
		s.see(step.Assumptions...)
		s.see(step.Probe.Values...)
		s.started = true
	}
	s.Renamed += satspec.Var(len(s.beyond))
	return s.Shape
}

type shapeScan struct {
	Shape
	ceiling satspec.Var
	beyond  map[satspec.Var]bool
	started bool // a solver may know a variable by now, and binding it would rename it
}

func (s *shapeScan) edit(e satspec.Edit) {
	s.see(e.Clauses...)
	for _, v := range e.Vars {
		s.see(satspec.Lit(v))
	}
	s.Quantified = s.Quantified || e.Quantifier == satspec.ForAll
	if s.started = s.started || e.Op == satspec.OpPop || e.Op == satspec.OpDrop; s.started {
		s.Renamed += satspec.Var(len(e.Vars))
	}
}

func (s *shapeScan) see(lits ...satspec.Lit) {
	for _, l := range lits {
		if v := l.Var(); v > s.ceiling {
			s.beyond[v] = true
		} else if v > s.Top {
			s.Top = v
		}
	}
}
