// Package cadical adapts the system's CaDiCaL library, through its own IPASIR
// functions. Debian has it in libcadical-dev.
package cadical

import (
	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/native"
)

// Adapter returns the adapter "cadical".
func Adapter() satspec.Adapter {
	return native.Packaged("cadical", native.Build{CXX: true, Flags: []string{"-lcadical"}, Package: "libcadical-dev"})
}
