package html

import (
	_ "embed"
	"errors"
	"html/template"
	"io"
	"iter"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/reports"
	"github.com/satspec/satspec/reports/internal/contrast"
	"github.com/satspec/satspec/reports/internal/page"
	"github.com/satspec/satspec/reports/internal/series"
	"github.com/satspec/satspec/reports/internal/table"
)

//go:embed comparison.html
var comparisonSections string

// WriteComparison writes the page of a comparison: the verdict, the ratios, a scatter
// plot of old against new, both cactus curves, and what has changed.
func WriteComparison(w io.Writer, c reports.Comparison) error {
	view := contrast.New(c.Old.Results, c.New.Results, c.Options.Threshold, c.Options.Floor.Seconds(), series.Limit(c.New.TimeoutSeconds, c.New.SequenceSeconds))
	colours := newPalette(view.Solvers)
	points, scatterErr := scatter("old", "new", view.Solvers, oldAndNew(view), colours).svg()
	curves, cactusErr := bothCurves(view, colours).svg()
	if err := errors.Join(scatterErr, cactusErr); err != nil {
		return err
	}
	status, all, tables := c.ExitStatus(), series.Group(c.Results), view.Tables()
	first := min(len(tables), 1)
	headings := [...]string{"No regression", outcomes[1], outcomes[2], "Not all compared"}
	if view.Undecided() {
		headings[3] = "Undecided"
	}
	return page.Page{
		Title: "satspec comparison", Outcome: headings[status], Status: status,
		Verdict: c.Verdict(), Runs: []string{"Old: " + c.Old.Describe(), "New: " + c.Describe()}, Totals: c.Totals(),
		Sections: struct {
			Ratios, Changes []table.Table
			Legend          []key
			Scatter, Cactus template.HTML
			Failures        failures
			All             table.Table
		}{tables[:first], tables[first:], colours.legend(view.Solvers), points, curves, failuresOf(all), allFormulas(all)},
	}.Write(w, parts+comparisonSections)
}

func oldAndNew(view contrast.Contrast) pairs {
	return func(solver string) iter.Seq2[satspec.Result, satspec.Result] {
		return func(yield func(old, now satspec.Result) bool) {
			for _, s := range view.Sequences {
				for i := 0; s.Solver == solver && i < len(s.Formulas); i++ {
					if !yield(s.Formulas[i].Old, s.Formulas[i].New) {
						return
					}
				}
			}
		}
	}
}

func bothCurves(view contrast.Contrast, colours palette) *chart {
	c := newChart(420, 270, "formulas solved", "solve time")
	for _, solver := range view.Solvers {
		var old, now []satspec.Result
		for was, is := range oldAndNew(view)(solver) {
			old, now = append(old, was), append(now, is)
		}
		style := colours.style(solver)
		style.Dashes = nil
		c.curve(slices.Values(now), style)
		style.Dashes = []vg.Length{3, 2}
		c.curve(slices.Values(old), style)
	}
	return c
}
