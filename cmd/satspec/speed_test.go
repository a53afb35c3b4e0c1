//go:build linux

package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/satspec/satspec/adapters/cadical"
	"github.com/satspec/satspec/internal/testonly/testenv"
)

// randomICNF has random clauses of three literals, spread over the queries. With
// easy set, each clause has a positive literal, so that there is no search.
func randomICNF(b *testing.B, vars, clauses, queries int, easy bool) string {
	rng := rand.New(rand.NewPCG(1, 1))
	literal := func() int { return (1 + rng.IntN(vars)) * (1 - 2*rng.IntN(2)) }
	text := bytes.NewBufferString("p inccnf\n")
	for i := 1; i <= clauses; i++ {
		first := literal()
		if easy {
			first = max(first, -first)
		}
		fmt.Fprintln(text, first, literal(), literal(), 0)
		if i%(clauses/queries) == 0 {
			fmt.Fprintln(text, "a", 1+rng.IntN(vars), 0)
		}
	}
	path := filepath.Join(b.TempDir(), "case.icnf")
	if err := os.WriteFile(path, text.Bytes(), 0o666); err != nil {
		b.Fatal(err)
	}
	return path
}

func BenchmarkRatioReplay(b *testing.B) {
	testenv.Installed(b, cadical.Adapter())
	bare := testenv.CC(b, "bare", "-O2", "testdata/bare.c", "-lcadical")
	for name, path := range map[string]string{
		"solving": randomICNF(b, 250, 1100, 20, false),
		"loading": randomICNF(b, 300_000, 1_000_000, 1, true),
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				costs := testenv.Measure(b,
					func() *exec.Cmd { return exec.Command("satspec", "bench", path, "--solver", "cadical") },
					func() *exec.Cmd { return exec.Command(bare, path) })
				b.ReportMetric(costs[0].Seconds/costs[1].Seconds, "bench/bare-C")
			}
		})
	}
}

func BenchmarkRatioTenfoldInTheCommand(b *testing.B) {
	for name, input := range map[string]func(scale int) string{
		"clauses":  func(scale int) string { return randomICNF(b, 30_000*scale, 100_000*scale, 1, true) },
		"formulas": func(scale int) string { return testenv.SmallQueries(b, 10_000*scale) },
	} {
		b.Run(name, func(b *testing.B) {
			testenv.ReportGrowth(b, func(scale int) func() *exec.Cmd {
				path := input(scale)
				return func() *exec.Cmd {
					return exec.Command("satspec", "run", path, "--junit", path+".xml", "--json", path+".jsonl")
				}
			})
		})
	}
}
