package adapters_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/testonly/replaytest"
)

// No adapter may hide the faults in docs/faults, and a right solver must pass them.
func TestDocumentedFaults(t *testing.T) {
	// Two can't be installed, and what a damaged heap does depends on the allocator.
	notReplayed := []string{"gini", "lingeling", "cryptominisat"}
	paths, _ := filepath.Glob("../docs/faults/*.satspec")
	page, err := os.ReadFile("../docs/faults.md")
	if listed := strings.Count(string(page), "](faults/"); err != nil || listed != len(paths) {
		t.Fatalf("the page lists %d of %d files; error %v", listed, len(paths), err)
	}
	for _, path := range paths {
		name, _, _ := strings.Cut(filepath.Base(path), "-")
		t.Run(filepath.Base(path), func(t *testing.T) {
			replaytest.Passes(t, lookup(t, "builtin"), 0, path)
			if slices.Contains(notReplayed, name) {
				return
			}
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			commented := func(r satspec.Result) bool {
				return strings.Contains(string(text), fmt.Sprintf("\nc %s, step %d: %s: ", name, r.Step, r.Fault))
			}
			if !slices.ContainsFunc(replaytest.Results(t, installed(t, name), 0, path), commented) {
				t.Errorf("the fault in the comment does not show:\n%s", text)
			}
		})
	}
}
