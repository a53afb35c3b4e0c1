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

	// Digest, if set, tells one build of the solver from another.
	Digest func() string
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
