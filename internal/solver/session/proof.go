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
	Constraint  satspec.Clauses // or nil
	Failed      []satspec.Lit   // those that the solver blames; all, if it shows no cores
}

// tracing is what a session knows of its solver's proof.
type tracing struct {
	named  satspec.ProofFormat // by the file, for the solver at hand
	format satspec.ProofFormat // that the solver writes, if any
	begun  bool                // a part has been read
	given  satspec.Clauses     // since then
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
	if s.tracing.format, s.tracing.begun, s.tracing.given = "", false, nil; !s.shape.Quantified {
		s.tracing.format, err = driver.Trace(ctx, s.instance, wanted, limits)
	}
	return err
}

// readProof counts a proof that is wanted, but that the solver does not give.
func (s *Session) readProof(x *exchange, text []byte, failed []satspec.Lit, out *Outcome) {
	if s.tracing.format == "" {
		if x.query.Instead == nil && (s.Proofs || s.tracing.named != "") {
			out.Coverage.MissingProofs = 1
		}
		return
	}
	for _, c := range x.list.Calls {
		if (c.Kind == call.Add || c.Kind == call.Hide) && c.Instance == 0 {
			s.tracing.given = append(s.tracing.given, c.Args...)
		}
	}
	q := &x.query
	if q.Instead != nil && !q.Instead.Kind.Searches() {
		return
	}
	p := &Proof{Format: s.tracing.format, First: !s.tracing.begun, Text: text, Given: s.tracing.given, Assumptions: q.Assumptions, Constraint: q.Constraint, Failed: failed}
	if s.tracing.begun, s.tracing.given = true, nil; !s.abilities.Has(call.Cores) {
		p.Failed = p.Assumptions
	}
	out.Proof = p
}
