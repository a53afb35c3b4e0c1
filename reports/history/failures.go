package history

import (
	"cmp"
	"slices"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/reports/internal/series"
	"github.com/satspec/satspec/reports/internal/text"
)

// flaky is a formula that fails on and off.
type flaky struct {
	trend       *trend
	step        int
	fault       string
	failed, of  int // runs
	lastFailure int
}

func atLimit(r *satspec.Result) bool { return r.Fault == satspec.Timeout || r.Fault == satspec.Memout }

// faultOf is empty for a formula that was solved or skipped.
func faultOf(r *satspec.Result) string {
	if r.Verdict == satspec.Skipped || r.Verdict == satspec.Pass || series.Solved(*r) {
		return ""
	}
	return cmp.Or(string(r.Fault), "gave up")
}

// findFailures follows faults across machines, and time-outs and memouts only among
// comparable runs.
func (h *History) findFailures(t *trend) {
	for _, samples := range groupBy(t.samples, func(s *sample) uint32 { return s.formulas }) {
		for _, attempts := range byFormula(samples) {
			right := rightAnswer(attempts)
			h.follow(t, attempts, true, func(r *satspec.Result) (string, bool) {
				if series.Solved(*r) && r.Answer != right {
					return string(series.ChangedAnswer), true
				}
				return faultOf(r), !atLimit(r)
			})
			if !slices.ContainsFunc(attempts, func(a attempt) bool { return atLimit(a.Result) }) {
				continue
			}
			for _, same := range groupBy(attempts, func(a attempt) conditions { return *a.sample.conditions }) {
				h.follow(t, same, false, func(r *satspec.Result) (string, bool) { return faultOf(r), atLimit(r) || series.Solved(*r) })
			}
		}
	}
}

// rightAnswer is the first that was checked, or else the first.
func rightAnswer(attempts []attempt) (answer satspec.Answer) {
	for _, a := range attempts {
		if a.Verdict == satspec.Pass {
			return a.Answer
		} else if answer == satspec.Unknown && series.Solved(*a.Result) {
			answer = a.Answer
		}
	}
	return answer
}

// streak is a row of runs in which a formula failed, or did not.
type streak struct {
	fault       string // of its first run
	first, runs int
}

// follow looks at one formula. Judge returns an attempt's fault, and whether it counts. To fail
// every time is worth a note only if it is wrong: a benchmark has formulas that are too hard.
func (h *History) follow(t *trend, attempts []attempt, wrong bool, judge func(*satspec.Result) (string, bool)) {
	var streaks []streak
	f := flaky{trend: t, step: int(attempts[0].step)}
	for _, a := range attempts {
		fault, counts := judge(a.Result)
		if !counts || a.Verdict == satspec.Skipped {
			continue
		}
		if n := len(streaks); n == 0 || (streaks[n-1].fault == "") != (fault == "") {
			streaks = append(streaks, streak{fault: fault, first: a.sample.run})
		}
		s := &streaks[len(streaks)-1]
		if s.runs, f.of = s.runs+1, f.of+1; fault != "" {
			f.fault, f.failed, f.lastFailure = fault, f.failed+1, a.sample.run
		}
	}
	if f.failed == 0 || f.failed == f.of && !wrong {
		return
	}
	last, place := len(streaks)-1, text.Place(satspec.Result{File: t.file, Solver: t.solver, Step: f.step})+" ("+f.fault+")"
	switch {
	case last == 0:
		h.neverRight = append(h.neverRight, place)
		return
	case f.failed == 1 && f.lastFailure == t.samples[len(t.samples)-1].run:
		h.newlyWrong = append(h.newlyWrong, place)
		return
	}
	steady := !slices.ContainsFunc(streaks[1:last], func(s streak) bool { return s.runs < lasting }) && f.failed > 1
	if !steady {
		h.flaky = append(h.flaky, f)
	}
	for i, s := range streaks {
		// Among short streaks, a long one must be more than chance would give.
		if s.fault == "" || !steady && s.runs < lasting+2*(f.failed-s.runs) {
			continue
		}
		if i > 0 && s.runs > 1 {
			h.addFailure(change{kind: failure, trend: t, run: s.first, fault: s.fault}, f.step)
		}
		if i < last && (streaks[i+1].runs > 1 || steady) {
			h.addFailure(change{kind: mended, trend: t, run: streaks[i+1].first, fault: s.fault}, f.step)
		}
	}
}

// addFailure joins the formulas of a sequence that change at one run.
func (h *History) addFailure(c change, step int) {
	for i := len(h.changes) - 1; i >= 0 && h.changes[i].trend == c.trend; i-- {
		if other := &h.changes[i]; other.kind == c.kind && other.run == c.run && other.fault == c.fault {
			other.steps = append(other.steps, step)
			return
		}
	}
	c.steps = []int{step}
	h.changes = append(h.changes, c)
}
