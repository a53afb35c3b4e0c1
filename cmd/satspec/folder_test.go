//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// folder is where a test runs its commands.
type folder struct {
	t   *testing.T
	dir string
	env []string
}

// newFolder lets the test run in parallel, in a folder of its own with the files.
func newFolder(t *testing.T, files map[string]string) folder {
	t.Parallel()
	return folder{t: t, dir: t.TempDir()}.with(files)
}

func (f folder) with(files map[string]string) folder {
	for name, text := range files {
		if err := os.WriteFile(f.path(name), []byte(text), 0o666); err != nil {
			f.t.Fatal(err)
		}
	}
	return f
}

func (f folder) path(name string) string { return filepath.Join(f.dir, name) }

func (f folder) read(name string) string {
	text, _ := os.ReadFile(f.path(name))
	return string(text)
}

func (f folder) glob(pattern string) []string {
	names, _ := filepath.Glob(f.path(pattern))
	return names
}

func (f folder) run(line string) (output string, status int) {
	cmd := exec.Command("sh", "-c", line)
	cmd.Dir = f.dir
	cmd.Env = append(cmd.Environ(), f.env...)
	out, _ := cmd.CombinedOutput()
	return string(out), cmd.ProcessState.ExitCode()
}

func (f folder) expect(want int, line string) string {
	f.t.Helper()
	out, status := f.run(line)
	if status != want {
		f.t.Fatalf("%s: exit status %d, want %d\n%s", line, status, want, out)
	}
	return out
}

// inFolderWith is for a test that needs the folder as its own working directory, and so runs alone.
func inFolderWith(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	folder{t: t}.with(files)
}

func expectStatus(t *testing.T, want int, line string) string {
	t.Helper()
	return folder{t: t}.expect(want, line)
}

func wantIn(t *testing.T, out string, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(out, text) {
			t.Errorf("no %q in\n%s", text, out)
		}
	}
}
