package qbf_test

import (
	"context"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/fixtures"
	"github.com/satspec/satspec/internal/engine/qbf"
	"github.com/satspec/satspec/internal/formula/standing"
	"github.com/satspec/satspec/internal/testonly/testenv"
)

func TestPublishedAnswers(t *testing.T) {
	table, err := os.ReadFile(testenv.Corpus(t, "ANSWERS.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	inputs := 0
	for line := range strings.Lines(string(table)) {
		if row := strings.Split(line, "\t"); strings.HasPrefix(line, "qbfseq/") || strings.HasPrefix(line, "qdimacs/") {
			inputs++
			t.Run(row[0], func(t *testing.T) {
				if got := letters(t, testenv.Corpus(t, row[0])); got != row[2] {
					t.Errorf("got %s, want %s", got, row[2])
				}
			})
		}
	}
	if inputs == 0 {
		t.Error("ANSWERS.tsv has no quantified formulas")
	}
}

// letters proves each formula of an input, and decides it again with its witness put in.
func letters(t *testing.T, path string) (all string) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	var state standing.State
	for step, err := range fixtures.ReadFile(ctx, path, fixtures.Options{}) {
		if err == nil {
			err = state.Advance(step)
		}
		if err != nil {
			t.Fatal(err)
		}
		d, err := proved(ctx, state.Formula(), qbf.Both, false)
		if err != nil {
			t.Errorf("%s: %v", step.Name, err)
		}
		answer, witness := d.Answer, d.Witness()
		if again, _ := qbf.Solve(ctx, substitute(state.Formula(), witness)); again != answer {
			t.Errorf("%s: %v, but %v with the witness", step.Name, answer, again)
		}
		all += map[satspec.Answer]string{satspec.Sat: "S", satspec.Unsat: "U", satspec.Unknown: "?"}[answer]
	}
	return all
}
