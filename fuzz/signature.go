package fuzz

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/satspec/satspec"
)

var (
	numbers = regexp.MustCompile(`(-?(0x[0-9a-f]+|\d+)\s*)+`)

	// These find the site of a crash in its evidence.
	sanitizerReport = regexp.MustCompile(`\w+Sanitizer: [\w-]+|runtime error: [a-z ]+`)
	sanitizerFrame  = regexp.MustCompile(`(?m)^\s*#\d+ 0x[0-9a-f]+ in (\S+)`)
	heapDamage      = regexp.MustCompile(`^(\w+\(\): |double free|corrupted )`)
	goFrame         = regexp.MustCompile(`(?m)^(?:panic\(|goroutine \d+ \[running\]:).*\n(?:(?:\t|runtime[./]|panic\().*\n)*(.*)\(`)
)

// signature tells one fault from another: by its kind and its message without the
// numbers, and a crash also by where it happened. Shrinking keeps the signature,
// so that it does not slide from one bug to another, or to a known one.
func signature(r satspec.Result) string {
	text := fmt.Sprint(r.Known, " ", r.Fault, " ", cmp.Or(r.Culprit, satspec.BlameSolver), " ")
	switch r.Fault {
	case satspec.Timeout, satspec.Memout: // the message has the limit, which may differ
	case satspec.Crash:
		text += r.Message + " " + crashSite(r)
	default:
		text += r.Message
	}
	return numbers.ReplaceAllString(text, "#")
}

const heapSite = "heap"

func crashSite(r satspec.Result) string {
	if frame := sanitizerFrame.FindStringSubmatch(r.Evidence); frame != nil {
		return sanitizerReport.FindString(r.Evidence) + " " + frame[1]
	}
	if frames := goFrame.FindAllStringSubmatch(r.Evidence, -1); frames != nil {
		return frames[len(frames)-1][1]
	}
	if strings.Contains(r.Message, "signal") && !strings.Contains(r.Message, "SIGABRT") {
		return "" // the solver had no time for last words
	}
	lastWords := r.Evidence[strings.LastIndexByte(r.Evidence, '\n')+1:]
	if heapDamage.MatchString(lastWords) { // the C library's words depend on what was hit
		return heapSite
	}
	return lastWords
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
