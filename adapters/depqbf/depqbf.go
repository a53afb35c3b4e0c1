// Package depqbf adapts the system's DepQBF library, with its own push, pop and
// prefix calls. Debian has it in depqbf.
package depqbf

import (
	_ "embed"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/native"
)

//go:embed c/glue.c
var glue string

// Adapter returns the adapter "depqbf".
func Adapter() satspec.Adapter {
	return native.Packaged("depqbf", native.Build{Glue: glue, Flags: []string{"-lqdpll"}, Package: "depqbf"})
}
