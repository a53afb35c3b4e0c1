package calllog

import (
	"os"
	"path/filepath"
)

// Gap is a cause of lost calls that no log can show. The folder of the logs has a file with
// a byte for each, which a recorded process sets.
type Gap int

// The gaps, as c/log.h has them.
const (
	NoLog            Gap = iota // a log could not be made
	UnknownSolver               // a call was for a solver whose ipasir_init was not seen
	UnreachedLibrary            // a solver's functions could not be redirected
	NoTrace                     // a CaDiCaL can't write its API trace
	Propagator                  // a CaDiCaL has a user propagator
	gapCount
)

// GapsFile returns the path of that file.
func GapsFile(folder string) string { return filepath.Join(folder, "gaps") }

// CreateGaps makes the file before the program runs, so that it needs no space later.
func CreateGaps(folder string) error {
	return os.WriteFile(GapsFile(folder), make([]byte, gapCount), 0o666)
}

// ReadGaps returns the gaps that were noted.
func ReadGaps(folder string) (gaps []Gap, err error) {
	noted, err := os.ReadFile(GapsFile(folder))
	for gap, set := range noted[:min(len(noted), int(gapCount))] {
		if set != 0 {
			gaps = append(gaps, Gap(gap))
		}
	}
	return gaps, err
}

// noteGap removes the file if the process has no descriptor left to write it with.
func noteGap(folder string, gap Gap) {
	file, err := os.OpenFile(GapsFile(folder), os.O_WRONLY, 0)
	if err == nil {
		_, err = file.WriteAt([]byte{1}, int64(gap))
		_ = file.Close()
	}
	if err != nil {
		_ = os.Remove(GapsFile(folder)) // nothing else can be done
	}
}
