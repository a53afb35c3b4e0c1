package driver

import (
	"slices"

	"github.com/satspec/satspec"
)

// Outcome is a reply in the file's terms.
type Outcome struct {
	Answer satspec.Answer

	Proved bool // as in Reply
	Slow   bool // it has no answer since the patience ran out

	// Models has the true literals of each reading that differs from the others, and
	// is empty if the solver shows none. With Witness set, they cover the outermost
	// block of a QBF at most.
	Models  [][]satspec.Lit
	Witness bool

	Cores  []Core // likewise, after Unsat
	Learnt []Core // each with the negation of a learnt clause as its assumptions

	// Violations are the faults that the solver can go on after.
	Violations []*Failure

	// Coverage has what is settled without an oracle.
	Coverage satspec.Coverage
	Usage
}

// Model returns the first of the models, or nil.
func (o *Outcome) Model() []satspec.Lit {
	if len(o.Models) == 0 {
		return nil
	}
	return o.Models[0]
}

func (o *Outcome) violated(f *Failure) {
	if f != nil {
		o.Violations = append(o.Violations, f)
	}
}

// read fills out from the reply to q, which has asked for the file's literals asked.
func (s *Session) read(step satspec.Step, q *Query, reply *Reply, asked []satspec.Lit, unused unusedAssumptions, out *Outcome) {
	out.Answer, out.Proved = reply.Answer, reply.Proved
	out.Slow = reply.Answer == satspec.Unknown && q.Patience > 0 && reply.Solve >= q.Patience*9/10
	needed := func(v satspec.Var) bool {
		return s.state.Used(v) || slices.ContainsFunc(step.Assumptions, func(l satspec.Lit) bool { return l.Var() == v })
	}
	readings := []Reading{reply.Reading}
	if q.Reread {
		readings = append(readings, reply.Again)
		out.violated(compareValues(q.Ask, reply.Again.Values, reply.Values))
	}
	for i, r := range readings {
		if r.Values != nil && (i == 0 || !slices.Equal(r.Values, reply.Values)) {
			switch model := readValues(asked, q.Ask, r.Values, needed, out); {
			case model == nil:
				out.Coverage.SkippedModels++
			case reply.Answer == satspec.Sat:
				out.Models = append(out.Models, unused.complete(model, out))
			default:
				out.Models = append(out.Models, model)
			}
		}
		slices.Sort(r.Failed)
		if reply.Answer == satspec.Unsat && s.abilities.Cores && (i == 0 || !slices.Equal(r.Failed, reply.Failed)) {
			out.Cores = append(out.Cores, s.calls.core(step.Assumptions, r.Failed))
		}
	}
	if s.abilities.Models && reply.Answer == q.AskAfter && reply.Values == nil {
		out.Coverage.SkippedModels++
	}
	switch {
	case out.Slow:
	case q.Interrupt > 0 && reply.Answer == satspec.Unknown:
		out.Coverage.Interrupts++
	case q.Interrupt > 0 && !s.abilities.Interrupts:
		out.Coverage.SkippedProbes++
	}
	if q.Twin {
		out.violated(checkTwin(q, reply))
	}
	s.readLearnt(reply, out)
}

// Core is a part of the standing formula that a solver calls unsatisfiable: its
// clauses, but for those of some frames, under Assumptions.
type Core struct {
	Assumptions []satspec.Lit
	Without     []int // open frames, from 1, in rising order
}

// core reads the failed set, which is sorted. A selector that is not in it claims that its frame
// is not needed.
func (t *translator) core(assumptions, failed []satspec.Lit) Core {
	isFailed := func(l satspec.Lit) bool {
		_, found := slices.BinarySearch(failed, l)
		return found
	}
	core := Core{Without: t.framesWithout(isFailed)}
	for _, l := range assumptions {
		if isFailed(t.numbers.lit(l)) {
			core.Assumptions = append(core.Assumptions, l)
		}
	}
	return core
}

func (t *translator) framesWithout(needed func(selector satspec.Lit) bool) []int {
	var without []int
	for i, selector := range t.selectors {
		if selector != 0 && !needed(selector) {
			without = append(without, i+1)
		}
	}
	return without
}
