package recorder

import (
	"os"
	"os/exec"
	"os/signal"
	"syscall"

	"github.com/satspec/satspec/internal/solver/process"
)

// Run runs cmd with this process's input and output, and returns its exit status as a
// shell would. From now on, signals that would end this process go to that one instead,
// so that this one lives to write the files.
func Run(cmd *exec.Cmd) (status int, signalled bool, err error) {
	signals := make(chan os.Signal, 4)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT} {
		if !signal.Ignored(s) {
			signal.Reset(s)
			signal.Notify(signals, s)
		}
	}
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
	if err := cmd.Start(); err != nil {
		return 0, false, err
	}
	go func() {
		for s := range signals {
			if typed := s == os.Interrupt || s == syscall.SIGQUIT; !typed || !process.InForeground() { // or the terminal has sent it too
				_ = cmd.Process.Signal(s) // it may have ended
			}
		}
	}()
	_ = cmd.Wait() // ProcessState has the outcome
	if wait, ok := cmd.ProcessState.Sys().(syscall.WaitStatus); ok && wait.Signaled() {
		return 128 + int(wait.Signal()), true, nil
	}
	return cmd.ProcessState.ExitCode(), false, nil
}
