// Package history finds the run at which each lasting slowdown, speed-up or failure
// began, and writes a page with the trends.
package history

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/satspec/satspec/reports"
	"github.com/satspec/satspec/reports/internal/gate"
	"github.com/satspec/satspec/reports/internal/text"
)

// The defaults of [Options]. The floor is below that of a comparison, since many runs
// show how much is noise.
const (
	DefaultThreshold = reports.DefaultThreshold
	DefaultFloor     = 5 * time.Millisecond
)

// Options say what a change in time must pass, besides the noise. Zero stands for the default.
type Options struct {
	Threshold float64       // relative to the shorter time
	Floor     time.Duration // absolute
}

// History is what a row of runs shows.
type History struct {
	runs    []run
	tooFew  bool // runs, for some trend
	gate    gate.Gate
	trends  []*trend // each solver's total, and then its sequences
	changes []change // in the order of the runs
	marks   []mark
	flaky   []flaky
	notes   []string

	neverRight, newlyWrong []string // formulas
	lucky                  []string // trends
}

// kind is what began with a run.
type kind string

const (
	failure  kind = "failure"
	slowdown kind = "slowdown"
	speedUp  kind = "speed-up"
	mended   kind = "mended"
)

var kinds = []kind{failure, slowdown, speedUp, mended}

// change is a lasting one.
type change struct {
	kind  kind
	trend *trend
	run   int
	steps []int  // none for a total
	fault string // of the first step

	before, after float64 // seconds
	candidates    []int   // the runs at which it may have begun, for all that the noise shows
	since         int     // the run before it that it was compared with
}

// New takes runs in the order of their start.
func New(runs []reports.Report, opt Options) *History {
	g := newGatherer()
	for _, run := range runs {
		g.add(run)
	}
	return g.history(opt)
}

// Read is [New] for the result files that [reports.ReadRuns] takes, in far less memory. It is
// an error if none of them says when its run started.
func Read(ctx context.Context, paths []string, opt Options) (*History, error) {
	g := newGatherer()
	for run, err := range reports.Runs(ctx, paths...) {
		if err != nil {
			return nil, err
		}
		g.add(run)
	}
	if len(g.runs) == 0 {
		return nil, fmt.Errorf("%s: no header says when the run started", paths[0])
	}
	return g.history(opt), nil
}

func (g *gatherer) history(opt Options) *History {
	h := &History{gate: gate.Gate{Threshold: cmp.Or(opt.Threshold, DefaultThreshold), Floor: cmp.Or(opt.Floor, DefaultFloor).Seconds()}}
	h.note("left out, with no time of start", g.undated)
	h.note("left out, as given twice", g.twice)
	if g.incomplete > 0 {
		h.notes = append(h.notes, fmt.Sprintf("incomplete, and counted as far as they went: %s", text.Count(g.incomplete, "run")))
	}
	h.runs, h.marks = g.runs, g.marks()
	h.trends = g.trends()
	for _, t := range h.trends {
		h.findFailures(t)
		h.findShifts(t)
	}
	h.agree()
	h.dropRepeats()
	h.note("failed in each of their runs", h.neverRight)
	h.note("failed in the newest run only", h.newlyWrong)
	h.note("at another level, but by no more than luck explains in so few shuffled rounds", slices.Compact(h.lucky))
	if slices.ContainsFunc(h.changes, func(c change) bool { return c.fault == "" && !c.trend.pairedAt(c.run) }) {
		h.notes = append(h.notes, "luck may be the cause of a change in time where runs lack three or more shuffled rounds; see bench --shuffle and --baseline")
	}
	h.noteNewest()
	return h
}

func (h *History) note(what string, names []string) {
	if len(names) > 0 {
		h.notes = append(h.notes, what+": "+text.List(names))
	}
}

// groupBy keeps the order within each group, and that of their first elements.
func groupBy[T any, K comparable](all []T, key func(T) K) (groups [][]T) {
	at := map[K]int{}
	for _, x := range all {
		k := key(x)
		if _, ok := at[k]; !ok {
			at[k], groups = len(groups), append(groups, nil)
		}
		groups[at[k]] = append(groups[at[k]], x)
	}
	return groups
}
