package main

import (
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"
)

// status is a line on a terminal that shows how far a job is. Where standard
// error is no terminal, it shows nothing.
type status struct {
	terminal *os.File
	start    time.Time

	mu    sync.Mutex
	text  string
	timer *time.Timer // nil once stopped
}

const redrawInterval = 200 * time.Millisecond

func startStatus(cmd *cobra.Command) *status {
	s := &status{start: time.Now()}
	if file, ok := cmd.ErrOrStderr().(*os.File); ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.terminal, s.timer = file, time.AfterFunc(0, s.draw)
	}
	return s
}

func (s *status) shown() bool { return s.terminal != nil }

func (s *status) setf(format string, args ...any) {
	if s.shown() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.text = fmt.Sprintf(format, args...)
	}
}

func (s *status) draw() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.timer == nil {
		return
	}
	width, _, err := term.GetSize(int(s.terminal.Fd()))
	if err != nil || width < 2 {
		width = 80
	}
	line := fmt.Sprintf("%v  %s", time.Since(s.start).Round(time.Second), s.text)
	_, _ = fmt.Fprintf(s.terminal, "\r%.*s\x1b[K", width-1, line)
	s.timer.Reset(redrawInterval)
}

// println prints a line that stays, above the status.
func (s *status) println(cmd *cobra.Command, line string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.shown() {
		_, _ = fmt.Fprint(s.terminal, "\r\x1b[K")
	}
	cmd.PrintErrln(visible(line))
}

// stop clears the line.
func (s *status) stop() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.timer != nil {
		_, _ = fmt.Fprint(s.terminal, "\r\x1b[K")
	}
	s.timer = nil
}
