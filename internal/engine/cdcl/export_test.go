package cdcl

import (
	"context"
	"slices"

	"github.com/satspec/satspec"
)

// Techniques has the name of each technique.
var Techniques = [techniques]string{
	substitution: "substitution",
	congruence:   "congruence",
	probing:      "probing",
	subsumption:  "subsumption",
	elimination:  "elimination",
	vivification: "vivification",
	localSearch:  "local search",
}

// DecideUsing is Decide with only the named techniques. It adds to effects how often
// each changed something.
func DecideUsing(ctx context.Context, clauses satspec.Clauses, opt Options, names []string, effects map[string]int) (satspec.Answer, []satspec.Lit) {
	d := newDecider(ctx, opt)
	for t, name := range Techniques {
		d.skip[t] = !slices.Contains(names, name)
	}
	answer, model := d.run(clauses)
	for t, name := range Techniques {
		effects[name] += d.effects[t]
	}
	return answer, model
}

// MostlyParity is what Decide would find of the clauses.
func MostlyParity(ctx context.Context, clauses satspec.Clauses) bool {
	d := newDecider(ctx, Options{})
	for clause := range clauses.All() {
		d.Add(clause)
	}
	return d.mostlyParity()
}
