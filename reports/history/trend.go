package history

import (
	"maps"
	"slices"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/reports/internal/series"
)

// trend is a solver on one file, or on all, from run to run.
type trend struct {
	solver, file string // no file for the total
	samples      []*sample
	among        int // how many trends of its kind the solver has
}

// sample is a trend in one run.
type sample struct {
	run int
	*conditions
	outcomes []outcome // one for each formula; none in a total
	rounds   []round   // if they are shuffled

	seconds  float64
	formulas uint32 // a hash of them
	failed   bool   // some formula has failed, so the time is in part that of earlier runs
}

// outcome is a formula's result, kept small, since a history has millions.
type outcome struct {
	*satspec.Result // with no place and no time, and shared by all that are alike
	step            int32
	seconds         float32 // with loading
}

// setting is what samples must share to be compared.
type setting struct {
	conditions
	formulas uint32
}

func (s *sample) setting() setting { return setting{*s.conditions, s.formulas} }

// comparable groups the samples by their setting.
func (t *trend) comparable() [][]*sample {
	return groupBy(t.samples, (*sample).setting)
}

// attempt is a formula in one run.
type attempt struct {
	outcome
	sample *sample
}

// byFormula returns the attempts at each formula, in step order.
func byFormula(samples []*sample) (formulas [][]attempt) {
	steps := map[int32][]attempt{}
	for _, s := range samples {
		for _, o := range s.outcomes {
			steps[o.step] = append(steps[o.step], attempt{o, s})
		}
	}
	for _, step := range slices.Sorted(maps.Keys(steps)) {
		formulas = append(formulas, steps[step])
	}
	return formulas
}

// solutions returns the runs that solved a formula, and their times.
func solutions(attempts []attempt) (runs []int, seconds []float64) {
	for _, a := range attempts {
		if series.Solved(*a.Result) {
			runs, seconds = append(runs, a.sample.run), append(seconds, float64(a.seconds))
		}
	}
	return runs, seconds
}

// addUp gives each sample its time, and adds that to the total. A formula that a run did
// not solve counts as in the runs before it, so that a crash is no speed-up.
func (t *trend) addUp(total *trend) {
	for _, samples := range t.comparable() {
		for _, attempts := range byFormula(samples) {
			runs, seconds := solutions(attempts)
			for i, next := 0, 0; i < len(samples) && len(runs) > 0; i++ {
				if next < len(runs) && runs[next] == samples[i].run {
					samples[i].seconds += seconds[next]
					next++
				} else {
					samples[i].seconds += series.Median(seconds[max(next-lasting, 0):min(max(next, lasting), len(seconds))])
				}
			}
			for _, a := range attempts {
				a.sample.failed = a.sample.failed || faultOf(a.Result) != "" && (len(runs) > 0 || !atLimit(a.Result))
			}
		}
	}
	for _, s := range t.samples {
		at, _ := slices.BinarySearchFunc(total.samples, s.run, func(s *sample, run int) int { return s.run - run })
		all := total.samples[at]
		all.seconds, all.failed = all.seconds+s.seconds, all.failed || s.failed
	}
}
