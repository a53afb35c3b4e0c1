// Package ipasir adapts any library with the IPASIR or IPASIR-2 interface. It runs
// in a worker process, which is built on first use with the system's compiler.
package ipasir

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/native"
)

// sanitizers gives, for a symbol that a sanitized library needs, the flag that
// brings it.
var sanitizers = [...][2]string{
	{"__asan_init", "-fsanitize=address"},
	{"__ubsan_handle_", "-fsanitize=undefined"},
	{"__tsan_init", "-fsanitize=thread"},
}

// cadicalNamespace finds CaDiCaL's options under any name that a fork has given it.
var cadicalNamespace = regexp.MustCompile(`_ZN(\d+\w+)7Options27initialize_from_environment`)

// Adapter returns the adapter for the static or shared library at path. The
// flags are for compiling and linking the worker, as in "-lz". A library built
// with a sanitizer is noticed, and needs no flag for that.
func Adapter(path string, flags ...string) satspec.Adapter {
	library, absErr := filepath.Abs(path)
	return native.Adapter("ipasir:"+path, func() (native.Build, error) {
		if absErr != nil {
			return native.Build{}, absErr
		}
		content, err := os.ReadFile(library)
		if err != nil {
			return native.Build{}, err
		}
		if !bytes.ContainsRune(content, 0) {
			return native.Build{}, fmt.Errorf("%s is not a compiled library (.a or .so)", path)
		}
		build := native.Build{Library: library, Flags: slices.Clone(flags), UserFlags: flags, CXX: bytes.Contains(content, []byte("__gxx_personality"))}
		build.IPASIR2 = native.Defines(content, "ipasir2_init")
		if fork := cadicalNamespace.FindSubmatch(content); fork != nil && string(fork[1]) != "7CaDiCaL" {
			build.Flags = append(build.Flags, fmt.Sprintf("-DCADICAL_NAMESPACE=%q", fork[1]))
		}
		for _, sanitizer := range sanitizers {
			if bytes.Contains(content, []byte(sanitizer[0])) {
				build.Flags = append(build.Flags, sanitizer[1])
			}
		}
		return build, nil
	})
}
