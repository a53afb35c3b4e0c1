package process

import (
	"context"
	"sync"
	"time"

	"github.com/satspec/satspec/internal/solver/driver"
)

const (
	// pollInterval is how often a busy process's memory and state are read.
	pollInterval = 10 * time.Millisecond

	// A poll that comes longer than pauseTime after the last shows that this
	// process, or the whole machine, was paused.
	pauseTime = 20 * pollInterval

	// maxStretch is how many times its limit a solver that is kept from running
	// may take by the clock.
	maxStretch = 5
)

// watch holds one call of a solver to its limits.
type watch struct {
	process *Process
	limits  driver.Limits

	mu            sync.Mutex // keeps a poll from running beside or after stop
	timer         *time.Timer
	stopped       bool
	start, polled time.Time
	waits         driver.ThreadTimes // at the first poll
	paused, held  time.Duration
}

// Watch kills the process if it passes a limit, or ctx ends, before stop is
// called. Stop returns the peak memory so far, and the cause of such a kill.
func (p *Process) Watch(ctx context.Context, limits driver.Limits) (stop func() (peak int64, cause error)) {
	w := &watch{process: p, limits: limits, start: time.Now()}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.polled, w.timer = w.start, time.AfterFunc(pollInterval, func() { w.poll(ctx) })
	return w.stop
}

func (w *watch) poll(ctx context.Context) {
	w.mu.Lock()
	defer w.mu.Unlock()
	switch {
	case w.stopped:
	case ctx.Err() != nil && time.Since(w.start) > driver.LongCall:
		w.process.halt(&driver.Interruption{Cause: ctx.Err()})
	case ctx.Err() != nil:
		w.process.Kill(ctx.Err())
	case !w.killIfLate():
		w.process.sampleMemory(w.limits.Memory, 0)
		w.timer.Reset(pollInterval)
	}
}

func (w *watch) stop() (int64, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.stopped = true
	w.timer.Stop()
	if !w.limits.OwnTime {
		w.killIfLate()
	}
	p := w.process
	p.sampleMemory(w.limits.Memory, pollInterval/2)
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.peak, p.cause
}

func (w *watch) killIfLate() bool {
	limit, elapsed := w.limits.Time, time.Since(w.start)-w.limits.Slack
	lost := w.lostTime(elapsed)
	if limit == 0 || elapsed-lost < limit && elapsed-w.paused < maxStretch*limit {
		return false
	}
	failure := driver.TimedOut(limit)
	failure.Doubtful = w.limits.OwnTime && (len(w.waits) == 0 || elapsed-lost < limit)
	w.process.halt(failure)
	return true
}

// lostTime returns, under OwnTime, how long the solver has been kept from running:
// by busy cores, by the disk, by a stop signal or by a pause of the whole machine.
func (w *watch) lostTime(elapsed time.Duration) time.Duration {
	if !w.limits.OwnTime {
		return 0
	}
	if w.waits == nil {
		w.waits = w.process.Meter.Start()
	}
	gap := time.Since(w.polled)
	if w.polled = w.polled.Add(gap); gap > pauseTime {
		w.paused += gap
	} else if isHeld(w.process.cmd.Process.Pid) {
		w.held += gap
	}
	if elapsed < w.limits.Time {
		return 0
	}
	return w.paused + w.held + w.process.Meter.Wait(w.waits, elapsed)
}

// sampleMemory reads the peak unless the last reading is newer than age: a
// reading costs as much as a small solve.
func (p *Process) sampleMemory(limit int64, age time.Duration) {
	p.mu.Lock()
	if time.Since(p.sampled) >= age {
		p.peak, p.sampled = peakMemory(p.cmd.Process.Pid, p.peak), time.Now()
	}
	over := limit > 0 && p.peak > limit
	p.mu.Unlock()
	if over {
		p.halt(outOfMemory(limit))
	}
}
