package brute_test

import (
	"testing"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/testonly/brute"
)

func TestSolve(t *testing.T) {
	all := func(vars ...satspec.Var) satspec.Block { return satspec.Block{Quantifier: satspec.ForAll, Vars: vars} }
	some := func(vars ...satspec.Var) satspec.Block { return satspec.Block{Quantifier: satspec.Exists, Vars: vars} }
	equal := satspec.Clauses{1, -2, 0, -1, 2, 0}
	for _, c := range []struct {
		name    string
		prefix  satspec.Prefix
		clauses satspec.Clauses
		want    satspec.Answer
	}{
		{"no clauses", nil, nil, satspec.Sat},
		{"empty clause", nil, satspec.Clauses{1, 0, 0}, satspec.Unsat},
		{"opposite units", nil, satspec.Clauses{1<<31 - 1, 0, -(1<<31 - 1), 0}, satspec.Unsat},
		{"one model", nil, satspec.Clauses{1, 2, 0, -1, 2, 0, 1, -2, 0}, satspec.Sat},
		{"reply", satspec.Prefix{all(1), some(2)}, equal, satspec.Sat},
		{"first move", satspec.Prefix{some(2), all(1)}, equal, satspec.Unsat},
		{"free is outermost", satspec.Prefix{all(1)}, equal, satspec.Unsat},
		{"universal tautology", satspec.Prefix{all(1, 9), some()}, satspec.Clauses{1, -1, 0}, satspec.Sat},
	} {
		if got := brute.Solve(satspec.Formula{Prefix: c.prefix, Clauses: c.clauses}); got != c.want {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}
