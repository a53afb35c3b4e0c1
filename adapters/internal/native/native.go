// Package native builds the worker program for a C or C++ solver: the embedded
// driver, some glue, and the solver's library, with the system's compiler.
package native

import (
	_ "embed"
	"os/exec"
	"sync"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/driver"
	"github.com/satspec/satspec/internal/solver/process"
	"github.com/satspec/satspec/internal/solver/protocol"
)

//go:embed c/driver.c
var driverSource string

// Build says how to give the driver its IPASIR functions.
type Build struct {
	Glue    string   // source code; empty if the library has IPASIR itself
	CXX     bool     // the glue or the library is known to be C++
	Library string   // the absolute path of a user's library
	Flags   []string // for compiling and linking; they follow the library
	Package string   // the Debian packages that the solver needs
}

// Adapter returns an adapter that builds its worker on first use.
func Adapter(name string, build func() (Build, error)) satspec.Adapter {
	program := sync.OnceValues(func() (string, error) {
		if process.Supported != nil {
			return "", process.Supported
		}
		b, err := build()
		if err != nil {
			return "", err
		}
		return b.program()
	})
	return driver.Adapt(name, func() (driver.Instance, error) {
		path, err := program()
		if err != nil {
			return nil, err
		}
		return protocol.Dial(exec.Command(path))
	})
}

// Packaged returns the adapter for a solver that Debian has.
func Packaged(name string, build Build) satspec.Adapter {
	return Adapter(name, func() (Build, error) { return build, nil })
}
