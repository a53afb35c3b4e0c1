// Package cryptominisat adapts the system's CryptoMiniSat library. Debian has it
// in libcryptominisat5-dev.
package cryptominisat

import (
	_ "embed"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/native"
)

//go:embed c/glue.cpp
var glue string

// Adapter returns the adapter "cryptominisat".
func Adapter() satspec.Adapter {
	return native.Packaged("cryptominisat", native.Build{Glue: glue, CXX: true, Flags: []string{"-lcryptominisat5"}, Package: "libcryptominisat5-dev"})
}
