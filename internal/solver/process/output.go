package process

import (
	"bytes"
	"os"
	"regexp"
	"strings"
	"sync"
)

const (
	keptBytes  = 64 << 10
	shownBytes = 4 << 10
)

// output keeps the end of what a process writes to a pipe.
type output struct {
	pipe *os.File

	mu     sync.Mutex
	text   []byte
	buffer [4 << 10]byte
}

// collect reads the pipe until it ends, or its deadline passes.
func (o *output) collect() {
	if conn, err := o.pipe.SyscallConn(); err == nil {
		for ended := false; !ended && err == nil; {
			err = conn.Read(func(fd uintptr) bool {
				o.mu.Lock()
				defer o.mu.Unlock()
				count := o.read(fd)
				ended = count == 0
				return count >= 0
			})
		}
	}
}

// read takes some of what is in the pipe. It returns how much, which is 0 at the
// pipe's end, and negative if there is nothing now.
func (o *output) read(fd uintptr) int {
	count := readNow(fd, o.buffer[:])
	o.text = append(o.text, o.buffer[:max(count, 0)]...)
	if len(o.text) > 2*keptBytes {
		o.text = append(o.text[:0], o.text[len(o.text)-keptBytes:]...)
	}
	return count
}

// ForgetOutput drops what a living process has written so far, so that the evidence
// of a failure has nothing of earlier calls.
func (p *Process) ForgetOutput() {
	o := &p.output
	o.mu.Lock()
	defer o.mu.Unlock()
	if conn, err := o.pipe.SyscallConn(); err == nil {
		_ = conn.Control(func(fd uintptr) {
			for left := keptBytes / len(o.buffer); left >= 0; left-- {
				if count := o.read(fd); count == 0 {
					return // these are its last words
				} else if count < 0 {
					break
				}
			}
			o.text = o.text[:0]
		})
	}
}

var reportStart = regexp.MustCompile(`(?m)^(==\d+==\s*(ERROR|WARNING): \w+Sanitizer|panic: |fatal error: )`)

// lastOutput waits for the end of the process, and returns the end of its standard
// error. A sanitizer's report or a Go panic is shown from its first line, which
// has the cause.
func (p *Process) lastOutput() string {
	<-p.exited
	text := p.output.text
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
