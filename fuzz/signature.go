package fuzz

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/process"
)

var (
	numbers = regexp.MustCompile(`(-?(0x[0-9a-f]+|\d+)\s*)+`)

	// These find the site of a crash in its evidence.
	sanitizerReport = regexp.MustCompile(`\w+Sanitizer: [\w-]+|runtime error: [a-z ]+`)
	sanitizerFrame  = regexp.MustCompile(`(?m)^\s*#\d+ 0x[0-9a-f]+ in (\S+)`)
	heapDamage      = regexp.MustCompile(`^(\w+\(\): |double free|corrupted )`)
)

// signature tells one fault from another: by its kind and its message without the
// numbers, and a crash also by where it happened. Shrinking keeps the signature,
// so that it does not slide from one bug to another, or to a known one.
func signature(r satspec.Result) string {
	text := fmt.Sprint(r.Known, " ", r.Fault, " ", cmp.Or(r.Culprit, satspec.BlameSolver), " ")
	switch r.Fault {
	case satspec.Timeout, satspec.Memout: // the message has the limit, which may differ
	case satspec.Crash:
		trace, _ := process.SplitEvidence(r.Evidence)
		words, place := crashSite(r)
		return numbers.ReplaceAllString(text+strings.TrimSuffix(r.Message, trace.Where())+" "+words, "#") + place
	default:
		text += r.Message
	}
	return numbers.ReplaceAllString(text, "#")
}

const heapSite = "heap"

// crashSite returns what the solver said of a crash, and the place in its code.
func crashSite(r satspec.Result) (words, place string) {
	trace, stderr := process.SplitEvidence(r.Evidence)
	if frame := sanitizerFrame.FindStringSubmatch(stderr); frame != nil {
		return sanitizerReport.FindString(stderr), frame[1]
	}
	lastWords := stderr[strings.LastIndexByte(stderr, '\n')+1:]
	unasked := strings.Contains(r.Message, "by signal") && !strings.Contains(r.Message, "SIGABRT")
	switch {
	case unasked && trace.InAllocator(), !unasked && heapDamage.MatchString(lastWords): // both depend on what was hit
		return heapSite, ""
	case unasked: // the solver had no time for last words
		return "", trace.Site(1)
	case lastWords == "" && !strings.HasPrefix(r.Message, "panic"): // one function may give up for many callers
		return "", trace.Site(2)
	}
	return lastWords, trace.Site(1)
}

// features is the set of those that a shrunk case still has. Two bugs often give
// one signature, such as "sat for unsat". They count as two if each needs
// something that the other does not.
type features uint16

const (
	hasAssumptions features = 1 << iota // or frames, which most solvers get as assumptions
	hasEarlierAssumptions
	hasEarlierSolve
	hasRepeatedVariable
	hasEmptyClause
	hasInterrupt
	hasUniversal
	hasRepeatedAssumption
	hasSettings

	commonFeatures = hasAssumptions | hasEarlierAssumptions | hasEarlierSolve | hasSettings
)

func (n features) within(other features) bool { return n&^other == 0 }

func featuresOf(steps []satspec.Step) features {
	var n features
	note := func(feature features, has bool) {
		if has {
			n |= feature
		}
	}
	depth := 0
	for i, step := range steps {
		for _, e := range step.Edits {
			depth += map[satspec.Op]int{satspec.OpPush: 1, satspec.OpPop: -1}[e.Op]
			note(hasUniversal, e.Quantifier == satspec.ForAll)
			for clause := range e.Clauses.All() {
				note(hasEmptyClause, len(clause) == 0 && depth == 0)
				note(hasRepeatedVariable, repeatsVariable(clause))
			}
		}
		assumes, earlier := len(step.Assumptions) > 0 || depth > 0, i < len(steps)-1
		note(hasAssumptions, assumes && !earlier)
		note(hasEarlierAssumptions, assumes && earlier)
		note(hasEarlierSolve, earlier)
		note(hasRepeatedAssumption, repeatsVariable(step.Assumptions))
		note(hasSettings, len(step.Settings) > 0)
		note(hasInterrupt, step.Probe.Interrupt > 0)
	}
	return n
}

func repeatsVariable(lits []satspec.Lit) bool {
	for i, l := range lits {
		if slices.Contains(lits[:i], l) || slices.Contains(lits[:i], -l) {
			return true
		}
	}
	return false
}
