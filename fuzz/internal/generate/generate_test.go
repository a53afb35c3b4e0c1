package generate

import (
	"fmt"
	"slices"
	"testing"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/formula/standing"
	"github.com/satspec/satspec/internal/solver/call"
	"github.com/satspec/satspec/internal/solver/session"
)

// calls plays a case, checks that it is legal and keeps to its shape, and returns
// its clauses and solves.
func calls(t *testing.T, c Case) (lines []string) {
	var state standing.State
	var steps []satspec.Step
	ended := false
	c.Play(func(step satspec.Step, last bool) (Reply, bool) {
		if err := state.Advance(step); err != nil || ended {
			t.Fatalf("step %d: ended %v, error %v", len(steps)+1, ended, err)
		}
		for _, e := range step.Edits {
			for clause := range e.Clauses.All() {
				lines = append(lines, fmt.Sprint(clause))
			}
		}
		steps, ended, lines = append(steps, step), last, append(lines, fmt.Sprint("solve", step.Assumptions))
		return Reply{Answer: satspec.Answer(1 + len(steps)%3/2)}, true
	})
	if shape := session.ShapeOf(steps); !ended || shape.Top > c.Top || shape.Quantified && !c.Quantified {
		t.Fatalf("ended %v with the shape %+v, declared as %+v", ended, shape, c.Shape)
	}
	return lines
}

func TestRandomCasesAreLegal(t *testing.T) {
	for n := range uint64(1000) {
		calls(t, Random(1, n, Options{QBF: true, Offers: call.Offered}))
	}
}

func FuzzAnyBytesAreLegal(f *testing.F) {
	for n := range 50 {
		f.Add(SeedBytes(n), n%2 == 0)
	}
	f.Fuzz(func(t *testing.T, data []byte, qbf bool) {
		calls(t, FromBytes(data, Options{QBF: qbf, Offers: call.Offered}))
	})
}

func TestOneByteChangesFewCalls(t *testing.T) {
	data := SeedBytes(7)
	before := calls(t, FromBytes(data, Options{}))
	for i := range data {
		after := calls(t, FromBytes(slices.Delete(slices.Clone(data), i, i+1), Options{}))
		if kept := slices.DeleteFunc(slices.Clone(before), func(line string) bool { return !slices.Contains(after, line) }); len(kept) < len(before)*4/5 {
			t.Errorf("without byte %d, only %d of %d calls stay", i, len(kept), len(before))
		}
	}
}
