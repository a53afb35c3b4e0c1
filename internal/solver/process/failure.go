package process

import (
	"bytes"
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
	stderr := p.Stderr()
	switch cause := cause.(type) { //nolint:errorlint // Kill's causes are never wrapped
	case nil:
	case *driver.Failure:
		return &driver.Failure{Fault: cause.Fault, Message: cause.Message, Evidence: stderr}
	default:
		return cause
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
	reportStart      = regexp.MustCompile(`(?m)^(==\d+==\s*(ERROR|WARNING): \w+Sanitizer|panic: |fatal error: )`)
)

const (
	keptBytes  = 64 << 10
	shownBytes = 4 << 10
)

// Stderr waits for the end of the process, and returns the end of its standard
// error. A sanitizer's report or a Go panic is shown from its first line, which
// has the cause.
func (p *Process) Stderr() string {
	<-p.exited
	text := p.stderr.text
	if at := reportStart.FindIndex(text); at != nil {
		text = text[at[0]:]
		if len(text) > shownBytes {
			text = append(text[:shownBytes:shownBytes], "\n..."...)
		}
	} else if len(text) > shownBytes {
		text = append([]byte("..."), text[len(text)-shownBytes:]...)
	}
	return strings.ToValidUTF8(string(bytes.TrimSpace(text)), "\uFFFD")
}

// tail keeps the end of what is written to it.
type tail struct{ text []byte }

func (t *tail) Write(p []byte) (int, error) {
	t.text = append(t.text, p...)
	if len(t.text) > 2*keptBytes {
		t.text = append(t.text[:0], t.text[len(t.text)-keptBytes:]...)
	}
	return len(p), nil
}
