package protocol

import (
	"os"

	"golang.org/x/sys/unix"
)

// anonymousFile returns a file that has no name, and needs no folder that can be written.
func anonymousFile() (*os.File, error) {
	fd, err := unix.MemfdCreate("satspec-worker", unix.MFD_CLOEXEC)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(fd), "shared"), nil
}
