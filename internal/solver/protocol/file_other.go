//go:build !linux

package protocol

import "os"

// anonymousFile returns a file that has no name.
func anonymousFile() (*os.File, error) {
	file, err := os.CreateTemp("", "satspec-worker-")
	if err == nil {
		_ = os.Remove(file.Name()) // at worst it stays in the folder for temporary files
	}
	return file, err
}
