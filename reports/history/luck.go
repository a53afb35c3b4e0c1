package history

import (
	"cmp"
	"math"
	"slices"

	"github.com/satspec/satspec/reports/internal/gate"
	"github.com/satspec/satspec/reports/internal/paired"
	"github.com/satspec/satspec/reports/internal/series"
)

// round is a sample's time on one scrambling.
type round struct {
	seed    uint32 // its low bits
	seconds float32
}

// shuffledTimes returns the mean time of each formula, and the total of each round. The fastest
// round would be only the luckiest. A formula that a round did not solve counts at least as in
// the slowest round that did, and not at all if none did.
func shuffledTimes(s series.Series) (formulas []float64, rounds []round) {
	byRound := s.ByRound()
	formulas, rounds = make([]float64, len(s.Results)), make([]round, len(byRound))
	for i, attempts := range s.Rounds {
		slowest, solved := 0.0, false
		for _, r := range attempts {
			if series.Solved(r) {
				slowest, solved = max(slowest, gate.WithLoading(r)), true
			}
		}
		for n, results := range byRound {
			seconds := slowest
			if at, ok := series.Find(results, s.Results[i].Step); ok && series.Solved(results[at]) {
				seconds = gate.WithLoading(results[at])
			} else if ok && solved {
				seconds = max(slowest, gate.WithLoading(results[at]))
			}
			formulas[i] += seconds / float64(len(byRound))
			rounds[n] = round{uint32(results[0].Seed), rounds[n].seconds + float32(seconds)}
		}
	}
	return formulas, rounds
}

// addRounds adds a sequence's rounds to those of a total, in as many as both have.
func (s *sample) addRounds(rounds []round) {
	if s.rounds == nil {
		s.rounds = slices.Clone(rounds)
		return
	}
	s.rounds = s.rounds[:min(len(s.rounds), len(rounds))]
	for i := range s.rounds {
		s.rounds[i].seconds += rounds[i].seconds
	}
}

// logTime is that of a round, with the formulas that count as in earlier runs.
func (s *sample) logTime(r round) float64 {
	rest := s.seconds
	for _, other := range s.rounds {
		rest -= float64(other.seconds) / float64(len(s.rounds))
	}
	return math.Log(max(float64(r.seconds)+max(rest, 0), leastTime))
}

func match(old, now *sample) ([][2]round, bool) {
	return paired.Match(old.rounds, now.rounds, func(r round) uint64 { return uint64(r.seed) })
}

// mayBeLuck reports whether a shift, in one of so many trends, is within the spread of the paired
// rounds. Runs with the same seeds repeat their luck until a commit moves the search, and then
// repeat another. Runs with ever new seeds need no such check, since their luck shows as noise.
func mayBeLuck(samples []*sample, s shift, among int) bool {
	if _, repeats := match(samples[s.at-2], samples[s.at-1]); !repeats {
		return false
	}
	middle := func(level []*sample) *sample {
		return slices.SortedFunc(slices.Values(level), func(a, b *sample) int { return cmp.Compare(a.seconds, b.seconds) })[len(level)/2]
	}
	old, now := middle(samples[s.at-lasting:s.at]), middle(samples[s.at:s.at+lasting])
	matches, _ := match(old, now)
	var logs []float64
	for _, m := range matches {
		logs = append(logs, now.logTime(m[1])-old.logTime(m[0]))
	}
	e := paired.Student(logs, among)
	return e.Low <= 0 && e.High >= 0
}

// pairedAt reports whether the trend has enough shuffled rounds in a run to know its luck.
func (t *trend) pairedAt(run int) bool {
	return slices.ContainsFunc(t.samples, func(s *sample) bool { return s.run == run && len(s.rounds) >= paired.LeastRounds })
}
