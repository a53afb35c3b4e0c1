// Package minisat adapts the system's MiniSat library. Debian has it in minisat, whose
// headers need zlib1g-dev.
package minisat

import (
	_ "embed"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/native"
)

//go:embed c/glue.cpp
var glue string

// Adapter returns the adapter "minisat": the core solver, without variable elimination.
func Adapter() satspec.Adapter { return adapter("minisat") }

// SimpAdapter returns the adapter "minisat-simp": the simplifying solver. Each variable
// stays frozen until the last step that uses it.
func SimpAdapter() satspec.Adapter { return adapter("minisat-simp", "-DSIMPLIFY") }

func adapter(name string, flags ...string) satspec.Adapter {
	return native.Packaged(name, native.Build{Glue: glue, CXX: true, Flags: append(flags, "-lminisat"), Package: "minisat zlib1g-dev"})
}
