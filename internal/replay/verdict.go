package replay

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/driver"
	"github.com/satspec/satspec/oracle"
)

func fault(kind satspec.Fault, message, evidence string) satspec.Result {
	return satspec.Result{Verdict: satspec.Fail, Fault: kind, Culprit: satspec.BlameSolver, Message: message, Evidence: evidence}
}

func failed(f *driver.Failure) satspec.Result { return fault(f.Fault, f.Message, f.Evidence) }

func wrongAnswer(d oracle.Decision) satspec.Result {
	return fault(satspec.WrongAnswer, fmt.Sprintf("the solver says %s, but the formula is %s", opposite(d.Answer), d.Answer), evidence(d))
}

// wrongParty is the failure of an oracle or an expectation that d refutes.
func wrongParty(culprit satspec.Culprit, said satspec.Answer, d oracle.Decision) satspec.Result {
	r := fault(satspec.WrongAnswer, fmt.Sprintf("the %s says %s, but the formula is %s, as the solver says", culprit, said, d.Answer), evidence(d))
	r.Culprit = culprit
	return r
}

// unchecked is the verdict where the oracle has no answer on what.
func unchecked(what string, err error) satspec.Result {
	cause, evidence, _ := strings.Cut(err.Error(), "\n")
	r := satspec.Result{Verdict: satspec.Unchecked, Message: what + " is not checked: " + cause, Evidence: evidence}
	if errors.Is(err, oracle.ErrAtFault) {
		r.Culprit = satspec.BlameOracle
	}
	return r
}

func skipped(reason string) satspec.Result {
	return satspec.Result{Verdict: satspec.Skipped, Message: reason}
}

// evidence says why d is to be believed.
func evidence(d oracle.Decision) string {
	switch d.Basis {
	case satspec.ByModel:
		return "this model satisfies every clause and assumption: " + list(d.Model)
	case satspec.ByProof:
		return "the oracle refuted the formula from scratch, and its proof was checked"
	case satspec.Expected:
		return "the file expects that; no oracle was asked"
	}
	return "the oracle decided the formula from scratch; its answer comes with no proof"
}

// shownLiterals is the most literals in one piece of evidence.
const shownLiterals = 60

// excerpt copies enough of lits for list.
func excerpt(lits []satspec.Lit) []satspec.Lit {
	return slices.Clone(lits[:min(len(lits), shownLiterals+1)])
}

func list(lits []satspec.Lit) string {
	if len(lits) > shownLiterals {
		return strings.TrimSuffix(fmt.Sprint(lits[:shownLiterals]), "]") + " ...]"
	}
	return fmt.Sprint(lits)
}

// describe says what a core calls unsatisfiable.
func describe(core *driver.Core) string {
	if len(core.Without) == 0 {
		return "under " + list(core.Assumptions)
	}
	return fmt.Sprintf("under %s, without the open frames %v", list(core.Assumptions), core.Without)
}
