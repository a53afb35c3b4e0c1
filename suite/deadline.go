package suite

import (
	"context"
	"flag"
	"fmt"
	"strings"
	"time"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/replay"
	"github.com/satspec/satspec/internal/solver/failure"
	"github.com/satspec/satspec/reports"
)

// Of go test's own time limit, a quarter is kept back to write the reports, but no more than this.
const reportTime = 6 * time.Second

// started is just before go test starts its clock.
var started = time.Now()

// deadline has the moments at which a job gives way to go test's -timeout. The zero deadline never comes.
type deadline struct {
	limit time.Duration

	solver   time.Time // a solve is ended, and tells where it was
	checks   time.Time // all else is
	lastCall time.Time // the reports are written, whatever is running
}

// newDeadline takes the end of a test, if that is known. Ginkgo does not tell it to a container.
func newDeadline(end time.Time) deadline {
	timeout := flag.Lookup("test.timeout")
	if timeout == nil {
		return deadline{}
	}
	limit, _ := time.ParseDuration(timeout.Value.String()) // it is one
	if limit <= 0 {
		return deadline{}
	} else if end.IsZero() {
		end = started.Add(limit)
	}
	kept := min(limit/4, reportTime)
	return deadline{limit, end.Add(-kept), end.Add(-kept * 3 / 4), end.Add(-kept / 3)}
}

func (d deadline) leaves(t time.Duration) bool { return d.limit == 0 || time.Until(d.solver) > t }

func (d deadline) passed() bool { return !d.leaves(0) }

func (d deadline) bound(ctx context.Context) (context.Context, context.CancelFunc) {
	if d.limit == 0 {
		return ctx, func() {}
	}
	return context.WithDeadline(ctx, d.checks)
}

func (d deadline) String() string {
	return fmt.Sprintf("go test's -timeout of %v is running out, and the run stops here", d.limit)
}

// step solves and checks step n. Late says that the result is that of the deadline.
func (j *job) step(ctx context.Context, r *replay.Replay, in *replay.Input, solver string, n int) (result satspec.Result, late bool, err error) {
	if late = j.deadline.passed(); !late {
		ctx, cancel := j.deadline.bound(ctx)
		defer cancel()
		result, err = r.Step(ctx, n)
		late = j.deadline.passed() && (err != nil || result.Fault == satspec.Timeout)
	}
	if late {
		if f := r.Failure(); result.Fault == satspec.Timeout && f.Stage == failure.Starting {
			result.Evidence = strings.TrimSpace("the solver was still being made\n" + result.Evidence)
		}
		result, err = satspec.Result{
			File: in.Name, Solver: solver, Step: n, Name: in.StepNames[n-1], Verdict: satspec.Unchecked,
			Message: j.deadline.String(), Evidence: result.Evidence, SolveSeconds: result.SolveSeconds,
		}, nil
	}
	if err == nil {
		j.keep(result)
	}
	return result, late, err
}

// keep notes a result for the last call.
func (j *job) keep(result satspec.Result) {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if j.lastCall != nil {
		j.sofar = append(j.sofar, result)
	}
}

// watch has the reports written even if go test ends in code that is not ours, such as the user's own specs.
func (j *job) watch() {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if j.deadline.limit == 0 || j.config.JUnit == "" && j.config.JSON == "" {
		return
	}
	j.lastCall = time.AfterFunc(time.Until(j.deadline.lastCall), func() {
		j.mutex.Lock()
		defer j.mutex.Unlock()
		if j.lastCall != nil {
			report := j.report(j.sofar, false)
			_, _ = write(j.config.JSON, report, reports.WriteJSON), write(j.config.JUnit, report, reports.WriteJUnit) // go test is about to fail anyway
		}
	})
}

func (j *job) stopWatching() {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if j.lastCall != nil {
		j.lastCall.Stop()
	}
	j.lastCall, j.sofar = nil, nil
}
