package history

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/testonly/testenv"
	"github.com/satspec/satspec/reports"
)

// steady has runs r1, r2 and so on, in which each formula takes about 100 ms.
func steady(seed uint64, noise float64, count, files, formulas int) []reports.Report {
	random, runs := rand.New(rand.NewPCG(seed, 1)), make([]reports.Report, count)
	for i := range runs {
		r := &runs[i]
		r.Command, r.Label, r.Started, r.Complete = "bench", fmt.Sprint("r", i+1), time.Unix(int64(i)*3600, 0), true
		r.Machine = reports.Machine{Host: fmt.Sprint("job-", i), CPU: "abacus"}
		for f := range files {
			r.Files = append(r.Files, reports.File{Name: fmt.Sprint("f", f), Digest: fmt.Sprint(f)})
			seconds := 0.1 * math.Exp(random.NormFloat64()*noise)
			for step := range formulas {
				r.Results = append(r.Results, satspec.Result{File: r.Files[f].Name, Solver: "x", Step: step + 1, Answer: satspec.Sat, Verdict: satspec.Unchecked, SolveSeconds: seconds})
			}
		}
	}
	return runs
}

type edit func(*reports.Report)

func times(factor float64) edit {
	return func(r *reports.Report) {
		for i := range r.Results {
			r.Results[i].SolveSeconds *= factor
		}
	}
}

// stop ends the first file at its second formula.
func stop(fault satspec.Fault) edit {
	return func(r *reports.Report) {
		for i := 1; i < len(r.Results) && r.Results[i].File == "f0"; i++ {
			r.Results[i].Answer, r.Results[i].SolveSeconds, r.Results[i].Verdict = satspec.Unknown, 0, satspec.Skipped
		}
		r.Results[1].Verdict, r.Results[1].Fault = satspec.Fail, fault
	}
}

// during applies edits to the runs from first to last.
func during(runs []reports.Report, first, last int, edits ...edit) {
	for i := first - 1; i < last; i++ {
		for _, e := range edits {
			e(&runs[i])
		}
	}
}

func summary(t *testing.T, runs []reports.Report) string {
	var b strings.Builder
	if err := WriteSummary(&b, New(runs, Options{})); err != nil {
		t.Fatal(err)
	}
	return strings.Join(strings.Fields(b.String()), " ")
}

// named lists each label that a summary has, with the word after it.
func named(summary string) string {
	return strings.Join(slices.Compact(regexp.MustCompile(`\br\d+\b \S*`).FindAllString(summary, -1)), ", ")
}

func TestChanges(t *testing.T) {
	type runs = []reports.Report
	machine := func(r *reports.Report) { r.Machine.CPU = "slide rule" }
	for name, c := range map[string]struct {
		change      func(runs)
		named, said string
	}{
		"nothing":         {func(runs) {}, "", "No lasting change in 30 runs"},
		"doubled":         {func(r runs) { during(r, 18, 30, times(2)) }, "r18 slowdown", "x all files"},
		"and back":        {func(r runs) { during(r, 8, 19, times(2)) }, "r8 slowdown, r20 speed-up", ""},
		"in two steps":    {func(r runs) { during(r, 8, 30, times(2)); during(r, 28, 30, times(2)) }, "r8 slowdown, r28 slowdown", ""},
		"noisy runs":      {func(r runs) { during(r, 1, 1, times(9)); during(r, 9, 10, times(9)); during(r, 20, 20, times(0.1)) }, "", ""},
		"noise before it": {func(r runs) { during(r, 16, 16, times(9)); during(r, 18, 30, times(2)) }, "r18 slowdown", ""},
		"a slow spell":    {func(r runs) { during(r, 9, 12, times(1.6)) }, "", ""},
		"the newest run":  {func(r runs) { during(r, 30, 30, times(2)) }, "", "slower in the newest run"},
		"one formula":     {func(r runs) { during(r, 12, 30, func(r *reports.Report) { r.Results[3].SolveSeconds *= 3 }) }, "r12 slowdown", "x f0 step 4:"},
		"another machine": {func(r runs) { during(r, 12, 30, machine, times(2)) }, "r12 x", "machine: (slide rule"},
		"and then slower": {func(r runs) { during(r, 12, 30, machine, times(2)); during(r, 21, 30, times(2)) }, "r21 slowdown, r12 x", ""},
		"a tighter limit": {func(r runs) {
			during(r, 12, 30, func(r *reports.Report) { r.TimeoutSeconds = 1 }, stop(satspec.Timeout))
		}, "r12 x", "limits: 1 s per formula"},
		"other formulas": {func(r runs) {
			during(r, 12, 30, func(r *reports.Report) { r.Files[0].Digest, r.Results[0].SolveSeconds = "z", 9 })
		}, "r12 x", "files changed: f0"},
		"moved files": {func(r runs) {
			during(r, 12, 30, times(2), func(r *reports.Report) {
				r.Files[0].Name = "elsewhere"
				for i := range 10 {
					r.Results[i].File = "elsewhere"
				}
			})
		}, "r12 slowdown", "x f0"},
		"just moved to a machine": {func(r runs) { during(r, 28, 30, machine) }, "r28 x", "Too few comparable runs"},
		"a crash":                 {func(r runs) { during(r, 12, 30, stop(satspec.Crash)) }, "r12 failure", "f0 step 2: crash"},
		"a time-out, mended":      {func(r runs) { during(r, 12, 15, stop(satspec.Timeout)) }, "r12 failure, r16 mended", ""},
		"a crash elsewhere":       {func(r runs) { during(r, 12, 30, machine, stop(satspec.Crash)) }, "r12 failure, r12 x", ""},
		"a changed answer":        {func(r runs) { during(r, 29, 30, func(r *reports.Report) { r.Results[0].Answer = satspec.Unsat }) }, "r29 failure", "changed-answer"},
		"always too hard":         {func(r runs) { during(r, 1, 30, stop(satspec.Timeout)) }, "", ""},
		"always wrong":            {func(r runs) { during(r, 1, 30, stop(satspec.Crash)) }, "", "failed in each of their runs: f0: step 2"},
		"wrong just now":          {func(r runs) { during(r, 30, 30, stop(satspec.Crash)) }, "", "failed in the newest run only"},
		"on and off": {func(r runs) {
			for _, first := range []int{3, 7, 8, 9, 14, 20, 21, 29, 30} {
				during(r, first, first, stop(satspec.Crash))
			}
		}, "", "Failing on and off file step solver fault failed last f0 2 x crash 9 of 30 runs"},
		"a host that lasts": {func(r runs) {
			during(r, 1, 30, func(r *reports.Report) { r.Machine.Host = "a" })
			during(r, 12, 30, func(r *reports.Report) { r.Machine.Host = "b" }, times(2))
		}, "r12 x", "machine: b"},
		"no date, or twice": {func(r runs) { r[0].Started, r[0].Label, r[5] = time.Time{}, "old", r[4] }, "r5 28", "no time of start: old"},
	} {
		r := steady(1, 0.03, 30, 2, 10)
		c.change(r)
		if got := summary(t, r); named(got) != c.named || !strings.Contains(got, c.said) {
			t.Errorf("%s: named %q in %s", name, named(got), got)
		}
	}
}

func TestMachinesThatTakeTurns(t *testing.T) {
	runs := steady(1, 0.03, 30, 1, 1)
	for run := 1; run <= 30; run += 2 {
		during(runs, run, run, times(3), func(r *reports.Report) { r.Machine.CPU = "slide rule" })
	}
	during(runs, 18, 30, times(2))
	if changes := New(runs, Options{}).changes; len(changes) != 1 || changes[0].run != 17 {
		t.Errorf("got %+v", changes)
	}
}

func TestNoise(t *testing.T) {
	for seed := range uint64(100) {
		if got := summary(t, steady(seed, 0.25, 30, 5, 1)); named(got) != "" {
			t.Errorf("seed %d: %s", seed, got)
		}
		runs := steady(seed, 0.12, 30, 20, 1)
		during(runs, 18, 30, times(2))
		if got := summary(t, runs); named(got) != "r18 slowdown" {
			t.Errorf("seed %d: %s", seed, got)
		}
	}
}

func pageOf(t *testing.T, runs []reports.Report) string {
	var b strings.Builder
	if err := WriteHTML(&b, New(runs, Options{})); err != nil {
		t.Fatal(err)
	}
	if odd := regexp.MustCompile(`\b(src|href)=|url\(|@import|fetch\(|NaN|Inf|ZgotmplZ`).FindString(b.String()); odd != "" {
		t.Errorf("the page has %s", odd)
	}
	return b.String()
}

func TestPage(t *testing.T) {
	const odd = `</script><u>'"&amp;`
	runs := steady(1, 0.03, 31, 2, 3)
	during(runs, 16, 31, times(2))
	during(runs, 25, 31, func(r *reports.Report) { r.TimeoutSeconds = 1 })
	during(runs, 5, 5, stop(satspec.Crash))
	runs[15].Label = odd
	got := testenv.InChromium(t, pageOf(t, runs), `
		const plot = all(".trend svg")[0];
		plot.scrollIntoView();
		const box = plot.getBoundingClientRect(), place = name => plot.querySelector("." + name).getBBox();
		plot.dispatchEvent(new PointerEvent("pointermove", {bubbles: true, clientX: box.left + box.width / 2}));
		return [fits, all("u").length, all("h2").map(h => h.textContent), all(".trend").length, place("time").width, place("slowdown").x, place("conditions").x,
			place("failed").x, all("td")[0].textContent, document.getElementById("pointed").textContent];`)
	want := "true | 0 | Lasting changes,Failing on and off,Changed conditions,Trends,Runs | 3 | 30 | 15 | 24 | 4 | " + odd + " | Run 16: " + odd + ", 1970-01-01 15:00"
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestPageSizes(t *testing.T) {
	for _, c := range [][3]int{{0, 0, 0}, {1, 1, 1}, {2, 0, 0}, {500, 1000, 1}} {
		runs := steady(1, 0.15, c[0], c[1], c[2])
		during(runs, c[0]/2+1, c[0], times(2))
		if page := pageOf(t, runs); len(page) > 5e6 || strings.Count(page, "<figure") < c[1] {
			t.Errorf("%v: %d bytes, %d plots", c, len(page), strings.Count(page, "<figure"))
		}
	}
}
