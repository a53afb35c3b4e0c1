package session

import (
	"context"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/call"
	"github.com/satspec/satspec/internal/solver/driver"
	"github.com/satspec/satspec/internal/solver/watchdog"
)

// Proof is the part of a solver's proof that one solve has added. It is in the solver's own
// variables, and valid until the session's next solve.
type Proof struct {
	Format satspec.ProofFormat
	First  bool // it is the first part of a new solver's proof
	Text   []byte

	Given       satspec.Clauses // since the last part
	Assumptions []satspec.Lit
	Failed      []satspec.Lit // those that the solver blames; all, if it shows no cores
}

// tracing is what a session knows of its solver's proof.
type tracing struct {
	named  satspec.ProofFormat // by the file, for the solver at hand
	format satspec.ProofFormat // that the solver writes, if any
	begun  bool                // a part has been read
}

// startProof asks a new solver for the format that the file names, or else for the best that it has.
func (s *Session) startProof(ctx context.Context, limits watchdog.Limits) (err error) {
	var wanted []satspec.ProofFormat
	if s.tracing.named != "" {
		wanted = append(wanted, s.tracing.named)
	}
	if s.Proofs {
		wanted = append(wanted, satspec.ProofFormats()...)
	}
	if s.tracing.format, s.tracing.begun = "", false; !s.shape.Quantified {
		s.tracing.format, err = driver.Trace(ctx, s.instance, wanted, limits)
	}
	return err
}

// readProof counts a proof that is wanted, but that the solver does not give.
func (s *Session) readProof(x *exchange, text []byte, failed []satspec.Lit, out *Outcome) {
	if s.tracing.format == "" {
		if s.Proofs || s.tracing.named != "" {
			out.Coverage.MissingProofs = 1
		}
		return
	}
	p := &Proof{Format: s.tracing.format, First: !s.tracing.begun, Text: text, Assumptions: x.query.Assumptions, Failed: failed}
	if s.tracing.begun = true; !s.abilities.Has(call.Cores) {
		p.Failed = p.Assumptions
	}
	for _, c := range x.list.Calls {
		if c.Kind == call.Add && c.Instance == 0 {
			p.Given = append(p.Given, c.Args...)
		}
	}
	out.Proof = p
}
