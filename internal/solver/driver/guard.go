package driver

import (
	"context"
	"fmt"
	"os"
	"runtime/debug"

	"github.com/satspec/satspec"
)

// ownThreads is shared, since a reading costs as much as dozens of small solves.
var ownThreads = WaitMeter{PID: os.Getpid()}

// guard calls a Go solver's code on a goroutine of its own, and turns a panic,
// a runtime.Goexit or a time-out into a *Failure. Go can't stop a goroutine, so
// one that ignores its context is left behind.
func guard[T any](ctx context.Context, limits Limits, call func(context.Context) (T, error)) (T, error) {
	inner, limit := ctx, limits.Time
	var waits ThreadTimes
	if limits.OwnTime {
		waits = ownThreads.Start()
	}
	if limit > 0 {
		var cancel context.CancelFunc
		inner, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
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

	select {
	case out := <-done:
		if inner.Err() == nil {
			return out.value, out.err
		}
	case <-inner.Done():
	}
	var none T
	if ctx.Err() != nil {
		return none, ctx.Err()
	}
	failure := TimedOut(limit)
	failure.Doubtful = limits.OwnTime && (len(waits) == 0 || ownThreads.Wait(waits, limit) > limit*3/4)
	return none, failure
}

func panicked(value any) *Failure {
	message := "the solver ended its goroutine"
	if value != nil {
		message = fmt.Sprint("panic: ", value)
	}
	return &Failure{Fault: satspec.Crash, Message: message, Evidence: string(debug.Stack())}
}
