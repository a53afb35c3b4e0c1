package testenv

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

// Cost is what a command took.
type Cost struct{ Seconds, PeakKiB float64 }

// Measure runs the commands in turn, three times over, and returns the least cost
// of each. GNU time reads the memory, since a child of Go starts with the peak
// of its parent.
func Measure(b *testing.B, commands ...func() *exec.Cmd) []Cost {
	b.Helper()
	timer, peakFile := Command(b, "time", "time"), filepath.Join(b.TempDir(), "peak")
	costs := make([]Cost, len(commands))
	for round := range 3 {
		for i, command := range commands {
			cmd := command()
			cmd.Path, cmd.Args = timer, slices.Concat([]string{timer, "-f", "%M", "-o", peakFile, cmd.Path}, cmd.Args[1:])
			start := time.Now()
			if out, err := cmd.CombinedOutput(); err != nil {
				b.Fatalf("%v: %v\n%s", cmd, err, out[max(0, len(out)-2000):])
			}
			cost := Cost{Seconds: time.Since(start).Seconds()}
			peak, _ := os.ReadFile(peakFile)
			if _, err := fmt.Sscan(string(peak), &cost.PeakKiB); err != nil {
				b.Fatal(err)
			}
			if round > 0 {
				cost = Cost{min(cost.Seconds, costs[i].Seconds), min(cost.PeakKiB, costs[i].PeakKiB)}
			}
			costs[i] = cost
		}
	}
	return costs
}

// ReportGrowth reports how the cost of a job grows from the scale 1 to 10.
func ReportGrowth(b *testing.B, job func(scale int) func() *exec.Cmd) {
	b.Helper()
	small, large := job(1), job(10)
	for b.Loop() {
		costs := Measure(b, small, large)
		b.ReportMetric(costs[1].Seconds/costs[0].Seconds, "x-time")
		b.ReportMetric(costs[1].PeakKiB/costs[0].PeakKiB, "x-memory")
		b.ReportMetric(costs[1].Seconds, "s-large")
		b.ReportMetric(costs[1].PeakKiB/1024, "MiB-large")
	}
}

// SmallQueries writes an instruction file whose formulas are each a small frame
// on one small base, and returns its path.
func SmallQueries(b *testing.B, count int) string {
	b.Helper()
	rng := rand.New(rand.NewPCG(2, 2))
	literal := func() int { return (1 + rng.IntN(20)) * (1 - 2*rng.IntN(2)) }
	text := bytes.NewBufferString("p satspec 1\n")
	for range 50 {
		fmt.Fprintln(text, 1+rng.IntN(20), literal(), literal(), 0)
	}
	for range count {
		fmt.Fprintf(text, "push\n%d 0\n%d %d 0\nsolve assume %d %d 0\npop\n", literal(), literal(), literal(), literal(), literal())
	}
	path := filepath.Join(b.TempDir(), "queries.satspec")
	if err := os.WriteFile(path, append(text.Bytes(), "solve\nend\n"...), 0o666); err != nil {
		b.Fatal(err)
	}
	return path
}
