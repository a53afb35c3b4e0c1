package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

var record = flag.String("record", "", "first write the flags of the release with this `name`")

const releases = "../../internal/testonly/release/testdata/releases"

// commandLine has a line for each thing that a script can rely on.
func commandLine() (lines []string) {
	for _, cmd := range rootCommand().Commands() {
		for _, name := range append([]string{cmd.Name()}, cmd.Aliases...) {
			lines = append(lines, name+"\n")
		}
		for count := range 4 {
			if cmd.ValidateArgs(make([]string, count)) == nil {
				lines = append(lines, fmt.Sprintf("%s takes %d arguments\n", cmd.Name(), count))
			}
		}
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			lines = append(lines, fmt.Sprintf("%s --%s %s, by default %q\n", cmd.Name(), f.Name, f.Value.Type(), f.DefValue))
			if f.Shorthand != "" {
				lines = append(lines, fmt.Sprintf("%s -%s is --%s\n", cmd.Name(), f.Shorthand, f.Name))
			}
		})
	}
	return lines
}

func TestReleasedFlagsStay(t *testing.T) {
	today := commandLine()
	if *record != "" {
		if err := os.WriteFile(filepath.Join(releases, *record, "flags.txt"), []byte(strings.Join(today, "")), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	dirs, _ := filepath.Glob(releases + "/*")
	if len(dirs) == 0 {
		t.Fatal("no release is recorded")
	}
	for _, dir := range dirs {
		released, err := os.ReadFile(filepath.Join(dir, "flags.txt"))
		if err != nil {
			t.Fatal(err)
		}
		for line := range strings.Lines(string(released)) {
			if !slices.Contains(today, line) {
				t.Errorf("%s had: %s", filepath.Base(dir), line)
			}
		}
	}
}
