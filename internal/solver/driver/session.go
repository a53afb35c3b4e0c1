package driver

import (
	"context"
	"time"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/formula/standing"
)

// Session takes one solver through the steps of one sequence.
type Session struct {
	FailedTrial error // why the solver is taken to have no QBF, if it was tried

	adapter  satspec.Adapter
	shape    Shape
	instance Instance // nil once closed
	calls    *translator
	state    standing.State

	tautologies tautologies // kept for a QBF solver only
}

// Open starts a solver for steps of the given shape. For quantified steps, the
// caller must see to it that the abilities include Prefixes.
func Open(ctx context.Context, adapter satspec.Adapter, shape Shape) (*Session, error) {
	instance, err := New(ctx, adapter)
	if err != nil {
		return nil, err
	}
	abilities := instance.Abilities()
	s := &Session{adapter: adapter, shape: shape, instance: instance}
	if shape.Quantified && abilities.AskPrefixes != nil {
		s.FailedTrial = abilities.AskPrefixes(ctx)
		abilities.Prefixes = s.FailedTrial == nil
	}
	s.calls = newTranslator(abilities, shape.Top)
	return s, nil
}

// Abilities returns what the solver can do.
func (s *Session) Abilities() Abilities { return s.calls.abilities }

// State returns the formula of the last step, in the file's terms.
func (s *Session) State() *standing.State { return &s.state }

// Close releases the solver. It may be called again.
func (s *Session) Close(limits Limits) error {
	if s.instance == nil {
		return nil
	}
	instance := s.instance
	s.instance = nil
	return instance.Close(limits)
}

// Solve makes the step's edits and solves. Errors are those of [Instance.Query],
// or say that the step is illegal.
func (s *Session) Solve(ctx context.Context, step satspec.Step, limits Limits) (Outcome, error) {
	if err := s.state.Advance(step); err != nil {
		return Outcome{}, err
	}
	for _, e := range step.Edits {
		if s.Abilities().Prefixes {
			s.tautologies.note(e.Clauses)
		}
		if e.Op != satspec.OpReset {
			s.calls.edit(e)
		} else if err := s.restart(ctx, limits); err != nil {
			return Outcome{}, err
		}
	}
	q := s.calls.query(step)
	q.Limits, q.Reserve = limits, s.shape.Top+s.shape.Renamed
	var out Outcome
	unused := s.unusedAssumptions(step.Assumptions)
	asked := s.chooseValues(step, unused, q, &out)

	start := time.Now()
	reply, err := s.instance.Query(ctx, q)
	out.Answer, out.Usage = reply.Answer, reply.Usage
	if err == nil && reply.Answer > satspec.Unsat {
		err = Failf(satspec.Contract, "Solve returned %d, which is not Sat, Unsat or Unknown", reply.Answer)
	}
	if err != nil {
		out.Answer, out.Solve = satspec.Unknown, time.Since(start)
		return out, err
	}
	out.Model, out.Violation = readValues(asked, q.Ask, reply.Values)
	if reply.Answer == satspec.Sat && out.Model != nil {
		unused.complete(&out)
	}
	if reply.Answer == satspec.Unsat && s.Abilities().Cores {
		out.Core = s.calls.core(step.Assumptions, reply.Failed)
	}
	out.Learnt = s.calls.lemmas(reply.Learnt)
	return out, nil
}

func (s *Session) restart(ctx context.Context, limits Limits) error {
	if err := s.Close(limits); err != nil {
		return err
	}
	instance, err := New(ctx, s.adapter)
	if err != nil {
		return err
	}
	s.instance, s.calls = instance, newTranslator(s.Abilities(), s.shape.Top)
	return nil
}
