package proof_test

import (
	"strings"
	"testing"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/engine/proof"
)

type lits = []satspec.Lit

// step derives a clause, or forgets one if it has an id for that.
type step struct {
	clause lits
	hints  []uint32
	forget uint32
}

func derive(clause lits, hints ...uint32) step { return step{clause: clause, hints: hints} }

func TestChecker(t *testing.T) {
	const huge = 1<<31 - 1
	square := satspec.Clauses{1, 2, 0, 1, -2, 0, -1, 2, 0, -1, -2, 0}
	chain := satspec.Clauses{-1, 2, 0, -2, 3, 0}
	one, end := derive(lits{1}, 1, 2), derive(nil, 3, 4)
	for _, c := range []struct {
		name        string
		clauses     satspec.Clauses
		steps       []step
		assumptions lits
		wantErr     string
	}{
		{"refutation", square, []step{one, end}, nil, ""},
		{"hint to a lemma", square, []step{derive(lits{1, 9}, 1, 2), derive(lits{9}, 5, 3, 4), one, end}, nil, ""},
		{"opposite units", square, []step{one, derive(lits{-1}, 3, 4)}, nil, ""},
		{"empty input clause", satspec.Clauses{1, 0, 0}, []step{derive(nil, 2)}, nil, ""},
		{"repeated literals", satspec.Clauses{1, 1, 0, -1, -1, 0}, []step{derive(nil, 1, 2)}, nil, ""},
		{"huge variable", satspec.Clauses{huge, 0, -huge, 0}, []step{derive(nil, 1, 2)}, nil, ""},
		{"core", chain, []step{derive(lits{-1, 3}, 1, 2)}, lits{7, -3, 1}, ""},
		{"assumption against a unit", square, []step{one, derive(lits{2}, 3)}, lits{-1}, ""},
		{"contradictory assumptions", nil, nil, lits{huge, 4, -huge}, ""},

		{"no steps", square, nil, nil, "without a contradiction"},
		{"cut short", square, []step{one}, nil, "without a contradiction"},
		{"core too small", chain, []step{derive(lits{-1, 3}, 1, 2)}, lits{1}, "without a contradiction"},
		{"core with the wrong signs", chain, []step{derive(lits{-1, 3}, 1, 2)}, lits{-1, 3}, "without a contradiction"},
		{"distinct huge variables", satspec.Clauses{huge, 0, 1 - huge, 0}, []step{derive(nil, 1, 2)}, nil, "without a conflict"},
		{"bare claim", chain, []step{derive(nil)}, nil, "step 1, clause []: the hints end without a conflict"},
		{"hint that is no unit", square, []step{derive(nil, 1, 3, 4)}, nil, "hint 1 has more than one"},
		{"tautology as a unit", satspec.Clauses{1, -1, 0, 1, 0}, []step{derive(nil, 1, 2)}, nil, "hint 1 has more than one"},
		{"true hint as a conflict", satspec.Clauses{1, 0}, []step{derive(nil, 1, 1)}, nil, "without a conflict"},
		{"hint to itself", chain, []step{derive(lits{1}, 3)}, nil, "hint 3 names no clause"},
		{"hint 0", chain, []step{derive(nil, 0)}, nil, "hint 0 names no clause"},
		{"forgotten hint", square, []step{one, {forget: 3}, end}, nil, "hint 3 names no clause"},
		{"forgotten twice", square, []step{one, {forget: 5}, {forget: 5}, end}, nil, "no clause 5 to forget"},
		{"values left from a step", chain, []step{derive(lits{-1, 3}, 1, 2), derive(nil, 2)}, nil, "step 2"},
		{"bad step before a good proof", square, []step{derive(lits{2}, 1), one, end}, lits{1, -1}, "step 1"},
	} {
		checker := proof.NewChecker(c.clauses)
		for _, s := range c.steps {
			if s.forget != 0 {
				checker.Forget(s.forget)
			} else {
				checker.Derive(s.clause, s.hints)
			}
		}
		err := checker.Refutes(c.assumptions)
		if (err == nil) != (c.wantErr == "") || err != nil && !strings.Contains(err.Error(), c.wantErr) {
			t.Errorf("%s: got %v, want %q", c.name, err, c.wantErr)
		}
	}
}

func TestRefutesLeavesNoAssumptions(t *testing.T) {
	checker := proof.NewChecker(nil)
	for _, l := range (lits{1, -1}) {
		if checker.Refutes(lits{l}) == nil {
			t.Errorf("refuted %d with no clauses", l)
		}
	}
}
