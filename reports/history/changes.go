package history

import (
	"cmp"
	"math"
	"slices"

	"github.com/satspec/satspec/reports"
	"github.com/satspec/satspec/reports/internal/gate"
	"github.com/satspec/satspec/reports/internal/series"
)

// formulaGate is for single formulas, which are many and noisy. It allows what a comparison does.
func (h *History) formulaGate() gate.Gate {
	return gate.Gate{Threshold: max(h.gate.Threshold, reports.DefaultThreshold), Floor: max(h.gate.Floor, reports.DefaultFloor.Seconds())}
}

// findShifts looks at a trend's total, and at each of its formulas. In shuffled rounds one
// formula's time is mostly luck, so there it looks at the total alone.
func (h *History) findShifts(t *trend) {
	for _, samples := range t.comparable() {
		runs, seconds := make([]int, len(samples)), make([]float64, len(samples))
		for i, s := range samples {
			runs[i], seconds[i] = s.run, s.seconds
		}
		all := shifts(seconds, h.gate)
		sure := slices.DeleteFunc(slices.Clone(all), func(s shift) bool { return mayBeLuck(samples, s, t.among) })
		if h.addShifts(t, nil, runs, sure); len(sure) < len(all) {
			h.lucky = append(h.lucky, t.name())
		}
		if samples[0].shuffled {
			continue
		}
		for _, attempts := range byFormula(samples) {
			runs, seconds := solutions(attempts)
			h.addShifts(t, []int{int(attempts[0].step)}, runs, shifts(seconds, h.formulaGate()))
		}
	}
}

func (h *History) addShifts(t *trend, steps, runs []int, found []shift) {
	for _, s := range found {
		c := change{kind: slowdown, trend: t, steps: steps, run: runs[s.at], before: s.before, after: s.after}
		if c.candidates, c.since = runs[s.earliest:s.latest+1], runs[s.at-1]; s.after < s.before {
			c.kind = speedUp
		}
		h.changes = append(h.changes, c)
	}
}

// agree moves a change whose start is in doubt to the run at which most of that solver's others began.
func (h *History) agree() {
	type vote struct {
		solver string
		kind   kind
		run    int
	}
	votes := map[vote]float64{}
	for _, c := range h.changes {
		for _, run := range c.candidates {
			votes[vote{c.trend.solver, c.kind, run}] += 1 / float64(len(c.candidates))
		}
		votes[vote{c.trend.solver, c.kind, c.run}]++
	}
	for i := range h.changes {
		c := &h.changes[i]
		for _, run := range c.candidates {
			if votes[vote{c.trend.solver, c.kind, run}] > votes[vote{c.trend.solver, c.kind, c.run}] {
				c.run = run
			}
		}
	}
}

// dropRepeats leaves out a change in time that another tells already: the same on another
// machine, or a formula's along with its sequence. It sorts the rest.
func (h *History) dropRepeats() {
	slices.SortStableFunc(h.changes, func(a, b change) int { return cmp.Or(len(a.steps)-len(b.steps), a.run-b.run) })
	kept := map[*trend][]change{}
	h.changes = slices.DeleteFunc(h.changes, func(c change) bool {
		if c.fault != "" {
			return false
		}
		told := slices.ContainsFunc(kept[c.trend], func(other change) bool {
			if other.steps == nil && c.steps != nil {
				return other.kind == c.kind && c.since-lasting < other.run && other.run < c.run+lasting
			}
			return other.kind == c.kind && slices.Equal(other.steps, c.steps) && c.since < other.run
		})
		if !told {
			kept[c.trend] = append(kept[c.trend], c)
		}
		return told
	})
	slices.SortStableFunc(h.changes, func(a, b change) int {
		return cmp.Or(a.run-b.run, slices.Index(kinds, a.kind)-slices.Index(kinds, b.kind), cmp.Compare(math.Abs(b.after-b.before), math.Abs(a.after-a.before)))
	})
}

// noteNewest tells of what is too young to be a change, and of what could not be looked at.
func (h *History) noteNewest() {
	var slower, short []string
	g := h.formulaGate()
	for _, t := range h.trends {
		last := t.samples[len(t.samples)-1]
		if t.file == "" || last.run != len(h.runs)-1 {
			continue
		}
		var seconds []float64
		for _, s := range t.samples {
			if s.setting() == last.setting() {
				seconds = append(seconds, s.seconds)
			}
		}
		switch n := len(seconds); {
		case n < 2*lasting:
			short = append(short, t.name())
		case g.Slower(series.Median(seconds[n-2*lasting+1:]), last.seconds):
			slower = append(slower, t.name())
		}
	}
	h.tooFew = len(short) > 0
	h.note("slower in the newest run, which is no change until three runs show it", slower)
	h.note("too few comparable runs to show a change in time, which takes six", short)
}

func (t *trend) name() string { return cmp.Or(t.file, "all files") + " on " + t.solver }
