// Package paired tells a slower solver from an unlucky one. Two solvers replay the same
// scramblings of each sequence, and the logarithms of their ratios are the sample. Its mean
// is the solvers' ratio, and its spread is the search's luck with the machine's noise.
package paired

import (
	"math"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/reports/internal/gate"
	"github.com/satspec/satspec/reports/internal/series"
)

const (
	// penalty is the factor on the time of a solver that leaves a formula unsolved, as in PAR-2.
	penalty = 2

	// leastTime stands for all shorter times, 0 among them.
	leastTime = 1e-6
)

// Pair is one scrambling of a sequence on both solvers.
type Pair struct {
	Old, New float64 // seconds with loading, and with the penalty

	OldShort, NewShort bool // it left a formula unsolved
	Penalised          bool // one solved more formulas than the other
	Blank              bool // neither solved a formula, so the pair has no ratio
}

func (p Pair) logRatio() float64 { return math.Log(max(p.New, leastTime) / max(p.Old, leastTime)) }

// side is one solver's share of a pair.
type side struct {
	both  float64 // the time of the formulas that both solved
	lost  int     // formulas that only the other solved
	short bool

	own, other float64 // the two times of the first of those
}

func (s *side) lose(own, other satspec.Result) {
	if s.lost++; s.lost == 1 {
		s.own, s.other = gate.WithLoading(own), gate.WithLoading(other)
	}
}

// against returns the two times where s has solved less. A solver that gives up at once must
// not look fast, so it counts as having used up the limit, and no less than the other's time.
func (s side) against(winner side, limit float64) (lost, won float64) {
	won = winner.both + s.other
	return penalty * max(s.both+s.own, limit, won, leastTime), won
}

// NewPair takes two replays in step order. The limit is the most seconds that a formula could
// take, or 0. A formula that neither solved is left out, since two time-outs would else be a
// ratio of 1, which would hide a slowdown on the rest.
func NewPair(old, now []satspec.Result, limit float64) Pair {
	var was, is side
	solved := func(r satspec.Result) bool { return series.Solved(r) || series.Interrupted(r) }
	p := Pair{Blank: true}
	for _, b := range now {
		at, ok := series.Find(old, b.Step)
		if !ok {
			continue
		}
		a := old[at]
		switch {
		case solved(a) && solved(b):
			was.both, is.both = was.both+gate.WithLoading(a), is.both+gate.WithLoading(b)
		case solved(a):
			is.lose(b, a)
		case solved(b):
			was.lose(a, b)
		}
		was.short, is.short = was.short || !solved(a), is.short || !solved(b)
		p.Blank = p.Blank && !solved(a) && !solved(b)
	}
	p.Old, p.New, p.OldShort, p.NewShort, p.Penalised = was.both, is.both, was.short, is.short, was.lost != is.lost
	if is.lost > was.lost {
		p.New, p.Old = is.against(was, limit)
	} else if was.lost > is.lost {
		p.Old, p.New = was.against(is, limit)
	}
	return p
}

// Sequence has a pair for each round, in their order.
type Sequence struct {
	File  string
	Pairs []Pair
}

// logRatios leaves out the blank pairs.
func logRatios(pairs []Pair) (logs []float64) {
	for _, p := range pairs {
		if !p.Blank {
			logs = append(logs, p.logRatio())
		}
	}
	return logs
}

func count(pairs []Pair, counts func(Pair) bool) (n int) {
	for _, p := range pairs {
		if counts(p) {
			n++
		}
	}
	return n
}
