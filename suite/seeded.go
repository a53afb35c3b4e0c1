package suite

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/fuzz"
	"github.com/satspec/satspec/internal/replay"
)

// seededName stands for a file in the results of Config.FuzzCases.
const seededName = "seeded cases"

// seeded tries the fuzzer's first cases on a solver as the user gave it. They make one
// result: the first fault, shrunk, or else a pass.
func (j *job) seeded(ctx context.Context, solver int) (result satspec.Result, late bool) {
	ctx, cancel := j.deadline.bound(ctx)
	defer cancel()
	c := j.config
	var options []string
	for _, option := range c.Options {
		if owner, _ := replay.SplitOption(option); owner == "" || owner == c.Solvers[solver].Name {
			options = append(options, option)
		}
	}
	findings, stats, err := fuzz.Run(ctx, fuzz.Config{
		Solver: c.Solvers[solver], Oracle: c.Oracle, Options: options, Known: c.Known, MemoryBytes: j.batch.MemoryBytes,
		Seed: 1, Cases: c.FuzzCases, Jobs: 1, Small: true, FailFast: true, Timeout: c.Timeout, ShrinkTime: 3 * time.Second,
	})
	result = satspec.Result{Verdict: satspec.Pass, Coverage: stats.Coverage}
	result.Message = fmt.Sprintf("%d of %d cases, with %d solves; unchecked: %d, known to fail: %d", stats.Cases, c.FuzzCases, stats.Solves, stats.Unchecked, stats.Known)
	switch at := slices.IndexFunc(findings, func(f fuzz.Finding) bool { return !f.Result.Known }); {
	case at >= 0:
		result = findings[at].Result
		result.Evidence = strings.TrimSpace(result.Evidence + "\nSave this as a .satspec file among Config.Files to keep it as a test:\n" + findings[at].Case)
	case err != nil:
		result.Verdict, result.Message = satspec.Unchecked, err.Error()
	case stats.Cases < c.FuzzCases, stats.Unchecked > 0, stats.Sat+stats.Unsat == 0:
		result.Verdict = satspec.Unchecked
	}
	if late = j.deadline.passed() && result.Verdict == satspec.Unchecked; late {
		result.Message = j.deadline.String()
	}
	result.File, result.Solver, result.Step, result.Line = seededName, c.Solvers[solver].Name, 1, 0
	j.keep(result)
	return result, late
}
