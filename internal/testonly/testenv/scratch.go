package testenv

import (
	"os"
	"path/filepath"
	"testing"
)

var scratch string

// WithScratch runs a package's tests with one folder for all of them, which holds their cache too.
// So they build each worker once, and leave nothing in the user's cache.
func WithScratch(run func() int) int {
	var err error
	if scratch, err = os.MkdirTemp("", "satspec-test"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(scratch) //nolint:errcheck // temporary
	_ = os.Setenv("SATSPEC_CACHE", filepath.Join(scratch, "cache"))
	return run()
}

// Scratch returns the folder of [WithScratch].
func Scratch(t testing.TB) string {
	if scratch == "" {
		t.Fatal("the package's TestMain must call testenv.WithScratch")
	}
	return scratch
}
