// Package twisted builds an IPASIR library that wraps CaDiCaL and adds one twist: a
// fault, or something odd but legal. c/twisted.c lists them.
package twisted

import (
	"embed"
	"os"
	"os/exec"
	"path/filepath"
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

var building sync.Mutex
