package suite

import (
	"flag"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/satspec/satspec/internal/solver/protocol"
)

// isolate moves the solvers into copies of the test program, if the Config asks
// for that. A copy runs just the given test, and serves its solver when it comes
// here with the same key.
func isolate(config Config, test, key string) Config {
	if !config.Isolate {
		return config
	}
	args := []string{"-test.run", testPattern(test)}
	flag.Visit(func(f *flag.Flag) { // the user's own flags may set the solver up
		if !strings.HasPrefix(f.Name, "test.") && !strings.HasPrefix(f.Name, "ginkgo.") {
			args = append(args, "-"+f.Name+"="+f.Value.String())
		}
	})
	config.Solvers = slices.Clone(config.Solvers)
	for i, solver := range config.Solvers {
		if solver.New != nil {
			config.Solvers[i] = protocol.Self(solver, key+" "+solver.Name, args...)
		}
	}
	return config
}

// testPattern returns the argument of -run that picks exactly the named test.
func testPattern(name string) string {
	return "^" + strings.ReplaceAll(regexp.QuoteMeta(name), "/", "$/^") + "$"
}

var testFunction = regexp.MustCompile(`\.(Test[^./]*)(\.[^/]*)?$`)

// runningTest returns the name of the test function on this goroutine's stack,
// which Ginkgo does not tell.
func runningTest() string {
	callers := make([]uintptr, 256)
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers)])
	name := ""
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if match := testFunction.FindStringSubmatch(frame.Function); match != nil {
			name = match[1]
		}
	}
	return name
}
