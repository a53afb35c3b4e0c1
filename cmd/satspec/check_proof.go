package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/fixtures"
	"github.com/satspec/satspec/internal/engine/proof"
	"github.com/satspec/satspec/internal/files/textio"
	"github.com/satspec/satspec/internal/replay"
	"github.com/satspec/satspec/internal/solver/session"
)

func checkProofCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "check-proof [INPUT] PROOF",
		Short: "Check a proof in LIDRUP, IDRUP, DRAT, LRAT or FRAT",
		Long: `Check-proof checks a proof that a solver has written, in text or binary.

A proof in LIDRUP or IDRUP is held against the calls in INPUT. Without INPUT, the
clauses that it states are taken on trust. A proof in DRAT, LRAT or FRAT must
refute the one formula in INPUT.

Exit status: 0 the proof holds; 1 it does not; 2 it cannot be read;
3 it has a step or an answer that cannot be checked.`,
		Example: `  satspec check-proof formula.cnf formula.lrat
  satspec check-proof queries.icnf run.lidrup.xz`,
		Args: cobra.RangeArgs(1, 2),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			var solves []proof.Solve
			if len(args) == 2 {
				if solves, err = readSolves(cmd, args[0]); err != nil {
					return err
				}
			}
			path := args[len(args)-1]
			file, err := textio.Open(cmd.Context(), path)
			if err != nil {
				return err
			}
			defer file.Close() //nolint:errcheck // only read
			summary, err := proof.Check(cmd.Context(), textio.TextOrBinary(file, proof.IsBinary), solves, 0)
			return reportProof(cmd, path, summary, len(solves) > 0, err)
		},
	}
}

// readSolves returns the calls of the one sequence at path.
func readSolves(cmd *cobra.Command, path string) ([]proof.Solve, error) {
	found, err := fixtures.Find(cmd.Context(), []string{path}, fixtures.Options{Warn: warn(cmd)})
	if err != nil {
		return nil, err
	} else if len(found) != 1 {
		return nil, fmt.Errorf("%s has %d sequences, but a proof is about one", path, len(found))
	}
	steps, err := replay.Collect(found[0].Steps(cmd.Context()))
	if err != nil {
		return nil, err
	}
	has := func(is func(satspec.Edit) bool) bool {
		return slices.ContainsFunc(steps, func(s satspec.Step) bool { return slices.ContainsFunc(s.Edits, is) })
	}
	switch {
	case has(func(e satspec.Edit) bool { return e.Quantifier == satspec.ForAll }):
		return nil, fmt.Errorf("%s is quantified, and these proofs are about SAT", path)
	case has(session.IsReset):
		return nil, fmt.Errorf("%s has a reset, which starts a second solver, but a proof is that of one", path)
	}
	var solves []proof.Solve
	if has(func(e satspec.Edit) bool { return e.Op != satspec.OpAdd && e.Op != satspec.OpBlock }) {
		for _, s := range session.Searches(steps) {
			solves = append(solves, proof.Solve{Given: s.Given, Assumptions: s.Assumptions, Constraint: s.Constraint, Answer: s.Expect})
		}
	} else {
		solves = plainSolves(steps)
	}
	if !isRegularFile(path) {
		return solves, nil
	}
	file, err := textio.Open(cmd.Context(), path)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // only read
	if err := proof.ReadReplies(textio.TextOrBinary(file, proof.IsBinary), solves); err != nil {
		return nil, textio.Describe(path, err)
	}
	return solves, nil
}

// plainSolves keeps the clauses where they are, and each variable's number.
func plainSolves(steps []satspec.Step) []proof.Solve {
	solves := make([]proof.Solve, len(steps))
	for i, step := range steps {
		solves[i] = proof.Solve{Assumptions: step.Assumptions, Answer: step.Expect}
		for _, e := range step.Edits {
			if solves[i].Given == nil {
				solves[i].Given = slices.Clip(e.Clauses)
			} else {
				solves[i].Given = append(solves[i].Given, e.Clauses...)
			}
		}
	}
	return solves
}

func reportProof(cmd *cobra.Command, path string, s proof.Summary, hasInput bool, err error) error {
	format := s.Format.String()
	if s.Binary {
		format = "binary " + format
	}
	if rejection, ok := errors.AsType[*proof.Rejection](err); ok && rejection.Unreadable {
		return fmt.Errorf("%s, read as %s: %w", path, format, err)
	} else if ok {
		say(cmd, "%s: the %s proof does not hold: %v", path, format, err)
		return exitFault
	} else if _, ok := errors.AsType[*proof.Unchecked](err); ok {
		say(cmd, "%s: the %s proof cannot be checked: %v", path, format, err)
		return exitUnchecked
	} else if err != nil {
		return textio.Describe(path, err)
	}
	answers := "it refutes the formula"
	if s.Format.HasQueries() {
		answers = fmt.Sprintf("answers: %d sat, %d unsat, %d unknown", s.Answers[satspec.Sat], s.Answers[satspec.Unsat], s.Answers[satspec.Unknown])
	}
	say(cmd, "%s: the %s proof holds; lemmas: %d; %s", path, format, s.Lemmas, answers)
	if !hasInput {
		say(cmd, "taken on trust, for lack of an INPUT: its clauses and assumptions")
	}
	if s.Constrained > 0 {
		say(cmd, "unsat only under a constraint, which the proof does not state: %d", s.Constrained)
	}
	if s.Unbacked > 0 {
		say(cmd, "not checked, for lack of a model: %d sat", s.Unbacked)
		return exitUnchecked
	}
	return nil
}
