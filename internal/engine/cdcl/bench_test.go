package cdcl_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"slices"
	"testing"
	"time"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/adapters"
	"github.com/satspec/satspec/internal/engine/cdcl"
	"github.com/satspec/satspec/internal/testonly/brute"
	"github.com/satspec/satspec/internal/testonly/testenv"
	"github.com/satspec/satspec/oracle"
)

// circuit writes gates as clauses. Its variable 1 is false.
type circuit struct {
	clauses satspec.Clauses
	top     satspec.Lit
}

type word = []satspec.Lit

func newCircuit() *circuit { return &circuit{clauses: satspec.Clauses{-1, 0}, top: 1} }

func (c *circuit) input(bits int) (w word) {
	for range bits {
		c.top++
		w = append(w, c.top)
	}
	return w
}

func (c *circuit) and(x, y satspec.Lit) satspec.Lit {
	c.top++
	c.clauses = append(c.clauses, -c.top, x, 0, -c.top, y, 0, c.top, -x, -y, 0)
	return c.top
}

func (c *circuit) xor(x, y satspec.Lit) satspec.Lit { return c.and(-c.and(x, y), -c.and(-x, -y)) }

// addIf returns x + y if on is true, and x otherwise.
func (c *circuit) addIf(on satspec.Lit, x, y word) (sum word) {
	carry := satspec.Lit(1)
	for i := range x {
		bit := c.and(on, y[i])
		half := c.xor(x[i], bit)
		sum = append(sum, c.xor(half, carry))
		carry = -c.and(-c.and(x[i], bit), -c.and(half, carry))
	}
	return sum
}

func (c *circuit) times(x, y word) word {
	product := slices.Repeat(word{1}, len(x))
	for _, bit := range y {
		product, x = c.addIf(bit, product, x), append(word{1}, x...)
	}
	return product
}

// differ returns the circuit's clauses, and one that says that x is not y.
func (c *circuit) differ(x, y word) satspec.Clauses {
	var somewhere word
	for i := range x {
		somewhere = append(somewhere, c.xor(x[i], y[i]))
	}
	return append(append(c.clauses, somewhere...), 0)
}

func commutedProduct(bits int) satspec.Clauses {
	c := newCircuit()
	x, y := c.input(bits), c.input(bits)
	return c.differ(c.times(x, y), c.times(y, x))
}

// twinCounters unrolls two counters that start alike and get the same inputs.
func twinCounters(bits, steps int) satspec.Clauses {
	c := newCircuit()
	x, one := slices.Repeat(word{1}, bits), append(word{-1}, slices.Repeat(word{1}, bits)...)
	y := x
	for _, on := range c.input(steps) {
		x, y = c.addIf(on, x, one), c.addIf(on, y, one)
	}
	return c.differ(x, y)
}

// countersInAnyOrder is twinCounters, but one gets the inputs backwards, so that
// the two share no gate.
func countersInAnyOrder(bits, steps int) satspec.Clauses {
	c := newCircuit()
	x, one := slices.Repeat(word{1}, bits), append(word{-1}, slices.Repeat(word{1}, bits)...)
	y, inputs := x, c.input(steps)
	for i, on := range inputs {
		x, y = c.addIf(on, x, one), c.addIf(inputs[steps-1-i], y, one)
	}
	return c.differ(x, y)
}

// unsatisfiable returns formulas that take MiniSat up to a few seconds each.
func unsatisfiable() []satspec.Clauses {
	return []satspec.Clauses{
		commutedProduct(7),
		twinCounters(8, 48),
		brute.Pigeons(8),
		threshold(rand.New(rand.NewPCG(1, 0)), 240),
	}
}

func timed(f func()) float64 {
	start := time.Now()
	f()
	return time.Since(start).Seconds()
}

// reportRatio reports the geometric mean of two timings' ratio.
func reportRatio(b *testing.B, unit string, measured, base func(*testing.B, satspec.Clauses) float64) {
	formulas, logs := unsatisfiable(), 0.0
	for b.Loop() {
		for _, clauses := range formulas {
			logs += math.Log(measured(b, clauses) / base(b, clauses))
		}
	}
	b.ReportMetric(math.Exp(logs/float64(b.N*len(formulas))), unit)
}

func timeUnproved(b *testing.B, clauses satspec.Clauses) float64 {
	return timed(func() {
		if got := solve(load(cdcl.New(), clauses)); got != satspec.Unsat {
			b.Fatalf("got %v", got)
		}
	})
}

func timeProved(b *testing.B, clauses satspec.Clauses) float64 {
	return timed(func() { certified(b, clauses, nil) })
}

// timeMiniSat times the core solver, without its preprocessor.
func timeMiniSat(b *testing.B, clauses satspec.Clauses) float64 {
	var text bytes.Buffer
	for _, l := range clauses {
		fmt.Fprintln(&text, l)
	}
	cmd := exec.Command(testenv.Command(b, "minisat", "minisat"), "-no-pre", "-verb=0")
	cmd.Stdin = &text
	return timed(func() {
		if out, err := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != 20 {
			b.Fatalf("minisat: %v: %s", err, out)
		}
	})
}

func BenchmarkRatioEngineToMiniSat(b *testing.B) {
	reportRatio(b, "engine/minisat", timeUnproved, timeMiniSat)
}

func BenchmarkRatioProvedToUnproved(b *testing.B) {
	reportRatio(b, "proved/unproved", timeProved, timeUnproved)
}

// The embedded oracle checks its proof, and CaDiCaL gives none.
func BenchmarkRatioOracleToCaDiCaL(b *testing.B) {
	adapter, err := adapters.Lookup("cadical", adapters.Options{})
	if err != nil {
		b.Fatal(err)
	}
	cadical := oracle.Oracle{Solver: testenv.Installed(b, adapter)}
	formulas := []satspec.Clauses{
		commutedProduct(7),
		commutedProduct(8),
		countersInAnyOrder(6, 20),
		brute.Pigeons(9),
		tseitin(rand.New(rand.NewPCG(1, 0)), 32),
		threshold(rand.New(rand.NewPCG(1, 0)), 240),
		threshold(rand.New(rand.NewPCG(2, 0)), 260),
	}
	logs, worst := 0.0, 0.0
	for b.Loop() {
		for i, clauses := range formulas {
			seconds := func(o oracle.Oracle) float64 {
				return timed(func() {
					if _, err := o.Decide(b.Context(), satspec.Formula{Clauses: clauses}, nil); err != nil {
						b.Fatal(err)
					}
				})
			}
			ratio := seconds(oracle.Oracle{}) / seconds(cadical)
			b.Logf("formula %d: %.2f", i+1, ratio)
			logs, worst = logs+math.Log(ratio), max(worst, ratio)
		}
	}
	b.ReportMetric(math.Exp(logs/float64(b.N*len(formulas))), "oracle/cadical")
	b.ReportMetric(worst, "worst/cadical")
}

// The ratio is 10 if a query costs the same however many came before it.
func BenchmarkRatioTenTimesTheQueries(b *testing.B) {
	for b.Loop() {
		few := timed(func() { retiredQueries(b, 10_000) })
		many := timed(func() { retiredQueries(b, 100_000) })
		b.ReportMetric(many/few, "100k/10k")
	}
}

func BenchmarkTinyCertified(b *testing.B) {
	clauses := brute.Pigeons(3)
	b.ReportAllocs()
	for b.Loop() {
		certified(b, clauses, nil)
	}
}

func BenchmarkLoadMillionClauses(b *testing.B) {
	c := newCircuit()
	c.times(c.input(180), c.input(180))
	b.ReportAllocs()
	for b.Loop() {
		load(cdcl.New(), c.clauses)
	}
}
