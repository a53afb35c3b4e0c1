package oracle

import (
	"fmt"
	"slices"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/formula/varmap"
)

// CheckModel returns nil if the model, a list of true literals, satisfies the
// clauses and the assumptions. It may leave variables out, and then every
// completion must do so.
func CheckModel(clauses satspec.Clauses, assumptions, model []satspec.Lit) error {
	truth, err := assignment(model)
	if err != nil {
		return err
	}
	for _, lit := range assumptions {
		if truth.Get(lit.Var()) != lit {
			return fmt.Errorf("the model does not satisfy the assumption %d", lit)
		}
	}
	for clause := range clauses.All() {
		if !satisfied(clause, truth) {
			return fmt.Errorf("the model does not satisfy the clause %v", clause)
		}
	}
	return nil
}

func assignment(model []satspec.Lit) (*varmap.Map[satspec.Lit], error) {
	truth := &varmap.Map[satspec.Lit]{}
	for _, lit := range model {
		switch {
		case lit.Var() <= 0:
			return nil, fmt.Errorf("the model has %d, which is no literal", lit)
		case truth.Get(lit.Var()) == -lit:
			return nil, fmt.Errorf("the model has both %d and %d", -lit, lit)
		}
		truth.Set(lit.Var(), lit)
	}
	return truth, nil
}

func satisfied(clause []satspec.Lit, truth *varmap.Map[satspec.Lit]) bool {
	for _, lit := range clause {
		if truth.Get(lit.Var()) == lit {
			return true
		}
	}
	// A tautology holds in every completion, with no true literal yet.
	sorted := slices.Sorted(slices.Values(clause))
	return slices.ContainsFunc(sorted, func(lit satspec.Lit) bool {
		_, opposite := slices.BinarySearch(sorted, -lit)
		return opposite
	})
}

// substitute returns f with the values in place of their variables.
func substitute(f satspec.Formula, values []satspec.Lit) (satspec.Formula, error) {
	truth, err := assignment(values)
	if err != nil {
		return f, err
	}
	rest := satspec.Formula{Prefix: f.Prefix}
	for clause := range f.Clauses.All() {
		if slices.ContainsFunc(clause, func(lit satspec.Lit) bool { return truth.Get(lit.Var()) == lit }) {
			continue
		}
		for _, lit := range clause {
			if truth.Get(lit.Var()) == 0 {
				rest.Clauses = append(rest.Clauses, lit)
			}
		}
		rest.Clauses = append(rest.Clauses, 0)
	}
	return rest, nil
}
