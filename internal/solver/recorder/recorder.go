// Package recorder runs a program so that it logs its IPASIR calls, and finds the logs.
package recorder

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"debug/elf"
	"embed"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/satspec/satspec/internal/files/textio"
	"github.com/satspec/satspec/internal/solver/native"
	"github.com/satspec/satspec/internal/solver/process"
	"github.com/satspec/satspec/internal/solver/recorder/calllog"
)

//go:embed c
var sources embed.FS

// LinkFlags returns what a program needs on its link line, before a static library.
func LinkFlags() (string, error) {
	if runtime.GOOS != "linux" {
		return "", errors.New("recording a program in C or C++ needs Linux")
	}
	object, err := native.Compile(sources, "c/recorder.c", "recorder.o", "-DLINKED", "-fPIC", "-c")
	if err != nil {
		return "", err
	}
	if textio.ShellJoin(object) != object {
		return "", fmt.Errorf("a shell would split the path %s: set SATSPEC_CACHE to a folder with a plain name", object)
	}
	return "-Wl,--wrap=ipasir_init,--wrap=ipasir_release,--wrap=ipasir_add,--wrap=ipasir_assume,--wrap=ipasir_solve " + object + " -pthread", nil
}

// Preload returns the environment under which a program's shared libraries are recorded,
// and a function to call once it has ended.
func Preload() (env []string, done func(), err error) {
	done = func() {}
	if runtime.GOOS != "linux" {
		return nil, done, errors.New("recording a program in C or C++ needs Linux")
	}
	library, err := native.Compile(sources, "c/recorder.c", "recorder.so", "-fPIC", "-shared", "-pthread", "-ldl")
	if err != nil {
		return nil, done, err
	}
	if strings.ContainsAny(library, " :") { // which LD_PRELOAD has no way to quote
		link := filepath.Join(os.TempDir(), "satspec-"+rand.Text()+".so")
		if err := os.Symlink(library, link); err != nil {
			return nil, done, err
		}
		library, done = link, func() { _ = os.Remove(link) }
	}
	after := func(variable, value string) string {
		return variable + "=" + strings.TrimPrefix(os.Getenv(variable)+":"+value, ":")
	}
	// AddressSanitizer would refuse to run behind a preloaded library.
	return []string{after("LD_PRELOAD", library), after("ASAN_OPTIONS", "verify_asan_link_order=0")}, done, nil
}

// Log is the log of one solver instance.
type Log struct {
	Path, Program string
	Lost          bool // it lacks its end
	Running       bool // its process still is
}

// Logs returns the logs in a folder, in the order in which they were started.
func Logs(folder string) ([]Log, error) {
	entries, err := os.ReadDir(folder)
	slices.SortStableFunc(entries, func(a, b os.DirEntry) int {
		return cmp.Compare(strings.Index(a.Name(), "-"), strings.Index(b.Name(), "-"))
	})
	var logs []Log
	for _, entry := range entries {
		name, lost := strings.CutSuffix(entry.Name(), calllog.LostEnding)
		if parts := strings.SplitN(name, "-", 4); len(parts) == 4 {
			pid, _ := strconv.Atoi(parts[1])
			logs = append(logs, Log{filepath.Join(folder, entry.Name()), parts[3], lost, process.Exists(pid)})
		}
	}
	return logs, err
}

// WhyNothing says why a program may have left no log.
func WhyNothing(path string) string {
	const relink = "link it with $(satspec record --link-flags) before the solver's library"
	content, _ := os.ReadFile(path) // then it shows none of these
	has := func(word string) bool { return bytes.Contains(content, []byte(word)) }
	_, notELF := elf.NewFile(bytes.NewReader(content))
	info, err := os.Stat(path)
	switch {
	case has("satspec/adapters/record."):
		return "the program never called record.Wrap"
	case has("satspec_silence_recorder"):
		return "the program never called ipasir_init, or only from the source file that defines it"
	case notELF == nil && native.Defines(content, "ipasir_init"):
		return "the solver is linked into the program; " + relink
	case has("ipasir2_init"):
		return "the program uses IPASIR-2, and only IPASIR is recorded"
	case err == nil && info.Mode()&(os.ModeSetuid|os.ModeSetgid) != 0:
		return "the system preloads nothing into a program that sets its user or group; " + relink
	case notELF == nil && has("ipasir_init"):
		return "the program never called ipasir_init"
	case has("\xff Go buildinf:"):
		return "a program in Go must give its solver to record.Wrap"
	}
	return "no process called ipasir_init in a shared library. If the solver's library is a static one, " + relink
}
