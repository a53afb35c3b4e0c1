// Package adapters finds solvers by the names that the command takes. Each kind
// of solver also has a subpackage, which brings in less.
package adapters

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/google/shlex"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/adapters/builtin"
	"github.com/satspec/satspec/adapters/cadical"
	"github.com/satspec/satspec/adapters/cryptominisat"
	"github.com/satspec/satspec/adapters/depqbf"
	"github.com/satspec/satspec/adapters/exec"
	"github.com/satspec/satspec/adapters/fresh"
	"github.com/satspec/satspec/adapters/gophersat"
	"github.com/satspec/satspec/adapters/ipasir"
	"github.com/satspec/satspec/adapters/minisat"
	"github.com/satspec/satspec/adapters/picosat"
	"github.com/satspec/satspec/adapters/worker"
	"github.com/satspec/satspec/internal/solver/protocol"
)

// Options say how to set a solver up.
type Options struct {
	// Flags are for compiling and linking the worker of an ipasir: library.
	Flags []string

	// Isolate puts builtin into a worker process too, where its memory and
	// CPU time can be measured.
	Isolate bool
}

// These run in a copy of the program, which takes over as it loads this package.
var (
	isolatedGophersat = protocol.Self(gophersat.Adapter(), "adapters/gophersat")
	isolatedBuiltin   = protocol.Self(builtin.Adapter(), "adapters/builtin")
)

var named = []satspec.Adapter{
	builtin.Adapter(), cadical.Adapter(), minisat.Adapter(), minisat.SimpAdapter(), picosat.Adapter(),
	cryptominisat.Adapter(), depqbf.Adapter(), isolatedGophersat,
}

// Names lists the solvers that have a name of their own.
func Names() []string {
	var names []string
	for _, adapter := range named {
		names = append(names, adapter.Name)
	}
	return names
}

// Lookup returns the adapter for one of [Names], or for ipasir:LIBRARY, ipasir1:LIBRARY, ipasir2:LIBRARY,
// worker:PROGRAM, exec:COMMAND, exec-qbf:COMMAND, drat:COMMAND or fresh:NAME. A
// solver that is not installed says so when its New is called. Only builtin runs in this process.
func Lookup(name string, opt Options) (satspec.Adapter, error) {
	adapter, err := lookup(name, opt)
	if err != nil {
		return satspec.Adapter{}, fmt.Errorf("solver %q: %w", name, err)
	}
	adapter.Name = name
	return adapter, nil
}

func lookup(name string, opt Options) (satspec.Adapter, error) {
	if name == isolatedBuiltin.Name && opt.Isolate {
		return isolatedBuiltin, nil
	}
	for _, adapter := range named {
		if adapter.Name == name {
			return adapter, nil
		}
	}
	kind, rest, _ := strings.Cut(name, ":")
	switch {
	case kind == "gini":
		return satspec.Adapter{}, errors.New("gini is not built in; give gini.Adapter(gini.New) to worker.Main, and use worker:PROGRAM")
	case strings.TrimSpace(rest) == "":
	case kind == "fresh":
		inner, err := lookup(rest, opt)
		return fresh.Adapter(inner), err
	case kind == "ipasir":
		return ipasir.Adapter(rest, opt.Flags...), nil
	case kind == "ipasir1" || kind == "ipasir2":
		return ipasir.VersionAdapter(int(kind[len(kind)-1]-'0'), rest, opt.Flags...), nil
	case kind == "worker":
		return withCommand(rest, worker.Adapter)
	case kind == "exec":
		return withCommand(rest, exec.Adapter)
	case kind == "drat":
		return withCommand(rest, exec.DRATAdapter)
	case kind == "exec-qbf":
		return withCommand(rest, exec.QBFAdapter)
	}
	return satspec.Adapter{}, fmt.Errorf("unknown; use %s, ipasir:LIBRARY, worker:PROGRAM, exec:COMMAND or fresh:NAME", strings.Join(Names(), ", "))
}

// withCommand splits a command line at spaces, with quotes as a shell has them.
// The path of a program needs no quotes if it stands alone.
func withCommand(line string, adapter func(string, ...string) satspec.Adapter) (satspec.Adapter, error) {
	if info, err := os.Stat(line); err == nil && info.Mode().IsRegular() && info.Mode()&0o111 != 0 {
		path, err := filepath.Abs(line)
		return adapter(path), err
	}
	words, err := shlex.Split(line)
	if err != nil || len(words) == 0 {
		return satspec.Adapter{}, errors.New("the command is empty, or has an open quote")
	}
	return adapter(words[0], words[1:]...), nil
}
