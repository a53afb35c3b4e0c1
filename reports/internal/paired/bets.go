package paired

import "math"

// The sequential test bets against a claim such as "the solver is no slower". Each pair
// multiplies its capital by 1 + tanh(λx), where x is the pair's log ratio less the claimed one.
// If x is as likely as -x, that factor has the mean 1, whatever the tails, and however much the
// sequences differ in spread. By Ville's inequality the capital then reaches 1/α with a chance
// of at most α, however often one looks. No variance is estimated, so few rounds are no risk.
//
// The logarithm of the factor is never above λx. So where x is skewed, or some sequences gain
// what others lose, a claim still can't fall unless the sample's mean is against it.

// bets splits the capital among stakes λ, in units of 1 / log(1 + threshold). The best stake is
// about 1/8 where a pair's spread is twice the threshold, as it is for most changes to a search.
// The others serve quieter and noisier pairs.
var bets = [...]struct{ stake, share float64 }{
	{2, 0.06}, {1. / 2, 0.1}, {1. / 4, 0.2}, {1. / 8, 0.44}, {1. / 16, 0.12}, {1. / 32, 0.05}, {1. / 128, 0.03},
}

// gains has the logarithm of each bet's factor.
type gains [len(bets)]float64

// bet returns the gains against the claim that the mean of the logs is at most the given one,
// or with the direction -1, at least.
func (t Test) bet(logs []float64, claim, direction float64) (g gains) {
	for i, b := range bets {
		stake := direction * b.stake / t.delta()
		for _, x := range logs {
			y := -2 * stake * (x - claim)
			g[i] += math.Ln2 - max(y, 0) - math.Log1p(math.Exp(-math.Abs(y))) // 2 / (1 + e^y), without overflow
		}
	}
	return g
}

func (g *gains) add(more gains) {
	for i := range g {
		g[i] += more[i]
	}
}

// refute reports whether the gains, made so many times over, refute their claim at an error rate.
func (g gains) refute(rate, times float64) bool {
	capital := 0.0
	for i, b := range bets {
		capital += b.share * math.Exp(g[i]*times)
	}
	return capital >= 1/rate
}

// confidenceSequence returns the claims that stand. They hold the true mean at all looks at once.
func (t Test) confidenceSequence(logs []float64) Estimate {
	e := Estimate{Centre: mean(logs), Level: 90}
	bound := func(direction, rate float64) float64 {
		stands, falls := e.Centre, e.Centre-direction*widest
		if !t.bet(logs, falls, direction).refute(rate, 1) {
			return math.Inf(-int(direction))
		}
		for math.Abs(stands-falls) > 1e-4 {
			if middle := (stands + falls) / 2; t.bet(logs, middle, direction).refute(rate, 1) {
				falls = middle
			} else {
				stands = middle
			}
		}
		return stands
	}
	e.Low, e.High = bound(1, alphaMean), bound(-1, beta)
	return e
}
