package history

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/satspec/satspec/reports/internal/table"
	"github.com/satspec/satspec/reports/internal/text"
)

// How much a terminal is shown.
const (
	mostAlike = 10 // changes of one kind at one run
	mostRows  = 20 // of the other tables
)

const dateFormat = "2006-01-02 15:04"

// WriteSummary writes for a terminal each lasting change with the label of the run at which
// it began, the changes of conditions, and the formulas that fail on and off.
func WriteSummary(w io.Writer, h *History) error {
	paragraphs := []string{h.verdict() + "\n"}
	for _, t := range []table.Table{h.changeTable(mostAlike), h.markTable().Head(mostRows), h.flakyTable(false).Head(mostRows)} {
		if len(t.Rows) > 0 {
			paragraphs = append(paragraphs, t.String())
		}
	}
	_, err := io.WriteString(w, strings.Join(append(paragraphs, h.totals()), "\n"))
	return err
}

func (h *History) verdict() string {
	var parts []string
	for _, k := range kinds {
		runs := map[int]bool{}
		for _, c := range h.changes {
			if c.kind == k {
				runs[c.run] = true
			}
		}
		if len(runs) > 0 {
			parts = append(parts, text.Count(len(runs), strings.Replace(string(k), string(mended), "mended failure", 1)))
		}
	}
	if len(parts) == 0 && h.tooFew {
		return "Too few comparable runs to judge all times; no other lasting change in " + text.Count(len(h.runs), "run") + "."
	} else if len(parts) == 0 {
		return "No lasting change in " + text.Count(len(h.runs), "run") + "."
	}
	return fmt.Sprintf("In %s: %s.", text.Count(len(h.runs), "run"), strings.Join(parts, ", "))
}

func (h *History) totals() (lines string) {
	for _, note := range h.notes {
		lines += "note: " + text.Line(note) + "\n"
	}
	if len(h.runs) == 0 {
		return lines
	}
	return lines + fmt.Sprintf("%s from %s to %s UTC\n", text.Count(len(h.runs), "run"), h.date(0), h.date(len(h.runs)-1))
}

func (h *History) date(run int) string { return h.runs[run].started.UTC().Format(dateFormat) }

func (h *History) label(run int) string { return text.Line(cmp.Or(h.runs[run].label, h.date(run))) }

// changeTable has the most so many changes of one kind at one run.
func (h *History) changeTable(most int) table.Table {
	t := table.Table{Title: "Lasting changes", Columns: []string{"since", "change", "solver", "file", "details"}}
	for _, alike := range groupBy(h.changes, func(c change) string { return fmt.Sprint(c.run, c.kind) }) {
		since, what := table.Name(h.label(alike[0].run)), table.Name(string(alike[0].kind))
		for _, c := range alike[:min(len(alike), most)] {
			t.Add(since, what, table.Name(c.trend.solver), table.Name(cmp.Or(c.trend.file, "all files")), table.Name(c.details()))
		}
		if more := len(alike) - most; more > 0 {
			t.Add(since, what, table.Name(""), table.Name(""), table.Name(fmt.Sprintf("and %d more", more)))
		}
	}
	return t
}

func (c change) details() string {
	details := cmp.Or(c.fault, fmt.Sprintf("%s, from %s to %s", text.Ratio(c.after/c.before), text.Seconds(c.before), text.Seconds(c.after)))
	var steps []string
	for _, step := range slices.Sorted(slices.Values(c.steps)) {
		steps = append(steps, strconv.Itoa(step))
	}
	if len(steps) == 0 {
		return details
	}
	return "step " + text.List(steps) + ": " + details
}

func (h *History) markTable() table.Table {
	t := table.Table{Title: "Changed conditions", Legend: "Times are not compared across these.", Columns: []string{"at", "solver", "what"}}
	for _, same := range groupBy(h.marks, func(m mark) string { return fmt.Sprint(m.run, " ", m.what) }) {
		var solvers []string
		for _, m := range same {
			solvers = append(solvers, m.solver)
		}
		t.Add(table.Name(h.label(same[0].run)), table.Name(text.List(solvers)), table.Name(same[0].what))
	}
	return t
}

func (h *History) flakyTable(labelled bool) table.Table {
	t := table.Table{Title: "Failing on and off", Columns: []string{"file", "step", "solver", "fault", "failed", "last"}}
	for _, f := range slices.SortedStableFunc(slices.Values(h.flaky), func(a, b flaky) int { return b.failed - a.failed }) {
		last := h.date(f.lastFailure)
		if labelled {
			last = h.label(f.lastFailure)
		}
		t.Add(table.Name(f.trend.file), table.Int(f.step), table.Name(f.trend.solver), table.Name(f.fault),
			table.Number(fmt.Sprintf("%d of %d runs", f.failed, f.of), float64(f.failed)), table.Name(last))
	}
	return t
}

// runTable has the newest first.
func (h *History) runTable() table.Table {
	t := table.Table{Title: "Runs", Columns: []string{"run", "label", "started (UTC)", "results", "solved", "failed", "machine"}}
	for i, run := range slices.Backward(h.runs) {
		t.Add(table.Int(i+1), table.Name(h.label(i)), table.Name(h.date(i)), table.Int(run.results), table.Int(run.solved), table.Int(run.failed), table.Name(run.machine.String()))
	}
	return t
}
