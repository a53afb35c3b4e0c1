package process

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/driver"
)

// Failure waits for a process that should not have ended, and says why it did:
// with a *driver.Failure, or the error of the context that ended it.
func (p *Process) Failure() error {
	state, _ := p.State()
	p.mu.Lock()
	cause := p.cause
	p.mu.Unlock()
	stderr := p.lastOutput()
	switch cause := cause.(type) { //nolint:errorlint // Kill's causes are never wrapped
	case nil:
	case *driver.Failure:
		return &driver.Failure{Fault: cause.Fault, Message: cause.Message, Evidence: stderr, Doubtful: cause.Doubtful}
	default:
		return cause
	}
	if words := contractBroken.FindStringSubmatch(stderr); words != nil {
		return &driver.Failure{Fault: satspec.Contract, Message: words[1], Evidence: strings.TrimSpace(strings.Replace(stderr, words[0], "", 1))}
	}
	failure := &driver.Failure{Fault: satspec.Crash, Evidence: stderr}
	if signal := signalOf(state); signal != "" {
		failure.Message = "the solver was ended by signal " + signal
	} else {
		failure.Message = fmt.Sprintf("the solver exited with status %d", state.ExitCode())
	}
	if allocationFailed.MatchString(stderr) {
		failure.Fault, failure.Message = satspec.Memout, "an allocation failed, and "+failure.Message
	}
	return failure
}

func outOfMemory(limit int64) *driver.Failure {
	return driver.Failf(satspec.Memout, "the solver passed the memory limit of %s", humanize.IBytes(uint64(limit)))
}

var (
	allocationFailed = regexp.MustCompile(`(?i)std::bad_alloc|OutOfMemoryException|out of memory|could not allocate memory`)

	// contractBroken matches the last words of a worker that has seen its solver
	// break the contract.
	contractBroken = regexp.MustCompile(`(?m)satspec worker: contract: (.*)$`)
)
