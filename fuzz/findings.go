package fuzz

import (
	"context"
	"crypto/sha256"
	"fmt"
	"math/bits"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"github.com/satspec/satspec"
)

const (
	// shrinkTime is the most that one failure is shrunk for. Later failures with
	// the same signature get less, being mostly the same fault.
	shrinkTime      = 30 * time.Second
	laterShrinkTime = 2 * time.Second
)

// Finding is a distinct fault.
type Finding struct {
	// Result is the failure of the shrunk case. Its File is where that is saved.
	Result satspec.Result

	// Case is the shrunk case as an instruction file.
	Case string

	signature string
	features  features
	repeats   bool // in a new process
	ours      bool // this run has made its file
}

// covers reports whether other is the same fault, and shows it no better.
func (f Finding) covers(other Finding) bool {
	if !other.repeats { // a damaged heap shows in many ways
		return f.repeats && f.Result.Fault == other.Result.Fault
	}
	return f.repeats && f.signature == other.signature && f.features.within(other.features)
}

// findings gathers the distinct faults of a run.
type findings struct {
	*tester
	config Config
	list   []Finding
	counts map[string]int // of the failures, by signature
}

var notInFileName = regexp.MustCompile(`[^A-Za-z0-9]+`)

// add shrinks and saves a failure, unless it is like those before it. Of each
// signature, the first, second, fourth failure and so on are looked at.
func (fs *findings) add(ctx context.Context, f failure) error {
	sig := signature(f.result)
	if f.result.Known {
		sig = "known " + sig
	}
	fs.counts[sig]++
	first := !slices.ContainsFunc(fs.list, func(old Finding) bool { return old.signature == sig && old.repeats })
	budget := shrinkTime
	if !first {
		if budget = laterShrinkTime; bits.OnesCount(uint(fs.counts[sig])) != 1 || f.result.Fault != satspec.WrongAnswer || f.result.Known {
			return nil
		}
	}
	small, repeats := fs.minimise(ctx, f, budget)
	if !repeats {
		if fs.counts[sig] > 1 || f.result.Fault == satspec.Timeout { // a busy machine can cause a time-out
			return nil
		}
		small.result.Message += "; it did not repeat in a new process, so an earlier instance or chance has a part in it"
	}
	small.result.Known = f.result.Known
	return fs.keep(ctx, small, Finding{Result: small.result, signature: sig, features: featuresOf(small.steps), repeats: repeats})
}

// keep saves a case that needs something that the others don't, and puts one
// that needs less in the place of those that need more.
func (fs *findings) keep(ctx context.Context, f failure, found Finding) (err error) {
	if slices.ContainsFunc(fs.list, func(old Finding) bool { return old.covers(found) }) {
		return nil
	}
	if found.Case, err = fs.render(ctx, f); err != nil {
		return err
	}
	if fs.config.Dir != "" && !f.result.Known {
		name := fmt.Sprintf("%.40s-%s-%.4x.satspec", notInFileName.ReplaceAllString(filepath.Base(f.result.Solver), "-"), f.result.Fault, sha256.Sum256([]byte(found.Case)))
		found.Result.File = filepath.Join(fs.config.Dir, name)
		_, statErr := os.Stat(found.Result.File)
		found.ours = statErr != nil
		if err := writeText(found.Result.File, found.Case); err != nil {
			return err
		}
	}
	fs.list = append(slices.DeleteFunc(fs.list, func(old Finding) bool {
		outdone := found.covers(old)
		if outdone && old.ours {
			_ = os.Remove(old.Result.File) // at worst, the fault stays saved twice
		}
		return outdone
	}), found)
	return nil
}

// unknown returns the number of findings that fail the run.
func (fs *findings) unknown() (count int) {
	for _, found := range fs.list {
		if !found.Result.Known {
			count++
		}
	}
	return count
}
