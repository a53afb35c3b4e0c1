package satspec

import (
	"context"
	"fmt"
)

// Answer is what a solver says of a formula. A true QBF is Sat.
type Answer uint8

// The answers. Unknown is for a solver that was interrupted or gave up.
const (
	Unknown Answer = iota
	Sat
	Unsat
)

var answerNames = [...]string{Unknown: "unknown", Sat: "sat", Unsat: "unsat"}

// String returns "sat", "unsat" or "unknown".
func (a Answer) String() string {
	if int(a) >= len(answerNames) {
		return fmt.Sprintf("Answer(%d)", uint8(a))
	}
	return answerNames[a]
}

// MarshalText writes the answer as [Answer.String] does.
func (a Answer) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// UnmarshalText reads "sat", "unsat" or "unknown".
func (a *Answer) UnmarshalText(text []byte) error {
	for i, name := range answerNames {
		if string(text) == name {
			*a = Answer(i)
			return nil
		}
	}
	return fmt.Errorf("%q is not sat, unsat or unknown", text)
}

// Solver is an incremental SAT solver. These two methods are enough. The other
// interfaces in this package, and [io.Closer], are used and checked when the
// solver has them. Calls to one instance never overlap.
type Solver interface {
	// Add adds a clause, which may be empty, repeat literals or be a
	// tautology. It must not keep the slice.
	Add(clause []Lit)

	// Solve decides the clauses under the assumptions, which hold for this
	// call only. Once ctx is done it should soon return Unknown, with nil or
	// the context's error, and stay usable.
	Solve(ctx context.Context, assumptions []Lit) (Answer, error)
}

// Adapter names a solver and makes fresh instances of it.
type Adapter struct {
	Name string
	New  func() (Solver, error)
}

// ModelSolver is a solver that shows its model.
type ModelSolver interface {
	Solver

	// Value returns lit if it is true, -lit if it is false, and 0 if either
	// will do. It is called straight after a Sat answer. A [PrefixSolver] is
	// asked for the outermost block only: after Sat if that is existential,
	// after Unsat if it is universal.
	Value(lit Lit) Lit
}

// CoreSolver is a solver that shows its failed assumptions.
type CoreSolver interface {
	Solver

	// Failed reports whether the assumption was used to reach the last answer.
	// It is called straight after an Unsat answer, for assumed literals only.
	// The failed set need not be minimal.
	Failed(assumption Lit) bool
}

// FrameSolver is a solver with push and pop of its own. Any other solver gets
// frames as selector variables.
type FrameSolver interface {
	Solver

	// Push opens a frame, which takes the clauses added from now on.
	Push()

	// Pop removes the newest open frame with its clauses.
	Pop()
}

// PrefixSolver is a QBF solver. Each variable is bound once, before a clause or
// an assumption uses it, and never moves. Blocks are never removed or merged, so
// some may be empty. Only variables that no universal one in use precedes are
// assumed.
type PrefixSolver interface {
	Solver

	// AddBlock inserts an empty block, so that it has the given level.
	AddBlock(level int, q Quantifier)

	// Bind adds variables to the block at the given level. It must not keep
	// the slice.
	Bind(level int, vars []Var)
}

// LearningSolver is a solver that shows the clauses it learns.
type LearningSolver interface {
	Solver

	// OnLearn sets the function that Solve calls with learnt clauses, each of
	// which must follow from the clauses added, unless it has a variable of the
	// solver's own. It may be called from several goroutines. Nil turns that off.
	OnLearn(learn func(clause []Lit))
}
