package replay_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/adapters/builtin"
	"github.com/satspec/satspec/internal/engine/qbf"
	"github.com/satspec/satspec/internal/replay"
	"github.com/satspec/satspec/internal/replay/answers"
	"github.com/satspec/satspec/internal/testonly/replaytest"
	"github.com/satspec/satspec/oracle"
)

// misreading is a QBF solver that gives every block one quantifier, and shows no witness.
type misreading struct {
	as satspec.Quantifier
	f  satspec.Formula
}

func (m *misreading) AddBlock(int, satspec.Quantifier) {}

func (m *misreading) Bind(_ int, vars []satspec.Var) {
	m.f.Prefix = append(m.f.Prefix, satspec.Block{Quantifier: m.as, Vars: append([]satspec.Var(nil), vars...)})
}

func (m *misreading) Add(clause lits) { m.f.Clauses = append(append(m.f.Clauses, clause...), 0) }

func (m *misreading) Solve(ctx context.Context, _ lits) (satspec.Answer, error) {
	answer, _ := qbf.Solve(ctx, m.f)
	return answer, nil
}

func misreads(as satspec.Quantifier) satspec.Adapter {
	return satspec.Adapter{Name: "misreading", New: func() (satspec.Solver, error) { return &misreading{as: as}, nil }}
}

func TestProofNamesTheCulpritForAQBF(t *testing.T) {
	for _, c := range []struct {
		lines, wrong string
		liar         satspec.Adapter
	}{
		{"block 1 a 1 0; block 2 e 2 0; 1 -2 0; -1 2 0; solve", "unsat", misreads(satspec.ForAll)},
		{"block 1 e 1 0; block 2 a 2 0; 1 -2 0; -1 2 0; solve", "sat", misreads(satspec.Exists)},
	} {
		lying := &replay.Options{Oracle: &oracle.Oracle{Solver: c.liar}}
		for _, r := range [][]satspec.Result{
			replaytest.Expect(t, replaytest.Parse(t, c.lines), c.liar, replaytest.Options(), "wrong-answer"),
			replaytest.Expect(t, replaytest.Parse(t, c.lines), builtin.Adapter(), lying, "oracle:wrong-answer"),
			replaytest.Expect(t, replaytest.Parse(t, c.lines+" expect "+c.wrong), builtin.Adapter(), replaytest.Options(), "expectation:wrong-answer"),
		} {
			if !strings.Contains(r[0].Evidence, "proof was checked") {
				t.Errorf("%+v", r[0])
			}
		}
		if r := replaytest.Expect(t, replaytest.Parse(t, c.lines), c.liar, lying, "pass")[0]; r.Check != satspec.CrossChecked {
			t.Errorf("an oracle's word counts as %q", r.Check)
		}
	}
}

// The oracle is right about the formula, and wrong about what the witness leaves of it.
func TestProofBeatsAnOraclesWordOnAWitness(t *testing.T) {
	readings := []satspec.Quantifier{satspec.Exists, satspec.ForAll}
	fickle := satspec.Adapter{Name: "fickle", New: func() (satspec.Solver, error) {
		as := readings[0]
		readings = readings[min(1, len(readings)-1):]
		return &misreading{as: as}, nil
	}}
	sequence := replaytest.Parse(t, "block 1 e 1 0; block 2 a 2 0; block 3 e 3 0; 1 2 0; 2 3 0; solve")
	r := replaytest.Expect(t, sequence, builtin.Adapter(), &replay.Options{Oracle: &oracle.Oracle{Solver: fickle}}, "oracle:wrong-answer")[0]
	if !strings.Contains(r.Message, "witness") {
		t.Error(r.Message)
	}
}

func TestProvedQBFAnswersOfEarlierRuns(t *testing.T) {
	opt := replaytest.Options()
	opt.Answers = answers.Open(t.TempDir(), 100)
	// Variable 100 lets the pigeons off. The copies of 101 give the search some work.
	lines, copies := "block 1 e 100 0; block 2 a 101 0; block 3 e", ""
	for v := 1; v <= 42; v++ {
		lines += fmt.Sprint(" ", v)
	}
	for v := 200; v < 500; v++ {
		lines += fmt.Sprint(" ", v)
		copies += fmt.Sprintf("101 -%d 0; -101 %d 0;", v, v)
	}
	lines += " 0;" + copies + pigeons(6) + "solve; solve assume -100 0"
	for _, cached := range []bool{false, true} {
		for _, r := range replaytest.Expect(t, replaytest.Parse(t, lines), builtin.Adapter(), opt, "pass pass") {
			if r.Cached != cached || r.Check != satspec.ByProof {
				t.Errorf("%+v", r)
			}
		}
		opt.OracleTimeout = 1 // so the witness too must come from the cache
	}
}

func TestEveryQBFOfTheCorpusIsProved(t *testing.T) {
	proved := map[satspec.Answer]int{}
	for _, r := range replaytest.Results(t, builtin.Adapter(), 0) {
		if r.Check == satspec.ByProof {
			proved[r.Answer] += r.Coverage.QBF
		} else if r.Coverage.QBF > 0 && r.Check != satspec.ByModel { // a prefix may have lost its universal blocks
			t.Errorf("%+v", r)
		}
	}
	if proved[satspec.Sat] == 0 || proved[satspec.Unsat] == 0 {
		t.Errorf("the corpus lacks true or false QBFs: %v", proved)
	}
}
