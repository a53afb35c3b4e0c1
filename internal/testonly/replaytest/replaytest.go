// Package replaytest replays short cases in tests.
package replaytest

import (
	"slices"
	"strings"
	"testing"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/fixtures"
	"github.com/satspec/satspec/internal/replay"
	"github.com/satspec/satspec/oracle"
)

// Parse reads the lines of an instruction file, with ";" between them and
// without the first and the last.
func Parse(t testing.TB, lines string) *replay.Sequence {
	t.Helper()
	text := "p satspec 1\n" + strings.ReplaceAll(lines, ";", "\n") + "\nend\n"
	var steps []satspec.Step
	for step, err := range fixtures.Read(strings.NewReader(text), "case", fixtures.Options{}) {
		if err != nil {
			t.Fatal(err)
		}
		steps = append(steps, step)
	}
	return replay.NewSequence("case", steps)
}

// Options has the embedded oracle, and limits that only a fault reaches.
func Options() *replay.Options {
	return &replay.Options{Oracle: &oracle.Oracle{}, Timeout: replay.DefaultTimeout}
}

// Expect replays a sequence. Want has a word for each step: the fault if there is
// one, after the culprit and a colon unless that is the solver; else the verdict.
func Expect(t testing.TB, s *replay.Sequence, solver satspec.Adapter, opt *replay.Options, want string) []satspec.Result {
	t.Helper()
	results := slices.Collect(s.Results(t.Context(), solver, opt))
	var words []string
	for _, r := range results {
		word := string(r.Verdict)
		if r.Verdict == satspec.Fail {
			word = string(r.Fault)
		}
		if r.Culprit != "" && r.Culprit != satspec.BlameSolver {
			word = string(r.Culprit) + ":" + word
		}
		words = append(words, word)
	}
	if got := strings.Join(words, " "); got != want {
		t.Fatalf("%s: got %q, want %q\n%v", solver.Name, got, want, results)
	}
	return results
}

// Results replays the inputs, or the built-in corpus.
func Results(t testing.TB, solver satspec.Adapter, steps int, paths ...string) (results []satspec.Result) {
	t.Helper()
	inputs, err := replay.ReadInputs(t.Context(), paths, fixtures.Options{Steps: steps})
	if err != nil {
		t.Fatal(err)
	}
	batch := replay.Batch{Inputs: inputs, Solvers: []satspec.Adapter{solver}, Options: *Options()}
	_, err = batch.Run(t.Context(), nil, func(r satspec.Result) error {
		results = append(results, r)
		return nil
	})
	if err != nil {
		t.Error(err)
	}
	return results
}

// Passes returns the answers of [Results] as the letters S and U. No formula may
// fail or go unchecked, and one must pass.
func Passes(t testing.TB, solver satspec.Adapter, steps int, paths ...string) string {
	t.Helper()
	var answers strings.Builder
	for _, r := range Results(t, solver, steps, paths...) {
		if r.Verdict == satspec.Pass {
			answers.WriteString(strings.ToUpper(r.Answer.String()[:1]))
		} else if r.Verdict != satspec.Skipped {
			t.Error(r)
		}
	}
	if answers.Len() == 0 {
		t.Error("no formula passed")
	}
	return answers.String()
}
