// Package minisat adapts the system's MiniSat library: the core solver, without
// variable elimination. Debian has it in minisat, whose headers need zlib1g-dev.
package minisat

import (
	_ "embed"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/adapters/internal/native"
)

//go:embed c/glue.cpp
var glue string

// Adapter returns the adapter "minisat".
func Adapter() satspec.Adapter {
	return native.Packaged("minisat", native.Build{Glue: glue, CXX: true, Flags: []string{"-lminisat"}, Package: "minisat zlib1g-dev"})
}
