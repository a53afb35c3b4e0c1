package driver

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"sync"

	"github.com/satspec/satspec"
)

// Abilities are the optional parts of the solver contract.
type Abilities struct {
	Version                                             string
	Models, Cores, Frames, Prefixes, Learnt, Interrupts bool

	Probes bool // it takes Reread and Twin
	IPASIR bool // it takes Early and MaxLength

	Proves    bool // it sets Reply.Proved
	AsksLater bool // it takes Query.AskLater
	RunsAhead bool // it takes Query.Ahead
	Melts     bool // it takes Query.Melt

	// AnyFirstBlock says that level 1 need not start as an existential block.
	AnyFirstBlock bool

	// InProcess says that no instance can start with a clean slate.
	InProcess bool

	// OneShot says that each formula goes to a new solver.
	OneShot bool

	Options  []satspec.Option
	Settings []satspec.Setting // the user's, which every solver of the instance gets

	// AskPrefixes, if set, finds out by a trial whether the solver takes QBF,
	// and if not, why not. It is called for quantified files only.
	AskPrefixes func(context.Context) error

	// Warnings name the methods of a Go solver that are not used, though they seem meant to be.
	Warnings []string

	// Native is set for a solver that can be run under a debugger.
	Native *Native

	// Digest, if set, tells one build of the solver from another.
	Digest func() string
}

// Native is a worker that also plays a file of requests.
type Native struct {
	Program string
	Flags   []string // of the command, which name the solver

	// Record has the requests from now on copied to w, in a form that does not depend on the replies.
	Record func(w io.Writer)
}

// Names lists the abilities as reports do.
func (a Abilities) Names() (names []string) {
	for _, ability := range []struct {
		has  bool
		name string
	}{
		{a.Prefixes, "QBF"}, {a.Models, "models"}, {a.Cores, "cores"}, {a.Frames && !a.OneShot, "push/pop"},
		{a.Learnt, "learnt clauses"}, {a.Interrupts, "interrupts"}, {len(a.Options) > 0, "options"},
	} {
		if ability.has {
			names = append(names, ability.name)
		}
	}
	return names
}

// DigestFiles digests the content of those paths that are regular files.
func DigestFiles(paths ...string) string {
	hash := sha256.New()
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
			continue
		}
		if file, err := os.Open(path); err == nil {
			_, _ = io.Copy(hash, file) // what can't be read can't tell builds apart
			_ = file.Close()
		}
	}
	return fmt.Sprintf("%.8x", hash.Sum(nil))
}

// ownDigest is that of a Go solver, which is part of this program.
var ownDigest = sync.OnceValue(func() string {
	self, _ := os.Executable()
	return DigestFiles(self)
})
