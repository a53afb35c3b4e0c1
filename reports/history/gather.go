package history

import (
	"hash/maphash"
	"slices"
	"time"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/reports"
	"github.com/satspec/satspec/reports/internal/gate"
	"github.com/satspec/satspec/reports/internal/series"
)

// run is what a history shows of one.
type run struct {
	label                   string
	started                 time.Time
	machine                 reports.Machine
	results, solved, failed int
}

// gatherer takes runs one by one, and keeps little of each.
type gatherer struct {
	runs      []run
	sequences []*trend
	byName    map[[2]string]*trend // by solver and file
	totals    map[string]*total    // by solver

	seed     maphash.Seed
	names    fileNames
	verdicts map[verdict]*satspec.Result
	last     []satspec.Result

	undated, twice []string
	incomplete     int
}

// total is a solver's trend on all files.
type total struct {
	trend
	files     map[string]reports.File // of its newest run, by their names in that
	fileMarks map[int][]mark          // by run
}

// verdict is all that a history needs of a result, but for its place and time.
type verdict struct {
	answer  satspec.Answer
	verdict satspec.Verdict
	fault   satspec.Fault
	culprit satspec.Culprit
}

func newGatherer() *gatherer {
	return &gatherer{
		byName: map[[2]string]*trend{}, totals: map[string]*total{},
		seed: maphash.MakeSeed(), names: fileNames{}, verdicts: map[verdict]*satspec.Result{},
	}
}

func (g *gatherer) add(r reports.Report) {
	switch {
	case r.Started.IsZero():
		g.undated = append(g.undated, r.Label)
		return
	case len(g.runs) > 0 && r.Started.Equal(g.runs[len(g.runs)-1].started) && slices.Equal(r.Results, g.last):
		g.twice = append(g.twice, r.Label)
		return
	case !r.Complete:
		g.incomplete++
	}
	files := g.names.follow(r.Files)
	for _, s := range series.Group(r.Results) {
		file, ok := files[s.File]
		if !ok {
			file.Name = s.File
		}
		all, key := g.totalOf(r.Header, files, s), [2]string{s.Solver, file.Name}
		if g.byName[key] == nil {
			g.byName[key] = &trend{solver: s.Solver, file: file.Name}
			g.sequences = append(g.sequences, g.byName[key])
		}
		one := &sample{run: all.run, conditions: all.conditions, formulas: uint32(maphash.Comparable(g.seed, file))}
		g.fill(one, s)
		g.byName[key].samples, all.formulas = append(g.byName[key].samples, one), all.formulas+one.formulas
		all.addRounds(one.rounds)
	}
	g.runs, g.last = append(g.runs, summarise(r)), r.Results
}

func summarise(r reports.Report) run {
	s := run{label: r.Label, started: r.Started, machine: r.Machine, results: len(r.Results)}
	for _, result := range r.Results {
		if series.Failed(result) {
			s.failed++
		} else if series.Solved(result) {
			s.solved++
		}
	}
	return s
}

// totalOf returns the sample of a solver's total in the run that is being added.
func (g *gatherer) totalOf(h reports.Header, files map[string]reports.File, s series.Series) *sample {
	t, run := g.totals[s.Solver], len(g.runs)
	if t == nil {
		t = &total{trend: trend{solver: s.Solver}, files: files, fileMarks: map[int][]mark{}}
		g.totals[s.Solver] = t
	}
	if n := len(t.samples); n == 0 || t.samples[n-1].run < run {
		t.samples = append(t.samples, &sample{run: run, conditions: conditionsOf(h, s)})
		t.fileMarks[run], t.files = fileMarks(run, s.Solver, t.files, files), files
	}
	return t.samples[len(t.samples)-1]
}

// fill gives a sample its outcomes, and its rounds if they are shuffled.
func (g *gatherer) fill(one *sample, s series.Series) {
	var means []float64
	if one.shuffled {
		means, one.rounds = shuffledTimes(s)
	}
	one.outcomes = make([]outcome, len(s.Results))
	for i := range s.Results {
		r := gate.Standing(s, i)
		v := verdict{r.Answer, r.Verdict, r.Fault, r.Culprit}
		if g.verdicts[v] == nil {
			g.verdicts[v] = &satspec.Result{Answer: v.answer, Verdict: v.verdict, Fault: v.fault, Culprit: v.culprit}
		}
		if one.outcomes[i] = (outcome{g.verdicts[v], int32(r.Step), float32(gate.WithLoading(r))}); one.shuffled {
			one.outcomes[i].seconds = float32(means[i])
		}
	}
}

// trends returns each solver's total, and then its sequences.
func (g *gatherer) trends() (trends []*trend) {
	for _, same := range groupBy(g.sequences, func(t *trend) string { return t.solver }) {
		total := &g.totals[same[0].solver].trend
		for _, t := range same {
			t.addUp(total)
			t.among = len(same)
		}
		if total.among = 1; len(same) > 1 {
			trends = append(trends, total)
		}
		trends = append(trends, same...)
	}
	return trends
}

// marks settles the conditions, which takes all runs, and returns their changes in order.
func (g *gatherer) marks() (marks []mark) {
	byHost := hostsLast(g.runs)
	for _, same := range groupBy(g.sequences, func(t *trend) string { return t.solver }) {
		t := g.totals[same[0].solver]
		for i, s := range t.samples {
			if !byHost {
				s.machine.Host = ""
			}
			if i > 0 {
				marks = append(append(marks, conditionMarks(t.solver, t.samples[i-1], s)...), t.fileMarks[s.run]...)
			}
		}
	}
	slices.SortStableFunc(marks, func(a, b mark) int { return a.run - b.run })
	return marks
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
