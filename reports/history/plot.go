package history

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/satspec/satspec/reports/internal/text"
)

// A plot is one unit wide for each run, and has a logarithmic scale of time. Its paths are written
// here, in whole numbers, since a plotting library takes ten times the bytes.
const (
	plotHeight   = 100
	leastRange   = 2.0 // from the bottom to the top, so that noise looks flat
	mostCaptions = 4
	mostMarks    = 60 // of a kind, in the plot of a sequence
)

type plot struct {
	File, Solver string
	Width        int
	Bottom, Top  string
	Paths        []path
	Captions     []caption

	total   bool
	seconds float64 // in the newest run
}

type path struct{ Class, Data string }

type caption struct{ Class, Text string }

// size is about that of the markup.
func (p plot) size() int {
	size := 300 + len(p.File) + len(p.Solver)
	for _, path := range p.Paths {
		size += 30 + len(path.Data)
	}
	for _, c := range p.Captions {
		size += 30 + len(c.Text)
	}
	return size
}

func (h *History) plot(t *trend, changes []change) plot {
	p := plot{
		File: text.Line(cmp.Or(t.file, "all files")), Solver: text.Line(t.solver), Width: max(len(h.runs)-1, 1),
		total: t.file == "", seconds: t.samples[len(t.samples)-1].seconds,
	}
	lines := map[string][]int{}
	for _, m := range h.marks {
		if m.solver == t.solver && (p.total || m.files == nil || slices.Contains(m.files, t.file)) {
			lines["conditions"] = append(lines["conditions"], m.run)
		}
	}
	for i, c := range changes {
		if lines[string(c.kind)] = append(lines[string(c.kind)], c.run); i >= len(changes)-mostCaptions {
			p.Captions = append(p.Captions, caption{string(c.kind), fmt.Sprintf("%s since %s: %s", c.kind, text.Cut(h.label(c.run), 60), text.Line(c.details()))})
		}
	}
	for _, class := range slices.Sorted(maps.Keys(lines)) {
		runs, data := slices.Compact(lines[class]), ""
		if !p.total {
			runs = runs[max(len(runs)-mostMarks, 0):]
		}
		for _, run := range runs {
			data += fmt.Sprintf("M%d 0V%d", run, plotHeight)
		}
		p.Paths = append(p.Paths, path{class, data})
	}
	p.draw(t.samples)
	return p
}

func (p *plot) draw(samples []*sample) {
	var failed strings.Builder
	for i, s := range samples {
		if s.failed && i > 0 && samples[i-1].failed {
			fmt.Fprintf(&failed, "h%d", s.run-samples[i-1].run)
		} else if s.failed {
			fmt.Fprintf(&failed, "M%d %dh0", s.run, plotHeight)
		}
	}
	if failed.Len() > 0 {
		p.Paths = append(p.Paths, path{"failed", failed.String()})
	}
	samples = slices.DeleteFunc(slices.Clone(samples), func(s *sample) bool { return s.seconds == 0 })
	if len(samples) == 0 {
		return
	}
	low, high := math.Inf(1), math.Inf(-1)
	for _, s := range samples {
		low, high = min(low, math.Log(s.seconds)), max(high, math.Log(s.seconds))
	}
	margin := max(math.Log(leastRange)-(high-low), (high-low)/5) / 2
	low, high = low-margin, high+margin
	p.Bottom, p.Top = text.Seconds(math.Exp(low)), text.Seconds(math.Exp(high))
	y := func(s *sample) int { return int(math.Round(plotHeight * (high - math.Log(s.seconds)) / (high - low))) }
	var line strings.Builder
	fmt.Fprintf(&line, "M%d %dl0 0", samples[0].run, y(samples[0]))
	for i, s := range samples[1:] {
		fmt.Fprintf(&line, " %d% d", s.run-samples[i].run, y(s)-y(samples[i]))
	}
	p.Paths = append(p.Paths, path{"time", line.String()})
}
