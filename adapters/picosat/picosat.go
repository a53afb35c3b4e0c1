// Package picosat adapts the system's PicoSAT library, with its own push and
// pop. Debian has it in picosat.
package picosat

import (
	_ "embed"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/native"
)

//go:embed c/glue.c
var glue string

// Adapter returns the adapter "picosat".
func Adapter() satspec.Adapter {
	return native.Packaged("picosat", native.Build{Glue: glue, Flags: []string{"-lpicosat"}, Package: "picosat"})
}
