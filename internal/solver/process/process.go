// Package process runs a solver's process under limits, and says how it ended.
// Neither the process nor its children outlive this one.
package process

import (
	"os"
	"os/exec"
	"sync"
	"time"

	"github.com/satspec/satspec/internal/solver/driver"
)

// Process is a running solver.
type Process struct {
	Meter driver.WaitMeter

	cmd    *exec.Cmd
	group  *group
	output output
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
	p.Meter.PID, p.output.pipe = cmd.Process.Pid, stderr
	go p.wait(stderr, time.Now())
	raiseOOMScore(cmd.Process.Pid)
	return p, nil
}

func (p *Process) wait(stderr *os.File, start time.Time) {
	drained := make(chan struct{})
	go func() {
		p.output.collect()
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
