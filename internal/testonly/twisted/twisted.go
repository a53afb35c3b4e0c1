// Package twisted builds an IPASIR library that wraps CaDiCaL and adds one twist: a
// fault, or something odd but legal. c/twisted.c lists them.
package twisted

import (
	"embed"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/satspec/satspec/internal/testonly/testenv"
)

//go:embed c
var sources embed.FS

// Variable names the environment variable that chooses the twist.
const Variable = "TWIST"

// Flags link the library.
var Flags = []string{"-lcadical", "-lstdc++", "-lm", "-pthread"}

// Library returns the path of a static library, in which ipasir_set_learn is in an
// object file of its own.
func Library(t testing.TB) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, sources); err != nil {
		t.Fatal(err)
	}
	if exec.Command(testenv.Command(t, "cc", "gcc"), "-E", "-include", "ccadical.h", "-x", "c", os.DevNull).Run() != nil {
		testenv.Missing(t, "libcadical-dev")
	}
	args := []string{"rcs", filepath.Join(dir, "libtwisted.a")}
	for _, name := range []string{"twisted", "learn"} {
		args = append(args, testenv.CC(t, name+".o", "-g", "-c", filepath.Join(dir, "c", name+".c")))
	}
	if out, err := exec.Command(testenv.Command(t, "ar", "binutils"), args...).CombinedOutput(); err != nil {
		t.Fatalf("ar: %v\n%s", err, out)
	}
	return args[1]
}
