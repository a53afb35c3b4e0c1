// Package picosat adapts the system's PicoSAT library, with its own push and
// pop. Debian has it in picosat.
package picosat

import (
	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/native"
)

// Adapter returns the adapter "picosat".
func Adapter() satspec.Adapter {
	return native.Packaged("picosat", native.Build{Glue: native.Source("glue/picosat.c"), Flags: []string{"-lpicosat"}, Package: "picosat"})
}
