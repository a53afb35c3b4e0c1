package suite_test

import (
	"fmt"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/adapters/builtin"
	"github.com/satspec/satspec/internal/testonly/faulty"
	"github.com/satspec/satspec/suite"
)

func TestMatchers(t *testing.T) {
	g := NewWithT(t)
	formula := [][]satspec.Lit{{1, 2}, {-1}}
	g.Expect(formula).To(suite.BeSatisfiable())
	g.Expect(formula).NotTo(suite.BeUnsatisfiable())
	g.Expect(satspec.Clauses{1, 2, 0, -1, 0}).To(suite.BeUnsatisfiable(-2))
	g.Expect(satspec.Unsat).NotTo(suite.BeSatisfiable())
	g.Expect([]satspec.Lit{-1, 2}).To(suite.BeModelOf(formula))
	g.Expect([]satspec.Lit{-1}).NotTo(suite.BeModelOf(formula))

	solver, err := builtin.Adapter().New()
	g.Expect(err).NotTo(HaveOccurred())
	solver.Add([]satspec.Lit{1, 2})
	g.Expect(solver).To(suite.BeSatisfiable(-1))
	g.Expect(solver).To(suite.BeModelOf(formula, 2))

	leaking, _ := faulty.Named("leaking-assumptions")
	agree := suite.AgreeWithOracleOn("builtin/leaking-assumptions")
	g.Expect(builtin.Adapter()).To(agree)
	g.Expect(leaking).NotTo(agree)
	g.Expect(agree.FailureMessage(leaking)).To(ContainSubstring("solver leaking-assumptions: wrong-answer"))
}

// An error fails a matcher and its negation alike.
func TestMatchersRefuseWhatTheyCannotCheck(t *testing.T) {
	satOnly, _ := faulty.Named("flips-answers")
	for name, c := range map[string]struct {
		matcher OmegaMatcher
		actual  any
	}{
		"unknown":      {suite.BeSatisfiable(), satspec.Unknown},
		"no formula":   {suite.BeUnsatisfiable(), "1 2 0"},
		"open clause":  {suite.BeSatisfiable(), satspec.Clauses{1, 0, -1}},
		"no model":     {suite.BeModelOf(satspec.Clauses{}), 1},
		"missing file": {suite.AgreeWithOracleOn("missing"), builtin.Adapter()},
		"all skipped":  {suite.AgreeWithOracleOn("builtin/qbf-reset"), satOnly},
	} {
		if ok, err := c.matcher.Match(c.actual); ok || err == nil {
			t.Errorf("%s: %v, %v", name, ok, err)
		}
	}
}

func ExampleBeUnsatisfiable() {
	formula := [][]satspec.Lit{{1, 2}, {-1}}
	matcher := suite.BeUnsatisfiable() // as in Expect(formula).To(suite.BeUnsatisfiable())
	if ok, _ := matcher.Match(formula); !ok {
		fmt.Println(matcher.FailureMessage(formula))
	}
	// Output:
	// Expected the formula to be unsatisfiable, but:
	// it is sat, with the model [-1 2]
}

func ExampleRun() {
	_ = func(t *testing.T) { // func TestSolver(t *testing.T)
		suite.Run(t, suite.Config{Solvers: []satspec.Adapter{builtin.Adapter()}, Files: []string{"testdata"}, JUnit: "report.xml"})
	}
}

func ExampleDescribe() {
	var _ = suite.Describe(suite.Config{Solvers: []satspec.Adapter{builtin.Adapter()}})
}
