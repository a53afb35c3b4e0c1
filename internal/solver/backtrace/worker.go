package backtrace

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// WorkerFolder is where debug information has the native worker's own sources.
const WorkerFolder = "/satspec-worker"

const overflowLine = "satspec worker: stack overflow\n"

var addressLine = regexp.MustCompile(`(?m)^satspec worker: frame ([0-9a-f]{16}) (.*)\n`)

// Extract takes the trace out of what a program has written to standard error.
func Extract(stderr, program string) (t Trace, rest string) {
	var frames []frame
	for _, m := range addressLine.FindAllStringSubmatch(stderr, -1) {
		address, _ := strconv.ParseUint(m[1], 16, 64) // it is digits
		frames = append(frames, lookUp(cmp.Or(m[2], program), m[2] != "", address)...)
	}
	if frames != nil {
		if at := slices.IndexFunc(frames, func(f frame) bool { return f.function == "main" }); at >= 0 {
			frames = frames[:at]
		}
		t = newTrace(frames, strings.Contains(stderr, overflowLine), func(f frame) bool {
			return strings.HasPrefix(f.file, WorkerFolder+"/") && !strings.HasPrefix(f.file, WorkerFolder+"/glue.")
		})
		return t, strings.Replace(addressLine.ReplaceAllString(stderr, ""), overflowLine, "", 1)
	}
	if t, rest = Cut(stderr); t.Empty() {
		return cutGoDump(stderr)
	}
	return t, rest
}
