// Package oracle decides one formula from scratch, in a fresh solver that knows
// nothing of selectors or earlier formulas. It trusts no search where it need
// not: a model is checked against the clauses, and the embedded engines' other
// answers by proof checkers that share no code with them.
package oracle

import (
	"context"
	"errors"
	"fmt"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/engine/cdcl"
	"github.com/satspec/satspec/internal/engine/memory"
	"github.com/satspec/satspec/internal/engine/proof"
	"github.com/satspec/satspec/internal/formula/cnf"
)

// Oracle decides formulas. The zero Oracle uses the embedded engines. It is safe
// for concurrent use if its solver is.
type Oracle struct {
	// Solver, if it has a New function, decides in place of the embedded
	// engines. Its Unsat is then confirmed, not proved, unless it is a drat: solver.
	Solver satspec.Adapter

	// MemoryBytes limits a Solver that runs in a process of its own, or else what
	// the embedded engines add to this process. Searches that run at once share it.
	// 0 is no limit.
	MemoryBytes int64
}

// Decision is an oracle's answer, which is never Unknown.
type Decision struct {
	Answer satspec.Answer
	Basis  satspec.Basis
	Model  []satspec.Lit // the true literals, if Basis is ByModel
}

// ErrAtFault marks the error of an oracle that went wrong itself: it crashed,
// or its model or proof did not hold.
var ErrAtFault = errors.New("the oracle is at fault")

// Decide decides f under the assumptions, which for a QBF must be free or
// existential and outermost. It returns an error if it can't, as when ctx ends
// or memory runs out. If only the proof of a QBF's answer passes the deadline or
// the memory limit, the basis is CrossChecked.
func (o Oracle) Decide(ctx context.Context, f satspec.Formula, assumptions []satspec.Lit) (Decision, error) {
	f = cnf.Assuming(f, assumptions)
	if o.Solver.New != nil {
		return o.ask(ctx, f)
	}
	if f.Quantified() {
		d, _, err := o.decideQBF(ctx, f, false)
		return d, err
	}
	limit, err := o.limit(ctx, f)
	defer limit.Release()
	if err != nil {
		return Decision{}, err
	}
	return search(limit, f.Clauses, proof.NewChecker(f.Clauses))
}

// limit returns the context for an engine, which must be released even after an error.
func (o Oracle) limit(ctx context.Context, f satspec.Formula) (*memory.Limit, error) {
	limit := memory.NewLimit(ctx, o.MemoryBytes)
	// Either engine starts with a copy of the clauses, which must fit before it is made.
	const copyBytes = 8 // for each literal, at least
	memory.Count(limit, func() int64 { return copyBytes * int64(len(f.Clauses)) })
	return limit, limit.Err()
}

// DecideWith is Decide with the values put in place of their variables. Values
// for the outermost block of a QBF are a witness if that keeps the answer.
func (o Oracle) DecideWith(ctx context.Context, f satspec.Formula, assumptions, values []satspec.Lit) (Decision, error) {
	rest, err := substitute(cnf.Assuming(f, assumptions), values)
	if err != nil {
		return Decision{}, err
	}
	return o.Decide(ctx, rest, nil)
}

// search has the embedded engine decide the clauses, with its proof going to checker.
func search(ctx context.Context, clauses satspec.Clauses, checker *proof.Checker) (Decision, error) {
	switch answer, model := cdcl.Decide(ctx, clauses, cdcl.Options{Tracer: checker, Held: checker.Bytes}); answer {
	case satspec.Sat:
		return checked(clauses, model)
	case satspec.Unsat:
		if err := checker.Refutes(nil); err != nil {
			return Decision{}, fmt.Errorf("%w: its proof does not hold: %w", ErrAtFault, err)
		}
		return Decision{Answer: satspec.Unsat, Basis: satspec.ByProof}, nil
	}
	return Decision{}, undecided(ctx)
}

func checked(clauses satspec.Clauses, model []satspec.Lit) (Decision, error) {
	if err := CheckModel(clauses, nil, model); err != nil {
		return Decision{}, fmt.Errorf("%w: it says sat, but %w", ErrAtFault, err)
	}
	return Decision{Answer: satspec.Sat, Basis: satspec.ByModel, Model: model}, nil
}

func undecided(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return errors.New("the oracle gave up")
}
