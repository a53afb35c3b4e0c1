package fuzz_test

import (
	"bytes"
	"fmt"
	"os/exec"
	"testing"
	"time"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/adapters/builtin"
	"github.com/satspec/satspec/adapters/cadical"
	"github.com/satspec/satspec/fuzz"
	"github.com/satspec/satspec/internal/testonly/testenv"
)

func checkedPerSecond(b *testing.B, solver satspec.Adapter) float64 {
	start := time.Now()
	_, stats, err := fuzz.Run(b.Context(), fuzz.Config{Solver: solver, Small: true, NoOptions: true, Time: 3 * time.Second})
	if err != nil {
		b.Fatal(err)
	}
	return float64(stats.Sat+stats.Unsat) / time.Since(start).Seconds()
}

func BenchmarkRatioFuzzing(b *testing.B) {
	isolated := testenv.Installed(b, cadical.Adapter())
	loop := exec.Command(testenv.CC(b, "bare", "-O2", "testdata/bare.c", "-lcadical"))
	for b.Loop() {
		var out bytes.Buffer
		var bare float64
		loop.Stderr = &out
		if err := loop.Run(); err != nil {
			b.Fatal(err)
		}
		if _, err := fmt.Fscan(&out, &bare); err != nil {
			b.Fatal(err)
		}
		checked := checkedPerSecond(b, isolated)
		b.ReportMetric(bare, "bare-C-solves/s")
		b.ReportMetric(checked, "cadical-solves/s")
		b.ReportMetric(bare/checked, "bare/cadical")
		b.ReportMetric(checkedPerSecond(b, builtin.Adapter()), "builtin-solves/s")
		loop = exec.Command(loop.Path)
	}
}
