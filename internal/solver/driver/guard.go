package driver

import (
	"context"
	"fmt"
	"os"
	"runtime/debug"
	"time"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/backtrace"
)

// ownThreads is shared, since a reading costs as much as dozens of small solves.
var ownThreads = WaitMeter{PID: os.Getpid()}

// A solver that heeds its context is gone once the limit is reached, so its stack is read
// so much earlier.
const traceLead = 50 * time.Millisecond

const guardName = "driver.guard"

// guard calls a Go solver's code on a goroutine of its own, and turns a panic,
// a runtime.Goexit or a time-out into a *Failure. Go can't stop a goroutine, so
// one that ignores its context is left behind.
func guard[T any](ctx context.Context, limits Limits, call func(context.Context) (T, error)) (T, error) {
	inner, limit, start := ctx, limits.Time, time.Now()
	var waits ThreadTimes
	if limits.OwnTime {
		waits = ownThreads.Start()
	}
	var nearLimit <-chan time.Time
	if limit > 0 {
		var cancel context.CancelFunc
		inner, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
		timer := time.NewTimer(limit - min(limit/4, traceLead))
		defer timer.Stop()
		nearLimit = timer.C
	}
	type outcome struct {
		value T
		err   error
	}
	done := make(chan outcome, 1)
	go func() {
		var out outcome
		returned := false
		defer func() {
			if !returned {
				out.err = panicked(recover())
			}
			done <- out
		}()
		out.value, out.err = call(inner)
		returned = true
	}()

	var trace backtrace.Trace
	for waiting := true; waiting; {
		select {
		case out := <-done:
			if inner.Err() == nil {
				return out.value, out.err
			}
			waiting = false
		case <-inner.Done():
			waiting = false
		case <-nearLimit:
			trace = backtrace.OfChild(guardName, true)
		}
	}
	var none T
	if ctx.Err() != nil && time.Since(start) > LongCall {
		return none, &Interruption{ctx.Err(), backtrace.OfChild(guardName, true).String()}
	} else if ctx.Err() != nil {
		return none, ctx.Err()
	}
	failure := TimedOut(limit)
	failure.Evidence = trace.String()
	failure.Doubtful = limits.OwnTime && (len(waits) == 0 || ownThreads.Wait(waits, limit) > limit*3/4)
	return none, failure
}

func panicked(value any) *Failure {
	message := "the solver ended its goroutine"
	if value != nil {
		message = fmt.Sprint("panic: ", value)
	}
	return &Failure{Fault: satspec.Crash, Message: message, Evidence: backtrace.OfGoroutine(string(debug.Stack())).String()}
}

// Running returns where the Go solver of a worker is.
func Running() backtrace.Trace { return backtrace.OfChild(guardName, false) }
