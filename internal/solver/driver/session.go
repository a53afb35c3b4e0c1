package driver

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/formula/standing"
)

// Session takes one solver through the steps of one sequence.
type Session struct {
	FailedTrial error // why the solver is taken to have no QBF, if it was tried

	// Upcoming may hold steps that will follow the next one of Solve.
	Upcoming []satspec.Step

	adapter   satspec.Adapter
	shape     Shape
	abilities Abilities
	instance  Instance    // nil once closed
	calls     *translator // nil while the instance has no solver
	state     standing.State
	exchange  *exchange         // serves one query after another, since making one costs a part of an easy solve
	behind    bool              // the next solver lacks edits of earlier steps
	settings  []satspec.Setting // the file's, for the solver at hand

	steps       int                   // taken in so far
	melting     map[int][]satspec.Var // by the step that uses them last
	tautologies tautologies           // kept for a QBF solver only
}

// Open starts a solver for steps of the given shape. For quantified steps, the
// caller must see to it that the abilities include Prefixes.
func Open(ctx context.Context, adapter satspec.Adapter, shape Shape, limits Limits) (*Session, error) {
	instance, err := New(ctx, adapter, limits)
	if err != nil {
		return nil, err
	}
	s := &Session{adapter: adapter, shape: shape, abilities: instance.Abilities(), instance: instance}
	if shape.Quantified && s.abilities.AskPrefixes != nil {
		s.FailedTrial = s.abilities.AskPrefixes(ctx)
		s.abilities.Prefixes = s.FailedTrial == nil
	}
	return s, nil
}

// Abilities returns what the solver can do.
func (s *Session) Abilities() Abilities { return s.abilities }

// Steps returns how many steps the session has taken in.
func (s *Session) Steps() int { return s.steps }

// State returns the formula of the last step, in the file's terms.
func (s *Session) State() *standing.State { return &s.state }

// Close releases the solver. It may be called again. A later Solve starts a new
// solver, and gives it the standing formula.
func (s *Session) Close(limits Limits) error {
	if s.instance == nil {
		return nil
	}
	instance := s.instance
	s.instance, s.calls, s.behind = nil, nil, true
	return instance.Close(limits)
}

// Skip takes in a step, and does not solve it. The session must be closed, or have
// solved nothing yet.
func (s *Session) Skip(step satspec.Step) error {
	s.behind = true
	return s.advance(step)
}

func (s *Session) advance(step satspec.Step) error {
	if len(step.Settings) > 0 || slices.ContainsFunc(step.Edits, IsReset) {
		s.settings = step.Settings
	}
	s.steps++
	return s.state.Advance(step)
}

// IsReset reports whether e starts a new solver.
func IsReset(e satspec.Edit) bool { return e.Op == satspec.OpReset }

// Solve makes the step's edits and solves. Errors are those of an [Instance], or
// say that the step is illegal.
func (s *Session) Solve(ctx context.Context, step satspec.Step, limits Limits) (out Outcome, err error) {
	if err := s.advance(step); err != nil {
		return out, err
	}
	if err := s.translate(ctx, step.Edits, limits, &out.Coverage); err != nil {
		return out, err
	}
	return s.query(ctx, step, limits, out)
}

// Resume solves the last step again, after an interrupt, and adds to its outcome.
func (s *Session) Resume(ctx context.Context, step satspec.Step, limits Limits, interrupted Outcome) (Outcome, error) {
	step.Probe.Interrupt = 0
	return s.query(ctx, step, limits, interrupted)
}

// exchange is a query with what comes of it.
type exchange struct {
	step    satspec.Step
	query   Query
	outcome Outcome
}

func (s *Session) query(ctx context.Context, solved satspec.Step, limits Limits, sofar Outcome) (Outcome, error) {
	if s.exchange == nil {
		s.exchange = &exchange{}
	}
	*s.exchange = exchange{solved, s.calls.query(solved.Assumptions), sofar}
	step, q, out := &s.exchange.step, &s.exchange.query, &s.exchange.outcome
	q.Limits, q.Melt = limits, s.melted()
	s.setProbes(step.Probe, q, &out.Coverage)
	unused := s.unusedAssumptions(step.Assumptions)
	var asked []satspec.Lit
	outer := s.chooseAnswer(q, out)
	q.AskLater = func() { asked = s.chooseValues(*step, unused, outer, q, out) }
	if !s.abilities.AsksLater || len(s.state.Vars()) < manyVars {
		q.AskLater()
		q.AskLater = nil
	} else if s.mayRunAhead(*step, limits) {
		q.Ahead = s.ahead
	}

	start := time.Now()
	reply, err := s.instance.Query(ctx, q)
	out.Usage = reply.Usage
	if err == nil && reply.Answer > satspec.Unsat {
		err = Failf(satspec.Contract, "Solve returned %d, which is not Sat, Unsat or Unknown", reply.Answer)
	}
	if err != nil {
		end := time.Now()
		if failure, ok := errors.AsType[*Failure](err); ok && failure.At.After(start) {
			end = failure.At
		}
		out.Solve = max(end.Sub(start), reply.Solve)
		s.exchange = nil // a solver that is left running may still use it
		return *out, err
	}
	s.read(*step, q, &reply, asked, unused, out)
	return *out, nil
}

// translate hands the edits to the translator, after starting a solver if need be.
func (s *Session) translate(ctx context.Context, edits []satspec.Edit, limits Limits, coverage *satspec.Coverage) (err error) {
	if s.instance == nil {
		if s.instance, err = New(ctx, s.adapter, limits); err != nil {
			return err
		}
	}
	if s.behind {
		edits, s.behind = s.state.Edits(), false
	}
	for at := slices.IndexFunc(edits, IsReset); at >= 0; at = slices.IndexFunc(edits, IsReset) {
		if edits = edits[at+1:]; s.calls != nil {
			if s.calls, err = nil, s.instance.Release(limits); err != nil {
				return err
			}
		}
	}
	if s.calls == nil {
		setup := Setup{Reserve: s.shape.Top + s.shape.Renamed}
		setup.Settings, coverage.SkippedSettings = s.abilities.settingsFor(s.settings)
		coverage.Options = min(len(setup.Settings), 1)
		if err := s.instance.Start(ctx, setup, limits); err != nil {
			return err
		}
		s.calls, s.tautologies = newTranslator(&s.abilities, s.shape.Top), tautologies{}
	}
	for _, e := range edits {
		if s.abilities.Prefixes {
			s.tautologies.note(e.Clauses)
		}
		if s.abilities.Frames && !s.abilities.OneShot && (e.Op == satspec.OpPush || e.Op == satspec.OpPop) {
			coverage.Frames = 1
		}
		s.calls.edit(e)
	}
	return nil
}
