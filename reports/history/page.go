package history

import (
	"cmp"
	_ "embed"
	"io"
	"maps"
	"slices"

	"github.com/satspec/satspec/reports/internal/page"
	"github.com/satspec/satspec/reports/internal/table"
	"github.com/satspec/satspec/reports/internal/text"
)

//go:embed sections.html
var sections string

// How much the page holds, so that it stays below 5 MB.
const (
	mostPlotBytes = 3_800_000
	mostPageAlike = 200
	mostPageRows  = 2000
)

// WriteHTML writes one web page, which needs no network: the changes, and the trend of
// each solver and sequence with those runs marked.
func WriteHTML(w io.Writer, h *History) error {
	data := struct {
		Tables        []table.Table
		Totals, Plots []plot
		Undrawn       int
		Labels        []string
		Runs          table.Table
	}{Runs: h.runTable()}
	for _, t := range []table.Table{h.changeTable(mostPageAlike), h.flakyTable(true), h.markTable()} {
		if len(t.Rows) > 0 {
			data.Tables = append(data.Tables, t.Head(mostPageRows))
		}
	}
	for run := range h.runs {
		data.Labels = append(data.Labels, text.Cut(h.label(run), 100)+", "+h.date(run))
	}
	room := mostPlotBytes
	for _, p := range h.plots() {
		if room -= p.size(); room < 0 {
			data.Undrawn++
		} else if p.total {
			data.Totals = append(data.Totals, p)
		} else {
			data.Plots = append(data.Plots, p)
		}
	}
	p := page.Page{Title: "satspec history", Outcome: "No lasting change", Verdict: h.verdict(), Totals: h.totals(), Sections: data}
	if h.tooFew {
		p.Outcome, p.Status = "Too few runs", 3
	}
	stands := map[*trend]bool{}
	for _, c := range h.changes {
		p.Outcome, stands[c.trend] = "No open regression", c.kind == failure || c.kind == slowdown
	}
	if slices.Contains(slices.Collect(maps.Values(stands)), true) {
		p.Outcome, p.Status = "Regressed", 1
	} else if len(h.flaky)+len(h.neverRight)+len(h.newlyWrong) > 0 {
		p.Outcome, p.Status = "Some formulas fail", 3
	}
	return p.Write(w, sections)
}

// plots has the totals first, then what has changed, then the slowest.
func (h *History) plots() (plots []plot) {
	changes := map[*trend][]change{}
	for _, c := range h.changes {
		changes[c.trend] = append(changes[c.trend], c)
	}
	for _, t := range h.trends {
		plots = append(plots, h.plot(t, changes[t]))
	}
	rank := func(p plot) int { return slices.Index([]bool{p.total, len(p.Captions) > 0, true}, true) }
	slices.SortStableFunc(plots, func(a, b plot) int { return cmp.Or(rank(a)-rank(b), cmp.Compare(b.seconds, a.seconds)) })
	return plots
}
