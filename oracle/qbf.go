package oracle

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/engine/certificate"
	"github.com/satspec/satspec/internal/engine/memory"
	"github.com/satspec/satspec/internal/engine/qbf"
	"github.com/satspec/satspec/internal/formula/cnf"
)

// Certificate has the Skolem functions of a true QBF, or the Herbrand functions of a
// false one.
type Certificate struct{ checker *certificate.Checker }

// WriteAIGER writes the functions in ASCII AIGER. The outputs are the existential variables
// of a true formula or the universal ones of a false one, and the inputs are the others.
// The symbol table has the number of each.
func (c *Certificate) WriteAIGER(w io.Writer) error { return c.checker.WriteAIGER(w) }

// Certify is Decide by the embedded QBF engine, whatever the Solver. If the answer is
// proved, it also returns the certificate, for f with the assumptions as unit clauses.
func (o Oracle) Certify(ctx context.Context, f satspec.Formula, assumptions []satspec.Lit) (Decision, *Certificate, error) {
	return o.decideQBF(ctx, cnf.Assuming(f, assumptions), true)
}

// decideQBF returns a certificate only if the functions are wanted.
func (o Oracle) decideQBF(ctx context.Context, f satspec.Formula, functions bool) (Decision, *Certificate, error) {
	limit, err := o.limit(ctx, f)
	defer limit.Release()
	if err != nil {
		return Decision{}, nil, err
	}
	found := qbf.Decide(limit, f, qbf.Both)
	if found.Answer == satspec.Unknown {
		limit.Release()
		d, err := o.decideUnproved(ctx, f)
		return d, nil, err
	}
	checker := certificate.NewChecker(f, found.Answer, functions)
	d, err := prove(ctx, found, checker)
	if !functions || d.Basis != satspec.ByProof {
		return d, nil, err
	}
	return d, &Certificate{checker}, nil
}

// decideUnproved keeps nothing for a proof, so it may fit where memory has run out.
func (o Oracle) decideUnproved(ctx context.Context, f satspec.Formula) (Decision, error) {
	limit := memory.NewLimit(ctx, o.MemoryBytes)
	defer limit.Release()
	answer, _ := qbf.Solve(limit, f)
	if answer == satspec.Unknown {
		return Decision{}, undecided(limit)
	}
	return Decision{Answer: answer, Basis: satspec.CrossChecked}, nil
}

// prove has the checker follow the engine's proof. If time or memory runs out, the answer
// stands on the engine's word. One that is called off has no answer, since a later call
// may still prove it.
func prove(ctx context.Context, found qbf.Decision, checker *certificate.Checker) (Decision, error) {
	finished := found.Prove(checker)
	switch err := checker.Err(); {
	case err == nil:
		return Decision{Answer: found.Answer, Basis: satspec.ByProof}, nil
	case finished || !errors.Is(err, certificate.ErrUnfinished):
		return Decision{}, fmt.Errorf("%w: its certificate does not hold: %w", ErrAtFault, err)
	case errors.Is(ctx.Err(), context.Canceled):
		return Decision{}, ctx.Err()
	}
	return Decision{Answer: found.Answer, Basis: satspec.CrossChecked}, nil
}
