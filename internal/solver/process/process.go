// Package process runs a solver's process under limits, and says how it ended.
// Neither the process nor its children outlive this one.
package process

import (
	"context"
	"os"
	"os/exec"
	"sync"
	"time"

	"github.com/satspec/satspec/internal/solver/driver"
)

// pollInterval is how often a busy process's memory is read.
const pollInterval = 10 * time.Millisecond

// Process is a running solver.
type Process struct {
	cmd    *exec.Cmd
	group  *group
	stderr tail
	exited chan struct{} // closed when the process has ended and its output is read
	life   time.Duration

	mu      sync.Mutex
	cause   error // why it was killed, if it was
	peak    int64
	sampled time.Time
}

// Start starts cmd, and keeps the end of its standard error.
func Start(cmd *exec.Cmd) (*Process, error) {
	p := &Process{cmd: cmd, exited: make(chan struct{})}
	stderr, stderrEnd, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	cmd.Stderr = stderrEnd
	p.group, err = startInGroup(cmd)
	_ = stderrEnd.Close()
	if err != nil {
		_ = stderr.Close()
		return nil, err
	}
	go p.wait(stderr, time.Now())
	raiseOOMScore(cmd.Process.Pid)
	return p, nil
}

func (p *Process) wait(stderr *os.File, start time.Time) {
	drained := make(chan struct{})
	go func() {
		_, _ = stderr.WriteTo(&p.stderr)
		close(drained)
	}()
	_ = p.cmd.Wait() // State has the outcome
	p.life = time.Since(start)
	p.group.close()
	_ = stderr.SetReadDeadline(time.Now().Add(time.Second)) // a child may have left the group
	<-drained
	_ = stderr.Close()
	close(p.exited)
}

// Exited is closed once the process has ended.
func (p *Process) Exited() <-chan struct{} { return p.exited }

// State waits for the end of the process, and returns how it came, and after how
// long.
func (p *Process) State() (*os.ProcessState, time.Duration) {
	<-p.exited
	return p.cmd.ProcessState, p.life
}

// Kill ends the process. The first cause given is what [Process.Failure] returns.
func (p *Process) Kill(cause error) {
	p.mu.Lock()
	if p.cause == nil {
		p.cause = cause
	}
	p.mu.Unlock()
	_ = p.cmd.Process.Kill() // it may have ended already
}

// Watch kills the process if it passes a limit, or ctx ends, before stop is
// called. Stop returns the peak memory so far, and the cause of such a kill.
func (p *Process) Watch(ctx context.Context, limits driver.Limits) (stop func() (peak int64, cause error)) {
	start := time.Now()
	var mu sync.Mutex // keeps a check from running beside or after stop
	var timer *time.Timer
	stopped := false
	check := func() {
		mu.Lock()
		defer mu.Unlock()
		switch {
		case stopped:
		case ctx.Err() != nil:
			p.Kill(ctx.Err())
		case limits.Time > 0 && time.Since(start) >= limits.Time:
			p.Kill(driver.TimedOut(limits.Time))
		default:
			p.sampleMemory(limits.Memory, 0)
			timer.Reset(pollInterval)
		}
	}
	mu.Lock()
	defer mu.Unlock()
	timer = time.AfterFunc(pollInterval, check)
	return func() (int64, error) {
		mu.Lock()
		defer mu.Unlock()
		stopped = true
		timer.Stop()
		if limits.Time > 0 && time.Since(start) >= limits.Time {
			p.Kill(driver.TimedOut(limits.Time))
		}
		p.sampleMemory(limits.Memory, pollInterval/4)
		p.mu.Lock()
		defer p.mu.Unlock()
		return p.peak, p.cause
	}
}

// sampleMemory reads the peak unless the last reading is newer than age: a
// reading costs as much as a small solve.
func (p *Process) sampleMemory(limit int64, age time.Duration) {
	p.mu.Lock()
	if time.Since(p.sampled) >= age {
		p.peak, p.sampled = max(p.peak, peakMemory(p.cmd.Process.Pid)), time.Now()
	}
	over := limit > 0 && p.peak > limit
	p.mu.Unlock()
	if over {
		p.Kill(outOfMemory(limit))
	}
}
