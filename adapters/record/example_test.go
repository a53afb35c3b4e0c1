package record_test

import (
	"context"
	"fmt"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/adapters/builtin"
	"github.com/satspec/satspec/adapters/record"
)

func ExampleWrap() {
	inner, _ := builtin.Adapter().New()
	solver := record.Wrap(inner)
	solver.Add([]satspec.Lit{1, 2})
	answer, _ := solver.Solve(context.Background(), []satspec.Lit{-1})
	fmt.Println(answer, solver.(satspec.ModelSolver).Value(2))
	// Output: sat 2
}
