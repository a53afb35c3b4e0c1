// Package contrast shows what has changed between two runs.
package contrast

import (
	"fmt"
	"slices"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/reports/internal/gate"
	"github.com/satspec/satspec/reports/internal/series"
	"github.com/satspec/satspec/reports/internal/text"
)

// Contrast has the sequences that two runs share.
type Contrast struct {
	Solvers   []string
	Sequences []Sequence
	gate      gate.Gate
}

// Sequence is one solver on one file, in both runs.
type Sequence struct {
	File, Solver string
	Formulas     []Formula

	total            gate.Total
	ratio            ratio // if the total has a formula
	oldPeak, newPeak int64
}

// Formula has the best round of each run.
type Formula struct{ Old, New satspec.Result }

// New matches results by file and solver. The threshold and the floor are the gate's.
func New(old, now []satspec.Result, threshold, floor float64) Contrast {
	baseline := map[[2]string]series.Series{}
	for _, s := range series.Group(old) {
		baseline[[2]string{s.File, s.Solver}] = s
	}
	c := Contrast{gate: gate.Gate{Threshold: threshold, Floor: floor}}
	for _, s := range series.Group(now) {
		if was, ok := baseline[[2]string{s.File, s.Solver}]; ok {
			c.Sequences = append(c.Sequences, newSequence(was, s))
			if !slices.Contains(c.Solvers, s.Solver) {
				c.Solvers = append(c.Solvers, s.Solver)
			}
		}
	}
	return c
}

func newSequence(old, now series.Series) Sequence {
	s := Sequence{File: now.File, Solver: now.Solver, total: gate.Sum(old, now)}
	if s.total.Formulas > 0 {
		s.ratio = newRatio(s.total.Old, s.total.New)
	}
	for i, r := range now.Results {
		j, ok := series.Find(old.Results, r.Step)
		if !ok {
			continue
		}
		f := Formula{gate.Standing(old, j), gate.Standing(now, i)}
		if s.Formulas = append(s.Formulas, f); series.Solved(f.Old) && series.Solved(f.New) {
			s.oldPeak, s.newPeak = max(s.oldPeak, f.Old.PeakBytes), max(s.newPeak, f.New.PeakBytes)
		}
	}
	return s
}

// timed returns the sequences of a solver, or of all for "", that have a ratio.
func (c Contrast) timed(solver string) []Sequence {
	return slices.DeleteFunc(slices.Clone(c.Sequences), func(s Sequence) bool {
		return s.total.Formulas == 0 || solver != "" && s.Solver != solver
	})
}

func meanOf(sequences []Sequence) ratio {
	ratios := make([]ratio, len(sequences))
	for i, s := range sequences {
		ratios[i] = s.ratio
	}
	return geometricMean(ratios)
}

// Speed says in half a sentence how the times compare. It is empty if none do.
func (c Contrast) Speed() string {
	timed := c.timed("")
	if len(timed) == 0 {
		return ""
	}
	all := meanOf(timed)
	words := fmt.Sprintf("the new run takes %s the baseline's time", all)
	if len(timed) > 1 {
		words += ", as a geometric mean of " + text.Count(len(timed), "sequence")
	}
	if interval := all.interval().Text; interval != "" {
		words += " (95% interval: " + interval + ")"
	}
	return words
}
