package protocol

import (
	"os"
	"os/exec"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/driver"
)

// selfVariable tells a copy of this program which solver to serve.
const selfVariable = "SATSPEC_WORKER"

// startDir is where this program started, and where its copies start.
var startDir, _ = os.Getwd()

// InWorker reports whether this process is a copy that [Self] started.
func InWorker() bool { return os.Getenv(selfVariable) != "" }

// Self isolates a Go solver in a copy of this program, started with args. The
// copy must come to call Self with the same key, and there serves the solver and
// never returns. A function can't be sent to another process, so this is the
// only way to isolate one without a program of its own.
func Self(adapter satspec.Adapter, key string, args ...string) satspec.Adapter {
	if os.Getenv(selfVariable) == key {
		_ = os.Unsetenv(selfVariable)
		Main(adapter)
	}
	return driver.Adapt(adapter.Name, func() (driver.Instance, error) {
		self, err := os.Executable()
		if err != nil {
			return nil, err
		}
		cmd := exec.Command(self, args...)
		cmd.Dir = startDir
		cmd.Env = append(cmd.Environ(), selfVariable+"="+key)
		return Dial(cmd)
	})
}
