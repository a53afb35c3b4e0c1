package fuzz_test

import (
	"slices"
	"testing"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/engine/cdcl"
	"github.com/satspec/satspec/internal/engine/proof"
	"github.com/satspec/satspec/internal/engine/qbf"
	"github.com/satspec/satspec/internal/formula/cnf"
	"github.com/satspec/satspec/internal/testonly/brute"
)

// engineVars is how many variables the engines' formulas have. A prefix from a
// recipe binds some of them, and leaves the others free.
const engineVars = 7

func (r *recipe) engineLits(n int) (lits []satspec.Lit) {
	for range n {
		choice := r.below(2 * engineVars)
		lits = append(lits, satspec.Lit((1+choice/2)*(1-choice%2*2)))
	}
	return lits
}

// engineClauses returns clauses of mostly two to four literals.
func (r *recipe) engineClauses(n int) (clauses satspec.Clauses) {
	for range n {
		choice := r.below(256)
		clauses = append(append(clauses, r.engineLits(min(2+choice%3, (259-choice)/5))...), 0)
	}
	return clauses
}

// enumerated decides clauses under assumptions.
func enumerated(clauses satspec.Clauses, assumptions []satspec.Lit) satspec.Answer {
	clauses = slices.Clone(clauses)
	for _, l := range assumptions {
		clauses = append(clauses, l, 0)
	}
	return brute.Solve(satspec.Formula{Clauses: clauses})
}

// underValues returns what is left of clauses once the literals are true.
func underValues(clauses satspec.Clauses, values []satspec.Lit) (left satspec.Clauses) {
	for clause := range clauses.All() {
		if !slices.ContainsFunc(clause, func(l satspec.Lit) bool { return slices.Contains(values, l) }) {
			left = append(append(left, clause...), 0)
		}
	}
	return slices.DeleteFunc(left, func(l satspec.Lit) bool { return slices.Contains(values, -l) })
}

// engineSolves adds the clauses and solves. It returns the answer with its
// evidence: the model, or the failed assumptions.
func engineSolves(t *testing.T, s *cdcl.Solver, clauses satspec.Clauses, assumptions []satspec.Lit) (answer satspec.Answer, evidence []satspec.Lit) {
	for clause := range clauses.All() {
		s.Add(clause)
	}
	answer, err := s.Solve(t.Context(), assumptions)
	if err != nil {
		t.Fatal(err)
	}
	if answer == satspec.Unsat {
		return answer, slices.DeleteFunc(slices.Clone(assumptions), func(l satspec.Lit) bool { return !s.Failed(l) })
	}
	for v := range satspec.Lit(engineVars) {
		if l := s.Value(v + 1); l != 0 {
			evidence = append(evidence, l)
		}
	}
	return answer, evidence
}

// allHold reports whether every completion of the values satisfies the clauses
// and the assumptions.
func allHold(values []satspec.Lit, clauses satspec.Clauses, assumptions []satspec.Lit) bool {
	open := satspec.Block{Quantifier: satspec.ForAll}
	for v := range satspec.Var(engineVars) {
		open.Vars = append(open.Vars, v+1)
	}
	left := satspec.Formula{Prefix: satspec.Prefix{open}, Clauses: underValues(clauses, values)}
	return brute.Solve(left) == satspec.Sat &&
		!slices.ContainsFunc(assumptions, func(l satspec.Lit) bool { return !slices.Contains(values, l) })
}

// FuzzSATEngine checks the answers, models and cores of one incremental solver,
// that a fresh one has a proof of each Unsat, and the same of one that simplifies.
func FuzzSATEngine(f *testing.F) {
	addRandomRecipes(f, 200)
	f.Fuzz(func(t *testing.T, data []byte) {
		r, s := recipe(data), cdcl.New()
		var clauses satspec.Clauses
		for step := 1; len(r) > 0 && step <= 50; step++ {
			added, assumptions := r.engineClauses(r.below(8)), r.engineLits(r.below(4))
			clauses = append(clauses, added...)
			want := enumerated(clauses, assumptions)
			check := func(got satspec.Answer, evidence []satspec.Lit) []satspec.Lit {
				if got != want || got == satspec.Sat && !allHold(evidence, clauses, assumptions) ||
					got == satspec.Unsat && enumerated(clauses, evidence) != got {
					t.Fatalf("step %d: got %v with %v, want %v for %v under %v", step, got, evidence, want, clauses, assumptions)
				}
				return evidence
			}
			check(engineSolves(t, s, added, assumptions))
			checker := proof.NewChecker(clauses)
			core := check(engineSolves(t, cdcl.NewTraced(checker), clauses, assumptions))
			if err := checker.Refutes(core); (err == nil) != (want == satspec.Unsat) {
				t.Fatalf("step %d: %v for %v under %v, and the checker says %v", step, want, clauses, assumptions, err)
			}
			whole := cnf.Assuming(satspec.Formula{Clauses: clauses}, assumptions).Clauses
			checker = proof.NewChecker(whole)
			got, model := cdcl.Decide(t.Context(), whole, cdcl.Options{Tracer: checker, Eager: true})
			if err := checker.Refutes(nil); got != want || (err == nil) != (want == satspec.Unsat) || got == satspec.Sat && !allHold(model, whole, nil) {
				t.Fatalf("step %d: simplifying gives %v with %v, want %v for %v, and the checker says %v", step, got, model, want, whole, err)
			}
		}
	})
}

// FuzzQBFEngine checks answers, and that a witness keeps the answer.
func FuzzQBFEngine(f *testing.F) {
	addRandomRecipes(f, 1000)
	f.Fuzz(func(t *testing.T, data []byte) {
		r := recipe(data)
		formula := satspec.Formula{Prefix: r.places().prefix(), Clauses: r.engineClauses(r.below(16))}
		got, witness := qbf.Solve(t.Context(), formula)
		if want := brute.Solve(formula); got != want {
			t.Fatalf("got %v, want %v for %v", got, want, formula)
		}
		if brute.Solve(satspec.Formula{Prefix: formula.Prefix, Clauses: underValues(formula.Clauses, witness)}) != got {
			t.Fatalf("%v is no witness of %v for %v", witness, got, formula)
		}
	})
}

// forger passes a proof on to a checker, and damages it on the way.
type forger struct {
	*proof.Checker
	damage   recipe
	accepted [][]satspec.Lit
}

func (f *forger) Derive(clause []satspec.Lit, hints []uint32) uint32 {
	clause, hints = slices.Clone(clause), slices.Clone(hints)
	switch r := &f.damage; r.below(16) {
	case 1:
		clause = clause[:r.below(len(clause)+1)]
	case 2:
		clause = append(r.engineLits(1), clause[min(1, len(clause)):]...)
	case 3:
		hints = hints[r.below(len(hints)+1):]
	case 4:
		hints = slices.Insert(hints, r.below(len(hints)+1), uint32(r.below(64)))
	case 5:
		slices.Reverse(hints)
	case 6:
		f.Forget(uint32(r.below(64)))
	case 7:
		return uint32(r.below(64))
	}
	id := f.Checker.Derive(clause, hints)
	if id != 0 {
		f.accepted = append(f.accepted, clause)
	}
	return id
}

// FuzzProofChecker damages the steps of a proof, and the formula that it is
// about. Whatever the checker accepts all the same must be true.
func FuzzProofChecker(f *testing.F) {
	addRandomRecipes(f, 500)
	f.Fuzz(func(t *testing.T, data []byte) {
		r := recipe(data)
		solved, assumptions := r.engineClauses(r.below(40)), r.engineLits(r.below(4))
		checked := slices.Clone(solved)
		for range min(r.below(3), len(checked)) {
			checked[r.below(len(checked))] *= -1
		}
		claimed := assumptions[r.below(len(assumptions)+1):]
		forged := &forger{Checker: proof.NewChecker(checked), damage: r}
		engineSolves(t, cdcl.NewTraced(forged), solved, assumptions)
		for _, clause := range forged.accepted {
			for i := range clause {
				clause[i] *= -1
			}
			if enumerated(checked, clause) != satspec.Unsat {
				t.Fatalf("accepted a clause against %v, which %v allow", clause, checked)
			}
		}
		if forged.Refutes(claimed) == nil && enumerated(checked, claimed) != satspec.Unsat {
			t.Fatalf("accepted a refutation of %v under %v", checked, claimed)
		}
	})
}
