package paired

import (
	"cmp"
	"slices"

	"github.com/satspec/satspec"
)

// Plan describes a run in which solvers are held against a baseline.
type Plan struct {
	Test
	Baseline string
	Solvers  []string // with the baseline
	Files    []File
	Limit    float64 // as for [NewPair]
	Seconds  float64 // that the run had, if it has used them up
}

// File is a sequence of a run.
type File struct {
	Name     string
	Formulas int
	UntilSat bool
}

// Run makes pairs of a run's results.
type Run struct {
	plan   Plan
	rivals []string               // the solvers but for the baseline
	tests  map[string]*Sequential // by those
	files  map[string]int

	spent  float64 // by the solvers and the checks
	faulty bool
	cutOff int // a round with a replay that has no partner
}

// NewRun returns a run with no results.
func NewRun(plan Plan) *Run {
	r := &Run{plan: plan, tests: map[string]*Sequential{}, files: map[string]int{}}
	r.rivals = slices.DeleteFunc(slices.Clone(plan.Solvers), func(name string) bool { return name == plan.Baseline })
	names := make([]string, len(plan.Files))
	for i, f := range plan.Files {
		r.files[f.Name], names[i] = i, f.Name
	}
	for _, solver := range r.rivals {
		r.tests[solver] = plan.Sequential(names)
	}
	return r
}

// Add takes all results of some rounds, which come after those that it has. A replay
// that was cut off makes no pair.
func (r *Run) Add(results []satspec.Result) {
	type key struct {
		file, round int
		solver      string
	}
	replays := map[key][]satspec.Result{}
	var order []key
	for start, end := 0, 0; start < len(results); start = end {
		first := results[start]
		for ; end < len(results) && results[end].File == first.File && results[end].Solver == first.Solver && results[end].Round == first.Round; end++ {
			result := &results[end]
			r.spent += result.LoadSeconds + result.SolveSeconds + result.OracleSeconds
			r.faulty = r.faulty || result.Verdict == satspec.Fail && !result.Known
		}
		file, ok := r.files[first.File]
		if k := (key{file, first.Round, first.Solver}); ok && replays[k] == nil {
			replays[k], order = results[start:end:end], append(order, k) // no copy, where a replay's results stand together
		} else if ok {
			replays[k] = append(replays[k], results[start:end]...)
		}
	}
	slices.SortStableFunc(order, func(a, b key) int { return cmp.Compare(a.round, b.round) })
	for _, k := range order {
		old, now, file := replays[key{k.file, k.round, r.plan.Baseline}], replays[k], r.plan.Files[k.file]
		test := r.tests[k.solver]
		switch alone := test == nil && !slices.ContainsFunc(r.rivals, func(solver string) bool { return replays[key{k.file, k.round, solver}] != nil }); {
		case alone, !file.whole(old), !file.whole(now):
			r.cutOff = k.round
		case test != nil:
			test.Add(k.file, NewPair(inStepOrder(old), inStepOrder(now), r.plan.Limit))
		}
	}
}

func (f File) whole(replay []satspec.Result) bool {
	return len(replay) > 0 && (len(replay) >= f.Formulas || f.UntilSat && slices.ContainsFunc(replay, func(r satspec.Result) bool { return r.Answer == satspec.Sat }))
}

func inStepOrder(replay []satspec.Result) []satspec.Result {
	order := func(a, b satspec.Result) int { return cmp.Compare(a.Step, b.Step) }
	if slices.IsSortedFunc(replay, order) {
		return replay
	}
	return slices.SortedFunc(slices.Values(replay), order)
}

// Next returns the solvers that each file needs in the next round, with the baseline if it
// needs any. A solver that has its verdict is needed no more, and after a fault none is.
func (r *Run) Next() map[string][]string {
	next := map[string][]string{}
	for _, solver := range r.rivals {
		for _, i := range r.tests[solver].Open() {
			if name := r.plan.Files[i].Name; !r.faulty {
				if next[name] == nil {
					next[name] = []string{r.plan.Baseline}
				}
				next[name] = append(next[name], solver)
			}
		}
	}
	return next
}

// Verdict is the greatest of all solvers' verdicts.
func (r *Run) Verdict() (v Verdict) {
	for _, test := range r.tests {
		v = max(v, test.verdict(1))
	}
	return v
}

// Outcomes has one for each solver but the baseline.
func (r *Run) Outcomes() (outcomes []Outcome) {
	for _, solver := range r.rivals {
		o := r.tests[solver].Outcome()
		o.Solver = solver
		outcomes = append(outcomes, o)
	}
	return outcomes
}
