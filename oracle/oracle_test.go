package oracle

import (
	"context"
	"errors"
	"testing"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/engine/cdcl"
	"github.com/satspec/satspec/internal/engine/proof"
)

type lits = []satspec.Lit

func TestCheckModel(t *testing.T) {
	for name, c := range map[string]struct {
		clauses            satspec.Clauses
		assumptions, model lits
		valid              bool
	}{
		"partial":            {satspec.Clauses{1, 2, 0}, nil, lits{2}, true},
		"open tautology":     {satspec.Clauses{1, 2, -1, 0}, nil, lits{-2}, true},
		"empty formula":      {nil, nil, nil, true},
		"huge variable":      {satspec.Clauses{2e9, 0}, nil, lits{2e9}, true},
		"too partial":        {satspec.Clauses{1, 2, 0}, nil, lits{-2}, false},
		"empty clause":       {satspec.Clauses{0}, nil, lits{1}, false},
		"false assumption":   {nil, lits{1}, lits{-1}, false},
		"open assumption":    {nil, lits{1}, nil, false},
		"both signs of one":  {satspec.Clauses{1, 0, -1, 0}, nil, lits{1, -1}, false},
		"0 among the values": {nil, nil, lits{0}, false},
	} {
		if err := CheckModel(c.clauses, c.assumptions, c.model); (err == nil) != c.valid {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// forger solves other clauses than those it is given.
type forger struct {
	*cdcl.Solver
	change func(lits) lits
}

func (f forger) Add(clause lits) { f.Solver.Add(f.change(clause)) }

func TestForgedEvidenceIsTheOraclesFault(t *testing.T) {
	for name, c := range map[string]struct {
		clauses satspec.Clauses
		change  func(lits) lits
	}{
		"proof": {satspec.Clauses{1, 2, 3, 0, -1, 2, 3, 0, 1, -2, 3, 0, -1, -2, 3, 0}, func(c lits) lits { return c[:2] }},
		"model": {satspec.Clauses{1, 0, -1, 0}, func(lits) lits { return lits{1} }},
	} {
		checker := proof.NewChecker(c.clauses)
		d, err := search(t.Context(), c.clauses, forger{cdcl.NewTraced(checker), c.change}, checker)
		if !errors.Is(err, ErrAtFault) || d.Answer != satspec.Unknown {
			t.Errorf("forged %s: %v, %v", name, d, err)
		}
	}
}

func TestWitness(t *testing.T) {
	f := satspec.Formula{
		Prefix:  satspec.Prefix{{Quantifier: satspec.Exists, Vars: []satspec.Var{1}}, {Quantifier: satspec.ForAll, Vars: []satspec.Var{2}}},
		Clauses: satspec.Clauses{1, 2, 0},
	}
	for value, want := range map[satspec.Lit]satspec.Answer{1: satspec.Sat, -1: satspec.Unsat} {
		if d, err := (Oracle{}).DecideWith(t.Context(), f, nil, lits{value}); d.Answer != want {
			t.Errorf("with %d: %v, %v", value, d, err)
		}
	}
}

func TestNoBudgetIsNoAnswer(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	d, err := Oracle{}.Decide(ctx, satspec.Formula{Clauses: satspec.Clauses{1, 2, 0}}, nil)
	if !errors.Is(err, context.Canceled) || d.Answer != satspec.Unknown {
		t.Errorf("%v, %v", d, err)
	}
}
