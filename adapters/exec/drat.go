package exec

import (
	"context"
	"errors"
	"os"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/engine/proof"
	"github.com/satspec/satspec/internal/solver/call"
	"github.com/satspec/satspec/internal/solver/failure"
	"github.com/satspec/satspec/internal/solver/watchdog"
)

const dratKind = "drat:"

// DRATAdapter returns the adapter "drat:COMMAND", for a SAT solver such as CaDiCaL that
// writes a DRAT proof to the file named by its last argument. It is like [Adapter], but
// says Unsat only with a proof that satspec's checker accepts. So as an oracle, its
// answers count as proved.
func DRATAdapter(program string, args ...string) satspec.Adapter {
	return adapter(dratKind, program, args)
}

// prove is ask with a proof.
func (c *command) prove(ctx context.Context, f satspec.Formula, limits watchdog.Limits, usage *call.Usage) (*output, error) {
	file, err := os.CreateTemp("", "satspec-*.drat")
	if err != nil {
		return nil, err
	}
	defer os.Remove(file.Name()) //nolint:errcheck // it is in the folder for temporary files
	defer file.Close()           //nolint:errcheck // only read
	said, err := c.ask(ctx, f, limits, usage, file.Name())
	if err != nil || said.answer != satspec.Unsat {
		return said, err
	}
	checking := ctx
	if limits.Time > 0 {
		var cancel context.CancelFunc
		checking, cancel = context.WithTimeout(ctx, limits.Time)
		defer cancel()
	}
	switch err := proof.CheckDRAT(checking, f.Clauses, file); {
	case err == nil:
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case errors.Is(err, context.DeadlineExceeded):
		said.answer = satspec.Unknown // which is no fault of the solver's
	default:
		return nil, failure.Newf(satspec.Contract, "the solver says unsat, but its proof does not hold: %v", err)
	}
	return said, nil
}
