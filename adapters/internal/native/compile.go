package native

import (
	"bytes"
	"cmp"
	"debug/elf"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/satspec/satspec/internal/solver/driver"
)

// compilers are command lines. cxx is nil on a machine with C only.
type compilers struct{ cc, cxx []string }

// findCompilers honours CC and CXX.
func (b Build) findCompilers() (compilers, error) {
	find := func(variable, standard string) []string {
		words := strings.Fields(cmp.Or(strings.TrimSpace(os.Getenv(variable)), standard))
		path, err := exec.LookPath(words[0])
		if err != nil {
			return nil
		}
		return append([]string{path}, words[1:]...)
	}
	c := compilers{find("CC", "cc"), find("CXX", "c++")}
	if c.cc == nil || c.cxx == nil && b.CXX {
		return c, &driver.Missing{What: "the C or C++ compiler (cc and c++, or what CC and CXX name)", Packages: strings.TrimSpace("g++ " + b.Package)}
	}
	return c, nil
}

// compile builds dir/worker, and returns the files that the linker read.
func (b Build) compile(c compilers, dir string) ([]string, error) {
	objects := []string{filepath.Join(dir, "driver.o")}
	if err := b.compileSource(c.cc, driverSource, filepath.Join(dir, "driver.c"), objects[0]); err != nil {
		return nil, err
	}
	if b.Glue != "" {
		compiler, name := c.cc, "glue.c"
		if b.CXX {
			compiler, name = c.cxx, "glue.cpp"
		}
		objects = append(objects, filepath.Join(dir, "glue.o"))
		if err := b.compileSource(compiler, b.Glue, filepath.Join(dir, name), objects[1]); err != nil {
			return nil, err
		}
	}
	library, err := b.libraryArgs(dir)
	if err != nil {
		return nil, err
	}
	linker := c.cxx // a static library may be C++ without saying so
	if linker == nil {
		linker = c.cc
	}
	args := slices.Concat(objects, library, b.Flags, []string{"-lm", "-pthread", "-Wl,-t", "-o", filepath.Join(dir, programName)})
	if runtime.GOOS == "darwin" {
		args = append(args, "-Wl,-undefined,dynamic_lookup") // for the driver's optional functions
	}
	trace, err := b.run(linker, args...)
	return linkedFiles(trace, dir), err
}

func (b Build) compileSource(compiler []string, source, path, object string) error {
	if err := os.WriteFile(path, []byte(source), 0o666); err != nil {
		return err
	}
	_, err := b.run(compiler, slices.Concat([]string{"-O2", "-g", "-w"}, b.Flags, []string{"-c", path, "-o", object})...)
	return err
}

// libraryArgs links the user's library. The loader finds a shared library by the
// name inside it, which could lead to another copy, or to none. So a link of
// that name stands beside the worker, and is searched first.
func (b Build) libraryArgs(dir string) ([]string, error) {
	if b.Library == "" {
		return nil, nil
	}
	args := []string{b.Library}
	if file, err := elf.Open(b.Library); err == nil {
		names, _ := file.DynString(elf.DT_SONAME)
		_ = file.Close()
		if len(names) > 0 && filepath.Base(names[0]) == names[0] {
			if err := os.Symlink(b.Library, filepath.Join(dir, names[0])); err != nil {
				return nil, err
			}
		}
		args = append(args, "-Wl,--disable-new-dtags,-rpath,$ORIGIN")
	}
	return append(args, "-Xlinker", "-rpath", "-Xlinker", filepath.Dir(b.Library)), nil
}

var notInstalled = regexp.MustCompile(`No such file or directory|file not found|cannot find -l|library .*not found|unable to find library`)

// run calls a compiler, and returns its standard output.
func (b Build) run(compiler []string, args ...string) (string, error) {
	cmd := exec.Command(compiler[0], append(slices.Clone(compiler[1:]), args...)...)
	cmd.Env = append(cmd.Environ(), "LC_ALL=C")
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if err == nil {
		return string(stdout), nil
	}
	if b.Package != "" && notInstalled.Match(stderr.Bytes()) {
		return "", &driver.Missing{What: "the solver's library", Packages: b.Package}
	}
	lines := strings.Split(strings.TrimSpace(stderr.String()), "\n")
	message := fmt.Sprintf("cannot build the worker: %s: %v\n%s", filepath.Base(compiler[0]), err, strings.Join(lines[:min(len(lines), 12)], "\n"))
	if b.Library != "" && strings.Contains(stderr.String(), "ndefined") {
		message += "\nThe library must define the ipasir_ functions with C linkage. Name the libraries that it needs in the flags, as in --cc-flags=-lz."
	}
	return "", errors.New(message)
}

// archiveMember matches the ways in which linkers trace a member of an archive.
var archiveMember = regexp.MustCompile(`^-l\S+ \((.*)\)$|^\((.*)\).*$|^(.*?)(?:\[\d+\])?\(.*\)$`)

// linkedFiles reads the linker's trace, but for the files in dir.
func linkedFiles(trace, dir string) []string {
	var files []string
	for line := range strings.Lines(trace) {
		line = strings.TrimSuffix(line, "\n")
		for _, name := range []string{line, archiveMember.ReplaceAllString(line, "$1$2$3")} {
			path, _ := filepath.Abs(name)
			if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && filepath.Dir(path) != dir {
				files = append(files, path)
			}
		}
	}
	slices.Sort(files)
	return slices.Compact(files)
}
