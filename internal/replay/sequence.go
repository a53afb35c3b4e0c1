// Package replay is the one engine that takes solvers through sequences and
// checks their answers. The Ginkgo plugin, the command and the fuzzer all use
// it, so a verdict never depends on which of them asked.
package replay

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/fixtures"
	"github.com/satspec/satspec/internal/solver/driver"
)

// Sequence is a list of steps in memory, with what is known of their answers.
// Replays of one Sequence share that, also when they run side by side.
type Sequence struct {
	Name     string
	Steps    []satspec.Step
	UntilSat bool // it ends at its first satisfiable formula

	shape   driver.Shape
	growing bool // more steps are to come
	cache   cache
}

// NewSequence returns the sequence of the steps, which must be legal.
func NewSequence(name string, steps []satspec.Step) *Sequence {
	return &Sequence{Name: name, Steps: steps, shape: driver.ShapeOf(steps)}
}

// Load reads a whole sequence.
func Load(ctx context.Context, source fixtures.Sequence) (*Sequence, error) {
	var steps []satspec.Step
	for step, err := range source.Steps(ctx) {
		if err != nil {
			return nil, err
		}
		steps = append(steps, step)
	}
	s := NewSequence(source.Name, steps)
	s.UntilSat = source.UntilSat
	return s, nil
}

// Stream yields the steps as a reader does.
func (s *Sequence) Stream() fixtures.Steps {
	return func(yield func(satspec.Step, error) bool) {
		for _, step := range s.Steps {
			if !yield(step, nil) {
				return
			}
		}
	}
}

// digest identifies the calls that a solver gets, whatever file they came from.
// It also returns how many literals the steps hold.
func (s *Sequence) digest() (digest string, size int) {
	hash := sha256.New()
	var buffer []byte
	for _, step := range s.Steps {
		for _, e := range step.Edits {
			buffer = appendWords(buffer[:0], []int32{int32(e.Op), int32(e.Quantifier), int32(e.Level)})
			buffer = appendWords(appendWords(buffer, e.Vars), e.Clauses)
			hash.Write(buffer)
			size += len(buffer) / 4
		}
		for _, setting := range step.Settings {
			hash.Write([]byte(setting.String()))
		}
		buffer = appendWords(append(buffer[:0], 's'), step.Assumptions)
		hash.Write(buffer)
		size += len(buffer) / 4
	}
	return fmt.Sprintf("%.8x", hash.Sum(nil)), size
}

func appendWords[W ~int32](buffer []byte, words []W) []byte {
	buffer = binary.LittleEndian.AppendUint32(slices.Grow(buffer, 4*len(words)+4), uint32(len(words)))
	for _, w := range words {
		buffer = binary.LittleEndian.AppendUint32(buffer, uint32(w))
	}
	return buffer
}
