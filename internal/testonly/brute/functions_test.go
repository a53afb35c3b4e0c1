package brute

import (
	"testing"

	"github.com/satspec/satspec"
)

func TestCheckFunctions(t *testing.T) {
	x, y := satspec.Block{Quantifier: satspec.ForAll, Vars: []satspec.Var{1}}, satspec.Block{Quantifier: satspec.Exists, Vars: []satspec.Var{2}}
	const copies, negates = "aag 2 1 0 1 1\n2\n4\n4 2 1\ni0 1\no0 2\n", "aag 2 1 0 1 1\n2\n4\n4 3 1\ni0 1\no0 2\n"
	for name, c := range map[string]struct {
		prefix satspec.Prefix
		aiger  string
		valid  bool
	}{
		"right":        {satspec.Prefix{x, y}, copies, true},
		"wrong value":  {satspec.Prefix{x, y}, negates, false},
		"looks ahead":  {satspec.Prefix{y, x}, copies, false},
		"no functions": {satspec.Prefix{x, y}, "aag 1 1 0 0 0\n2\ni0 1\n", false},
	} {
		equal := satspec.Formula{Prefix: c.prefix, Clauses: satspec.Clauses{1, -2, 0, -1, 2, 0}}
		if err := CheckFunctions(equal, satspec.Sat, c.aiger); (err == nil) != c.valid {
			t.Errorf("%s: %v", name, err)
		}
	}
}
