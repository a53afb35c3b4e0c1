package contrast

import (
	"fmt"
	"math"
	"slices"

	"golang.org/x/perf/benchmath"

	"github.com/satspec/satspec/reports/internal/table"
	"github.com/satspec/satspec/reports/internal/text"
)

const (
	confidence  = 0.95
	leastRounds = 3    // for an interval; that of two is too wide to say anything
	leastTime   = 1e-6 // stands for all shorter times, 0 among them
)

// ratio is of a new time to an old one. It is kept as logarithms.
type ratio struct {
	centre float64   // of the medians
	rounds []float64 // of each new round to an old one
}

func median(values []float64) float64 {
	return benchmath.AssumeNothing.Summary(sample(values), confidence).Center
}

func mean(values []float64) benchmath.Summary {
	return benchmath.AssumeNormal.Summary(sample(values), confidence)
}

func sample(values []float64) *benchmath.Sample {
	return benchmath.NewSample(slices.Clone(values), &benchmath.DefaultThresholds)
}

func logRatio(old, now float64) float64 { return math.Log(max(now, leastTime) / max(old, leastTime)) }

func newRatio(old, now []float64) ratio {
	r := ratio{centre: logRatio(median(old), median(now))}
	for i := range min(len(old), len(now)) {
		r.rounds = append(r.rounds, logRatio(old[i], now[i]))
	}
	return r
}

// geometricMean has as many rounds as the ratio with the fewest.
func geometricMean(ratios []ratio) ratio {
	across := func(value func(ratio) float64) float64 {
		values := make([]float64, len(ratios))
		for i, r := range ratios {
			values[i] = value(r)
		}
		return mean(values).Center
	}
	all := ratio{centre: across(func(r ratio) float64 { return r.centre })}
	for i := range slices.MinFunc(ratios, func(a, b ratio) int { return len(a.rounds) - len(b.rounds) }).rounds {
		all.rounds = append(all.rounds, across(func(r ratio) float64 { return r.rounds[i] }))
	}
	return all
}

func (r ratio) String() string { return text.Ratio(math.Exp(r.centre)) }

func (r ratio) cell() table.Cell { return table.Number(r.String(), r.centre) }

// interval is Student's, over the rounds. It is widened to hold the ratio of the
// medians, and empty if the rounds are too few.
func (r ratio) interval() table.Cell {
	if len(r.rounds) < leastRounds {
		return table.Number("", 0)
	}
	s := mean(r.rounds)
	low, high := min(s.Lo, r.centre), max(s.Hi, r.centre)
	return table.Number(fmt.Sprintf("%s to %s", text.Ratio(math.Exp(low)), text.Ratio(math.Exp(high))), high-low)
}
