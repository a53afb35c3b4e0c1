package driver

import (
	"slices"

	"github.com/satspec/satspec"
)

// Outcome is a reply in the file's terms.
type Outcome struct {
	Answer satspec.Answer

	// Model has the true literals, and is nil if the solver shows none. With
	// Witness set, it covers the outermost block of a QBF at most.
	Model   []satspec.Lit
	Witness bool

	// Violation is set if a value broke the contract. The solver can go on.
	Violation *Failure

	Core   *Core  // after Unsat, if the solver shows failed assumptions
	Learnt []Core // each with the negation of a learnt clause as its assumptions
	Usage
}

// Core is a part of the standing formula that a solver calls unsatisfiable: its
// clauses, but for those of some frames, under Assumptions.
type Core struct {
	Assumptions []satspec.Lit
	Without     []int // open frames, from 1, in rising order
}

// core reads the failed set. A selector that is not in it claims that its frame
// is not needed.
func (t *translator) core(assumptions, failed []satspec.Lit) *Core {
	slices.Sort(failed)
	isFailed := func(l satspec.Lit) bool {
		_, found := slices.BinarySearch(failed, l)
		return found
	}
	core := &Core{Without: t.framesWithout(isFailed)}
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

// lemmas turns learnt clauses into claims. It passes over those with a retired
// selector, which are true, and those with a variable that the solver made up.
func (t *translator) lemmas(learnt satspec.Clauses) []Core {
	var cores []Core
	for clause := range learnt.All() {
		core, readable := Core{}, true
		for _, l := range clause {
			if inFile := t.numbers.fileLit(l); inFile != 0 && t.numbers.lit(inFile) == l {
				core.Assumptions = append(core.Assumptions, -inFile)
			} else if !slices.Contains(t.selectors, -l) {
				readable = false
			}
		}
		if readable {
			core.Without = t.framesWithout(func(selector satspec.Lit) bool { return slices.Contains(clause, -selector) })
			cores = append(cores, core)
		}
	}
	return cores
}
