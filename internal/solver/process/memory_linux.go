package process

import (
	"bytes"
	"fmt"
	"os"
	"strconv"
)

// MeasuresMemory reports whether memory is measured, and so can be limited.
const MeasuresMemory = true

// peakMemory returns the peak resident memory of a process and its children, or
// 0 if it is gone. Resident memory is the measure because sanitizers and Go
// reserve far more address space than they use.
func peakMemory(pid int) int64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	_, rest, _ := bytes.Cut(status, []byte("VmHWM:"))
	number, _, _ := bytes.Cut(rest, []byte("kB"))
	kilobytes, _ := strconv.ParseInt(string(bytes.TrimSpace(number)), 10, 64)
	peak := kilobytes << 10

	threads, _ := os.ReadDir(fmt.Sprintf("/proc/%d/task", pid))
	for _, thread := range threads {
		children, _ := os.ReadFile(fmt.Sprintf("/proc/%d/task/%s/children", pid, thread.Name()))
		for field := range bytes.FieldsSeq(children) {
			if child, err := strconv.Atoi(string(field)); err == nil {
				peak += peakMemory(child)
			}
		}
	}
	return peak
}

// raiseOOMScore makes the kernel kill the solver first if the machine runs out
// of memory below the limit, so that the run lives to report it.
func raiseOOMScore(pid int) {
	_ = os.WriteFile(fmt.Sprintf("/proc/%d/oom_score_adj", pid), []byte("1000"), 0)
}
