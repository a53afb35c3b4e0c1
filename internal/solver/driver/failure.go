package driver

import (
	"errors"
	"fmt"
	"time"

	"github.com/satspec/satspec"
)

// Failure is a fault that needs no oracle to be seen.
type Failure struct {
	Fault    satspec.Fault
	Message  string
	Evidence string

	// Doubtful marks a time-out under [Limits.OwnTime] that a busy machine may have
	// caused after all.
	Doubtful bool

	NoStart bool      // it is a time-out as a solver was made
	At      time.Time // when the solver ended, if that was a while before this was made
}

func (f *Failure) Error() string {
	if f.Evidence == "" {
		return f.Message
	}
	return f.Message + "\n" + f.Evidence
}

// Failf returns a Failure without evidence.
func Failf(fault satspec.Fault, format string, args ...any) *Failure {
	return &Failure{Fault: fault, Message: fmt.Sprintf(format, args...)}
}

// TimedOut is the failure of a solver that used up the limit.
func TimedOut(limit time.Duration) *Failure {
	return Failf(satspec.Timeout, "no answer within the time limit of %v", limit.Round(time.Millisecond))
}

// AtStart says of a time-out that it came as a solver was made.
func AtStart(err error) error {
	if failure, ok := errors.AsType[*Failure](err); ok && failure.Fault == satspec.Timeout {
		failure.Message, failure.NoStart = "the solver did not start: "+failure.Message, true
	}
	return err
}

// LongCall is the time after which a call that is interrupted may well have been a hang.
const LongCall = time.Second

// Interruption is a context's error that has ended a long call.
type Interruption struct {
	Cause    error
	Evidence string // where the solver was
}

func (i *Interruption) Error() string { return i.Cause.Error() }

func (i *Interruption) Unwrap() error { return i.Cause }

// Missing is the error of a solver that needs something installed.
type Missing struct {
	What     string
	Packages string // Debian's
}

func (m *Missing) Error() string {
	return fmt.Sprintf("%s is missing; on Debian or Ubuntu: sudo apt-get install %s", m.What, m.Packages)
}
