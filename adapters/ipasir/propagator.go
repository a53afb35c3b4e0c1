package ipasir

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/satspec/satspec/internal/solver/native"
)

const (
	glueHeader    = "satspec-propagator.hpp"
	cadicalHeader = "cadical.hpp"

	// These are mangled names of CaDiCaL's methods, from 1.6 and from 2.1 on.
	connectsPropagator = "_ZN7CaDiCaL6Solver27connect_external_propagatorEPNS_18ExternalPropagatorE"
	forcesBacktrack    = "_ZN7CaDiCaL6Solver15force_backtrackEm"
)

// findPropagatorHeader looks for the header that a user propagator needs: the user's glue, or that of a
// CaDiCaL with a propagator. It returns a warning if the library has one that can't be tested.
func (l *library) findPropagatorHeader() (warning string) {
	folders := l.headerFolders()
	for _, name := range []string{glueHeader, cadicalHeader} {
		for _, folder := range folders {
			text, err := os.ReadFile(filepath.Join(folder, name))
			if err != nil || name == cadicalHeader && !l.fits(text) {
				continue
			}
			l.build.Propagator = native.Header{Folder: folder, Digest: fmt.Sprintf("%x", sha256.Sum256(text))}
			return ""
		}
	}
	if !l.connects {
		return ""
	}
	return "user propagators are not tested, since this CaDiCaL's own " + cadicalHeader + " was not found; name its folder, as in --cc-flags=-Icadical/src"
}

// fits reports whether a header of CaDiCaL has the library's generation of the propagator.
func (l *library) fits(header []byte) bool {
	return l.connects && bytes.Contains(header, []byte("connect_external_propagator")) && bytes.Contains(header, []byte("force_backtrack")) == l.forces
}

// headerFolders are those of CaDiCaL's tree and of an installation, and then those of the flags.
func (l *library) headerFolders() (folders []string) {
	for _, path := range l.paths {
		if target, err := filepath.EvalSymlinks(path); err == nil && target != path {
			folders = append(folders, beside(target)...)
		}
		folders = append(folders, beside(path)...)
	}
	flags := l.build.Flags
	for i, flag := range flags {
		if slices.Contains([]string{"-I", "-isystem", "-iquote"}, flag) && i+1 < len(flags) {
			flag = "-I" + flags[i+1]
		}
		if folder, ok := strings.CutPrefix(flag, "-I"); ok {
			folder, _ = filepath.Abs(folder) // then no header is found there
			folders = append(folders, folder, filepath.Join(folder, "cadical"))
		}
	}
	return folders
}

func beside(library string) (folders []string) {
	library, _ = filepath.Abs(library)
	for _, way := range []string{".", "../src", "../include", "../include/cadical", "../../include", "../../include/cadical"} {
		if strings.HasPrefix(way, "../..") && filepath.Base(filepath.Dir(filepath.Dir(library))) != "lib" {
			break // only lib/x86_64-linux-gnu and the like lie that deep
		}
		folders = append(folders, filepath.Join(filepath.Dir(library), way))
	}
	return folders
}
