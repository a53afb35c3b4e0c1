package reports_test

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/reports"
)

// even has a round for each time, in which each of the formulas takes that long.
func even(file string, formulas int, seconds ...float64) (replays [][]satspec.Result) {
	for _, s := range seconds {
		replays = append(replays, replay(file, "x", strings.Repeat("u", formulas), slices.Repeat([]float64{s}, formulas)...))
	}
	return replays
}

func TestTotals(t *testing.T) {
	loading := func(load, wait float64) reports.Report {
		r := rounds(took("uuu", 0.5, 0.5, 0.5))
		r.Results[1].LoadSeconds, r.Results[1].LoadWaitSeconds = load, wait
		return r
	}
	files := func(seconds float64) (replays [][]satspec.Result) {
		for i := range 30 {
			replays = append(replays, even(fmt.Sprint(i), 2, seconds)...)
		}
		return replays
	}
	many := func(seconds ...float64) reports.Report { return rounds(even("a", 200, seconds...)...) }
	other := replay("0", "y", "u", 100)
	for name, c := range map[string]struct {
		old, now     reports.Report
		faults, said string
	}{
		"many small losses":      {many(0.0002), many(0.0202), "slowdown", "the sequence is 101.0 times as slow: a total of 4.04 s for 200 formulas"},
		"loading":                {loading(0.1, 0), loading(4.1, 0), "slowdown", "a: step 2, solver x: slowdown"},
		"waiting while loading":  {loading(0.1, 0), loading(4.1, 3.9), "", "No regression"},
		"many small files":       {rounds(files(0.001)...), rounds(files(0.01)...), "slowdown", "the whole run is 10.0 times as slow"},
		"beside a slow solver":   {rounds(append(files(0.001), other)...), rounds(append(files(0.01), other)...), "slowdown", "this solver's whole run is"},
		"under the threshold":    {many(0.01), many(0.014), "", "1.40×"},
		"a short stall":          {many(0.001), many(0.002), "", "2.00×"},
		"one slow round":         {many(0.01, 0.01), many(0.05, 0.01), "", "No regression"},
		"steady rounds":          {many(0.01, 0.011, 0.01), many(0.02, 0.05, 0.021), "slowdown", "2.0 times"},
		"within the spread":      {many(0.01, 0.025, 0.012), many(0.02, 0.021, 0.02), "", "by no more than the rounds differ: a on x"},
		"a stalled round":        {many(0.0002, 0.03), many(0.02, 0.02), "slowdown", "100.0 times"},
		"more solved, so longer": {rounds(took("uT", 1, 5)), rounds(took("uu", 1, 4)), "", "Newly solved file solver step new old a x 2 4 s timeout"},
		"from no time at all":    {many(0), many(0.01), "slowdown", "the sequence is slower"},
	} {
		t.Run(name, func(t *testing.T) {
			got := reports.Compare(c.old, c.now, reports.CompareOptions{})
			if faults(got) != c.faults || got.ExitStatus() != min(len(c.faults), 1) {
				t.Errorf("faults %q, status %d", faults(got), got.ExitStatus())
			}
			wantIn(t, render(reports.WriteComparison, got), c.said)
		})
	}
}

func TestComparisonView(t *testing.T) {
	old := rounds(slices.Concat(even("a", 1, 1, 1.1, 0.9), even("b", 2, 1, 1, 1), [][]satspec.Result{replay("c", "x", "uu", 1, 7)})...)
	now := rounds(slices.Concat(even("a", 1, 4, 4.4, 3.6), even("b", 2, 0.25, 0.25, 0.25), [][]satspec.Result{replay("c", "x", "uM", 8, 1)})...)
	for i := range old.Results {
		old.Results[i].PeakBytes, now.Results[i].PeakBytes = 10<<20, 10<<20
	}
	now.Results[0].PeakBytes, now.Results[1].PeakBytes, now.Results[2].PeakBytes = 30<<20, 30<<20, 30<<20
	wantIn(t, render(reports.WriteComparison, reports.Compare(old, now, reports.CompareOptions{})),
		"Failed, with 2 slowdowns and 1 memout: the new run takes 2.00× the baseline's time, as a geometric mean of 3 sequences.",
		"geometric mean x 2.00× c x 1 1 s 8 s 8.00× a x 1 1 s 4 s 4.00× b x 2 2 s 500 ms 0.25×",
		"Slower file solver step old new ratio c x 1 1 s 8 s 8.00× a x 1 900 ms 3.6 s",
		"Faster file solver step old new ratio b x total 2 s 500 ms", "Lost file solver step old new c x 2 7 s memout", "a x 10 MiB 30 MiB 3.00×")

	// Rounds that are not shuffled know nothing of luck.
	c := reports.Compare(rounds(even("a", 1, 1, 1, 1)...), rounds(even("a", 1, 1.1, 1, 1/1.1)...), reports.CompareOptions{})
	wantIn(t, c.Verdict(), "No regression: the new run takes 1.00× the baseline's time.")
	wantIn(t, c.Totals(), "luck may be the cause", "--baseline")
}

func TestComparisonFitsAComment(t *testing.T) {
	var old, now [][]satspec.Result
	for i := range 500 {
		name := fmt.Sprint(i, strings.Repeat("<&>", 300))
		old, now = append(old, replay(name, "x", "uuuT", 1, 9, 1)), append(now, replay(name, "x", "uuTu", 3, 1))
	}
	was, is := rounds(old...), rounds(now...)
	is.Label, is.Notes = "@all [a](b) <i>\n# "+strings.Repeat("&", 100_000), slices.Repeat([]string{strings.Repeat("&", 5000)}, 100)
	got := render(reports.WriteComparisonMarkdown, reports.Compare(was, is, reports.CompareOptions{}))
	if len(got) > 65_536 || strings.Contains(got, "<") {
		t.Errorf("%d bytes: %.500s", len(got), got)
	}
	wantIn(t, got, "**Failed, with 500 slowdowns", `\@all \[a\](b) &lt;i&gt;\\n\#`, "## Newly solved", "more.", "1500 formulas compared")
}

func TestBenchstatReadsUs(t *testing.T) {
	write := func(label string, factor float64) string {
		r := rounds(append(even("odd name/k-8", 2, factor, factor*1.01, factor*1.02, factor*1.03, factor*1.04, factor*1.05), replay("hard", "x", "uT", 1, 1))...)
		r.Label = label + "\nBenchmarkForged 1 1 ns/op"
		return label + "=" + save(t, label, render(reports.WriteBenchfmt, r))
	}
	out, err := exec.Command("go", "run", "golang.org/x/perf/cmd/benchstat", write("old", 1), write("new", 2)).CombinedOutput()
	if err != nil || strings.Count(string(out), "file=hard") != 1 || strings.Contains(string(out), "Forged") {
		t.Errorf("%v\n%s", err, out)
	}
	wantIn(t, string(out), "Sequence/solver=x/file=odd%20name%2Fk%2D8 2.050 ± 2% 4.100 ± 2% +100.00% (p=0.002 n=6)")
}

func TestReadRuns(t *testing.T) {
	var paths []string
	write := func(label string, second, shard int) {
		r := rounds(replay(fmt.Sprint("f", shard), "x", "u"))
		r.Label, r.Started, r.Files, r.Shard, r.Shards = label, time.Unix(int64(second), 0), nil, shard, 2*min(shard, 1)
		paths = append(paths, save(t, "unnamed", render(reports.WriteJSON, r)))
	}
	write("b", 5, 2)
	write("", 9, 0)
	write("a", 4, 1)
	write("b", 3, 1)
	write("a", 2, 2)
	write("a", 6, 1)
	var got []string
	for _, run := range must(reports.ReadRuns(t.Context(), paths...)) {
		got = append(got, fmt.Sprint(filepath.Base(run.Label), " ", len(run.Results), run.Complete))
	}
	wantIn(t, strings.Join(got, ", "), "a 2 true, b 2 true, a 1 false, unnamed 1 true")
	_, err := reports.ReadRuns(t.Context(), paths[0], save(t, "bad", "{\n}\n"))
	wantError(t, err, "bad:1: damaged record")
}
