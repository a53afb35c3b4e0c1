package driver

import (
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/satspec/satspec"
)

// reservoir keeps an even sample of a solve's learnt clauses, and the last one. A
// parallel solver may offer them from several goroutines.
type reservoir struct {
	mu      sync.Mutex
	clauses [][]satspec.Lit
	count   int
	random  rand.PCG
}

func (r *reservoir) offer(clause []satspec.Lit) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.count++; r.count <= MaxLearnt {
		r.clauses = append(r.clauses, append(slices.Clone(clause), 0))
		if len(clause) > 0 { // so that solves differ in the places that they sample
			r.random.Seed(r.random.Uint64(), uint64(clause[0]))
		}
		return
	}
	slot := min(r.random.Uint64()%uint64(r.count), MaxLearnt-1)
	r.clauses[slot] = append(append(r.clauses[slot][:0], clause...), 0)
}

func (r *reservoir) take() (sample satspec.Clauses, count int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Concat(r.clauses...), r.count
}

// readLearnt puts the negation of each learnt clause into out, and counts those that
// need no check or can have none.
func (s *Session) readLearnt(reply *Reply, out *Outcome) {
	sampled := 0
	for clause := range reply.Learnt.All() {
		sampled++
		switch negation, kind := s.negation(clause); kind {
		case trivial:
			out.Coverage.Learnt++
		case foreign:
			out.Coverage.ForeignLearnt++
		default:
			out.Learnt = append(out.Learnt, negation)
		}
	}
	out.Coverage.SkippedLearnt += max(0, reply.LearntCount-sampled)
}

type learntKind int

const (
	checkable learntKind = iota
	trivial              // it follows from the unit that retired a selector, or is a tautology
	foreign              // it has a variable that may be the solver's own
)

// negation reads a learnt clause. A solver may number variables of its own in any
// way that those given to it leave free, so only the standing clauses' are read.
func (s *Session) negation(clause []satspec.Lit) (negation Core, kind learntKind) {
	t := s.calls
	for _, l := range clause {
		switch inFile := t.numbers.fileLit(l); {
		case inFile != 0 && t.numbers.lit(inFile) == l && s.state.Used(inFile.Var()):
			negation.Assumptions = append(negation.Assumptions, -inFile)
		case !t.numbers.isSelector(l.Var()):
			kind = foreign
		case l < 0 && (!slices.Contains(t.selectors, -l) || slices.Contains(clause, -l)):
			return Core{}, trivial
		}
	}
	negation.Without = t.framesWithout(func(selector satspec.Lit) bool { return slices.Contains(clause, -selector) })
	return negation, kind
}
