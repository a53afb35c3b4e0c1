// Package twisted builds an IPASIR library that wraps CaDiCaL and adds one twist: a
// fault, or something odd but legal. c/twisted.c lists them.
package twisted

import (
	"embed"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/satspec/satspec/internal/testonly/testenv"
)

//go:embed c
var sources embed.FS

// Variable names the environment variable that chooses the twist.
const Variable = "TWIST"

// Flags link the library.
var Flags = []string{"-lcadical", "-lstdc++", "-lm", "-pthread"}

// Library returns the path of a static library, in which ipasir_set_learn is in an object
// file of its own. All tests of a package share it, and with it their worker.
func Library(t testing.TB) string {
	t.Helper()
	building.Lock()
	defer building.Unlock()
	dir := filepath.Join(testenv.Scratch(t), "twisted")
	library := filepath.Join(dir, "libtwisted.a")
	if _, err := os.Stat(library); err == nil {
		return library
	}
	if exec.Command(testenv.Command(t, "cc", "gcc"), "-E", "-include", "ccadical.h", "-x", "c", os.DevNull).Run() != nil {
		testenv.Missing(t, "libcadical-dev")
	}
	args := []string{"rcs", library}
	if err := os.CopyFS(dir, sources); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"twisted", "learn"} {
		args = append(args, testenv.CC(t, name+".o", "-g", "-c", filepath.Join(dir, "c", name+".c")))
	}
	if out, err := exec.Command(testenv.Command(t, "ar", "binutils"), args...).CombinedOutput(); err != nil {
		t.Fatalf("ar: %v\n%s", err, out)
	}
	return library
}

// Walker returns the path of a library with a user propagator, and with its glue beside it. The
// same variable chooses its fault. It and its users must be compiled with the same flags.
func Walker(t testing.TB, flags ...string) string {
	t.Helper()
	sourceDir := filepath.Join(filepath.Dir(Library(t)), "c")
	building.Lock()
	defer building.Unlock()
	dir := filepath.Join(testenv.Scratch(t), "walker"+strings.Join(flags, ""))
	library := filepath.Join(dir, "walker.o")
	if _, err := os.Stat(library); err == nil {
		return library
	}
	header, _ := sources.ReadFile("c/walker.hpp") // it is embedded
	if err := errors.Join(os.Mkdir(dir, 0o777), os.WriteFile(filepath.Join(dir, "satspec-propagator.hpp"), header, 0o666)); err != nil {
		t.Fatal(err)
	}
	args := append([]string{"-I", dir, "-c", filepath.Join(sourceDir, "walker.cpp"), "-o", library}, flags...)
	if out, err := exec.Command(testenv.Command(t, "c++", "g++"), args...).CombinedOutput(); err != nil {
		t.Fatalf("c++: %v\n%s", err, out)
	}
	return library
}

var building sync.Mutex
