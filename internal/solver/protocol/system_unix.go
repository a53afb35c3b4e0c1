//go:build unix

package protocol

import (
	"syscall"
	"time"
)

// resources returns what this process has used.
func resources() (cpu time.Duration, pageFaults int64) {
	var usage syscall.Rusage
	if syscall.Getrusage(syscall.RUSAGE_SELF, &usage) != nil {
		return 0, 0
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()), int64(usage.Minflt) //nolint:unconvert // it is 32 bits on some systems
}

// mapShared returns a worker's view of the shared file, or nil if it has none.
func mapShared() []byte {
	memory, _ := syscall.Mmap(sharedFD, 0, sharedBytes, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_SHARED)
	return memory
}

func appendShared(text []byte) { _, _ = syscall.Write(sharedFD, text) }
