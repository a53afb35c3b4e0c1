package process

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/backtrace"
	"github.com/satspec/satspec/internal/solver/driver"
)

// Failure waits for a process that should not have ended, and says why it did:
// with a *driver.Failure, or the error of the context that ended it.
func (p *Process) Failure() error {
	state, _ := p.State()
	p.mu.Lock()
	cause := p.cause
	p.mu.Unlock()
	failure, limited := cause.(*driver.Failure) //nolint:errorlint // Kill's causes are never wrapped
	_, interrupted := errors.AsType[*driver.Interruption](cause)
	if cause != nil && !limited && !interrupted {
		return cause
	}
	trace, stderr := backtrace.Extract(string(p.stderr.text), p.cmd.Path)
	summary, stdout := sanitizerSummary.FindStringSubmatch(stderr), lastLines(string(p.stdout.text))
	stderr = lastWords(stderr)
	switch words := contractBroken.FindStringSubmatch(stderr); {
	case interrupted:
		return &driver.Interruption{Cause: errors.Unwrap(cause), Evidence: evidence(trace, stdout, stderr)}
	case limited:
		failure = &driver.Failure{Fault: failure.Fault, Message: failure.Message, Doubtful: failure.Doubtful}
	case words != nil:
		failure, stderr = driver.Failf(satspec.Contract, "%s", words[1]), strings.TrimSpace(strings.Replace(stderr, words[0], "", 1))
	case allocationFailed.MatchString(stderr):
		failure = driver.Failf(satspec.Memout, "an allocation failed, and %s", ending(state))
	case summary != nil:
		failure = driver.Failf(satspec.Crash, "%s, after %s%s", ending(state), summary[1], summary[2])
	default:
		failure = driver.Failf(satspec.Crash, "%s%s", ending(state), trace.Where())
	}
	failure.At, failure.Evidence = p.ended, evidence(trace, stdout, stderr)
	return failure
}

func ending(state *os.ProcessState) string {
	if signal := signalOf(state); signal != "" {
		return "the solver was ended by signal " + signal
	}
	return fmt.Sprintf("the solver exited with status %d", state.ExitCode())
}

const stdoutHeading = "last on standard output:"

// evidence has the solver's last words first, since they often are the cause.
func evidence(trace backtrace.Trace, stdout, stderr string) string {
	parts := []string{stderr, trace.String()}
	if stdout != "" {
		parts = append(parts, stdoutHeading+"\n  "+strings.ReplaceAll(stdout, "\n", "\n  "))
	}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "\n")
}

// SplitEvidence returns the trace and the standard error in the evidence of a failure.
func SplitEvidence(evidence string) (trace backtrace.Trace, stderr string) {
	evidence, _, _ = strings.Cut(evidence, stdoutHeading+"\n")
	trace, stderr = backtrace.Cut(evidence)
	return trace, strings.TrimSpace(stderr)
}

func outOfMemory(limit int64) *driver.Failure {
	return driver.Failf(satspec.Memout, "the solver passed the memory limit of %s", humanize.IBytes(uint64(limit)))
}

var (
	allocationFailed = regexp.MustCompile(`(?i)std::bad_alloc|OutOfMemoryException|out of memory|could not allocate memory`)

	sanitizerSummary = regexp.MustCompile(`(?m)^SUMMARY: (\w+Sanitizer: [\w-]+).*?( in [^(\n]*)?(?:\(.*)?$`)

	// contractBroken matches the last words of a worker that has seen its solver
	// break the contract.
	contractBroken = regexp.MustCompile(`(?m)satspec worker: contract: (.*)$`)
)
