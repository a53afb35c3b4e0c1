package html

import (
	"cmp"
	"errors"
	"html/template"
	"image/color"
	"iter"
	"slices"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/reports/internal/series"
	"github.com/satspec/satspec/reports/internal/study"
	"github.com/satspec/satspec/reports/internal/text"
)

// How much is drawn, so that the page stays small.
const (
	mostSequences = 60
	mostMarks     = 800 // of a kind in the scatter plot
	mostCrosses   = 50  // on one line
)

type plots struct {
	Cactus, Scatter template.HTML
	Sequences       []sequencePlot
	MoreSequences   int
}

type sequencePlot struct {
	File string
	SVG  template.HTML
}

func drawPlots(s study.Study, colours palette) (plots, error) {
	var (
		p    plots
		errs []error
	)
	render := func(c *chart) template.HTML {
		svg, err := c.svg()
		errs = append(errs, err)
		return svg
	}
	p.Cactus, p.Scatter = render(cactus(s, colours)), render(scatter("fresh", "incremental", s.Solvers, freshAndIncremental(s), colours))
	problems := slices.DeleteFunc(slices.Clone(s.Problems), func(p study.Problem) bool { return p.Formulas < 2 })
	if len(problems) > mostSequences {
		p.MoreSequences, problems = len(problems)-mostSequences, slowest(problems, mostSequences)
	}
	for _, problem := range problems {
		if svg := render(sequence(problem, s.Solvers, colours)); svg != "" {
			p.Sequences = append(p.Sequences, sequencePlot{text.Line(problem.File), svg})
		}
	}
	return p, errors.Join(errs...)
}

func slowest(problems []study.Problem, n int) []study.Problem {
	seconds := map[string]float64{}
	for _, p := range problems {
		for _, results := range p.Results {
			for _, r := range results {
				seconds[p.File] += r.SolveSeconds
			}
		}
	}
	slices.SortStableFunc(problems, func(a, b study.Problem) int { return cmp.Compare(seconds[b.File], seconds[a.File]) })
	return problems[:n]
}

func seconds(r satspec.Result) float64 { return max(r.SolveSeconds, shortest) }

// cactus shows how many formulas each solver solves within a time for each.
func cactus(s study.Study, colours palette) *chart {
	c := newChart(420, 270, "formulas solved", "solve time")
	if len(s.Solvers) > 1 {
		c.curve(s.Best(), bestStyle)
	}
	for _, solver := range s.Solvers {
		c.curve(s.Of(solver), colours.style(solver))
	}
	return c
}

// curve adds a line to a cactus plot.
func (c *chart) curve(results iter.Seq[satspec.Result], style draw.LineStyle) {
	var times []float64
	for r := range results {
		if series.Solved(r) {
			times = append(times, seconds(r))
		}
	}
	slices.Sort(times)
	points := make(plotter.XYs, len(times))
	for i, t := range times {
		points[i] = plotter.XY{X: float64(i + 1), Y: t}
	}
	c.line(points, style)
	c.X.Min = 0
}

// sequence shows the time of each formula, and a cross where there is no solution.
func sequence(p study.Problem, solvers []string, colours palette) *chart {
	c := newChart(280, 160, "step", "")
	for _, solver := range solvers {
		var line, crosses plotter.XYs
		for _, r := range p.Results[solver] {
			point := plotter.XY{X: float64(r.Step), Y: seconds(r)}
			if series.Solved(r) {
				line = append(line, point)
			} else if r.Verdict != satspec.Skipped {
				crosses = append(crosses, point)
			}
		}
		style := colours.style(solver)
		c.line(line, style)
		c.marks(thinMarks(crosses, mostCrosses), style.Color, cross{})
	}
	return c
}

// pairs yields a solver's results on each formula, for the x and the y axis.
type pairs func(solver string) iter.Seq2[satspec.Result, satspec.Result]

func freshAndIncremental(s study.Study) pairs {
	return func(solver string) iter.Seq2[satspec.Result, satspec.Result] {
		return func(yield func(x, y satspec.Result) bool) {
			for _, p := range s.Problems {
				for _, pair := range p.Pairs(solver) {
					if !yield(pair.Fresh, pair.Incremental) {
						return
					}
				}
			}
		}
	}
}

// scatter shows one time of each formula against another.
func scatter(xLabel, yLabel string, solvers []string, of pairs, colours palette) *chart {
	c := newChart(420, 270, xLabel, yLabel)
	for _, solver := range solvers {
		both, one := scatterPoints(of(solver))
		colour := colours.style(solver).Color
		c.marks(thinMarks(both, mostMarks), colour, draw.RingGlyph{})
		c.marks(thinMarks(one, mostMarks), colour, cross{})
	}
	if c.empty {
		return c
	}
	low, high := min(c.X.Min, c.Y.Min), max(c.X.Max, c.Y.Max)
	c.X.Min, c.X.Max = low, high
	timeAxis(&c.X)
	diagonal := plotter.XYs{{X: c.X.Min, Y: c.X.Min}, {X: c.X.Max, Y: c.X.Max}}
	c.line(diagonal, draw.LineStyle{Color: color.Gray{0x88}, Width: 0.7})
	return c
}

// scatterPoints has the formulas that were tried both times, by how often they were solved.
func scatterPoints(results iter.Seq2[satspec.Result, satspec.Result]) (both, one plotter.XYs) {
	for x, y := range results {
		point := plotter.XY{X: seconds(x), Y: seconds(y)}
		switch a, b := series.Solved(x), series.Solved(y); {
		case x.Verdict == satspec.Skipped, y.Verdict == satspec.Skipped:
		case a && b:
			both = append(both, point)
		case a || b:
			one = append(one, point)
		}
	}
	return both, one
}
