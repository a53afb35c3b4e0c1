// Package depqbf adapts the system's DepQBF library, with its own push, pop and
// prefix calls. Debian has it in depqbf.
package depqbf

import (
	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/native"
)

// Adapter returns the adapter "depqbf".
func Adapter() satspec.Adapter {
	return native.Packaged("depqbf", native.Build{Glue: native.Source("glue/depqbf.c"), Flags: []string{"-lqdpll"}, Package: "depqbf"})
}
