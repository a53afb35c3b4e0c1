package oracle

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/engine/certificate"
	"github.com/satspec/satspec/internal/engine/qbf"
	"github.com/satspec/satspec/internal/testonly/brute"
)

// unequal is false, and true once its first block comes last.
func unequal(n satspec.Lit, swapped bool) satspec.Formula {
	f := brute.Equality(n)
	for x := satspec.Var(1); swapped && x <= n.Var(); x++ {
		f.Prefix[1].Vars = append(f.Prefix[1].Vars, x)
	}
	return f
}

func TestQBFAnswersAreProved(t *testing.T) {
	for swapped, want := range map[bool]satspec.Answer{false: satspec.Unsat, true: satspec.Sat} {
		f := unequal(4, swapped)
		if d, err := (Oracle{}).Decide(t.Context(), f, nil); d.Answer != want || d.Basis != satspec.ByProof {
			t.Errorf("%v, %v", d, err)
		}
		d, c, err := Oracle{}.Certify(t.Context(), f, nil)
		if d.Answer != want || d.Basis != satspec.ByProof {
			t.Fatalf("%v, %v", d, err)
		}
		var aiger strings.Builder
		if err := errors.Join(c.WriteAIGER(&aiger), brute.CheckFunctions(f, want, aiger.String())); err != nil {
			t.Error(err)
		}
	}
}

// Such an engine ignores the order of the blocks.
func TestForgedCertificateIsTheOraclesFault(t *testing.T) {
	for _, swapped := range []bool{false, true} {
		found := qbf.Decide(t.Context(), unequal(4, swapped), qbf.Both)
		d, err := prove(t.Context(), found, certificate.NewChecker(unequal(4, !swapped), found.Answer, false))
		if !errors.Is(err, ErrAtFault) || d.Answer != satspec.Unknown {
			t.Errorf("%v, %v", d, err)
		}
	}
}

// ending is a context whose end the test sets.
type ending struct {
	context.Context
	err error
}

func (c *ending) Err() error { return c.err }

func TestUnfinishedProof(t *testing.T) {
	for end, want := range map[error]satspec.Basis{context.DeadlineExceeded: satspec.CrossChecked, context.Canceled: ""} {
		ctx, f := &ending{Context: t.Context()}, brute.Equality(9)
		found := qbf.Decide(ctx, f, qbf.Abstraction)
		ctx.err = end
		if d, err := prove(ctx, found, certificate.NewChecker(f, found.Answer, false)); d.Basis != want || errors.Is(err, end) != (want == "") {
			t.Errorf("%v: %v, %v", end, d, err)
		}
	}
}

func TestNoRoomForAProof(t *testing.T) {
	d, c, err := Oracle{MemoryBytes: 8 << 20}.Certify(t.Context(), brute.Equality(12), nil)
	if d.Answer != satspec.Unsat || d.Basis != satspec.CrossChecked || c != nil {
		t.Errorf("%v, %v, %v", d, c, err)
	}
}
