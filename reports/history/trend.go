package history

import (
	"hash/maphash"
	"maps"
	"slices"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/reports"
	"github.com/satspec/satspec/reports/internal/gate"
	"github.com/satspec/satspec/reports/internal/series"
)

// trend is a solver on one file, or on all, from run to run.
type trend struct {
	solver, file string // no file for the total
	samples      []*sample
}

// sample is a trend in one run.
type sample struct {
	run int
	setting
	results []satspec.Result // one for each formula; none in a total

	seconds float64
	failed  bool // some formula has failed, so the time is in part that of earlier runs
}

// setting is what samples must share to be compared.
type setting struct {
	conditions
	formulas uint64 // a hash of them
}

// gather makes the trends and the marks.
func (h *History) gather() {
	var sequences []*trend
	byName, byHost, seed := map[[2]string]*trend{}, hostsLast(h.runs), maphash.MakeSeed()
	totals, names := map[string]*trend{}, fileNames{}
	for i, run := range h.runs {
		files := names.follow(run.Files)
		h.files = append(h.files, files)
		for _, s := range series.Group(run.Results) {
			file, ok := files[s.File]
			if !ok {
				file.Name = s.File
			}
			total := totals[s.Solver]
			if total == nil {
				total = &trend{solver: s.Solver}
				totals[s.Solver] = total
			}
			if n := len(total.samples); n == 0 || total.samples[n-1].run < i {
				total.samples = append(total.samples, &sample{run: i, setting: setting{conditions: conditionsOf(run.Header, s.Solver, byHost)}})
				if n > 0 {
					h.markChanges(s.Solver, *total.samples[n-1], *total.samples[n])
				}
			}
			key, all := [2]string{s.Solver, file.Name}, total.samples[len(total.samples)-1]
			if byName[key] == nil {
				byName[key] = &trend{solver: s.Solver, file: file.Name}
				sequences = append(sequences, byName[key])
			}
			one := &sample{run: i, setting: setting{all.conditions, maphash.Comparable(seed, file)}, results: standing(s)}
			byName[key].samples, all.formulas = append(byName[key].samples, one), all.formulas+one.formulas
		}
	}
	for _, same := range groupBy(sequences, func(t *trend) string { return t.solver }) {
		total := totals[same[0].solver]
		for _, t := range same {
			t.addUp(total)
		}
		if len(same) > 1 {
			h.trends = append(h.trends, total)
		}
		h.trends = append(h.trends, same...)
	}
}

// fileNames has the first name of each file, by its digest.
type fileNames map[string]string

// follow returns a run's files by their names in it. One that has moved keeps its first name.
func (n fileNames) follow(files []reports.File) map[string]reports.File {
	byName, taken := map[string]reports.File{}, map[string]bool{}
	for _, f := range files {
		taken[f.Name] = true
	}
	for _, f := range files {
		name := f.Name
		if first, ok := n[f.Digest]; ok && !taken[first] {
			f.Name, taken[first] = first, true
		} else if !ok && f.Digest != "" {
			n[f.Digest] = name
		}
		byName[name] = f
	}
	return byName
}

func standing(s series.Series) []satspec.Result {
	if !slices.ContainsFunc(s.Rounds, func(rounds []satspec.Result) bool { return len(rounds) > 1 }) {
		return s.Results
	}
	results := make([]satspec.Result, len(s.Results))
	for i := range results {
		results[i] = gate.Standing(s, i)
	}
	return results
}

// comparable groups the samples by their setting.
func (t *trend) comparable() [][]*sample {
	return groupBy(t.samples, func(s *sample) setting { return s.setting })
}

// attempt is a formula in one run.
type attempt struct {
	*satspec.Result
	sample *sample
}

// byFormula returns the attempts at each formula, in step order.
func byFormula(samples []*sample) (formulas [][]attempt) {
	steps := map[int][]attempt{}
	for _, s := range samples {
		for i := range s.results {
			r := &s.results[i]
			steps[r.Step] = append(steps[r.Step], attempt{r, s})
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
			runs, seconds = append(runs, a.sample.run), append(seconds, gate.WithLoading(*a.Result))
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
