package replay_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/adapters/builtin"
	"github.com/satspec/satspec/fixtures"
	"github.com/satspec/satspec/internal/engine/cdcl"
	"github.com/satspec/satspec/internal/replay"
	"github.com/satspec/satspec/internal/replay/known"
	"github.com/satspec/satspec/internal/testonly/faulty"
	"github.com/satspec/satspec/internal/testonly/replaytest"
	"github.com/satspec/satspec/oracle"
)

type lits = []satspec.Lit

func quirk(name string) satspec.Adapter {
	adapter, _ := faulty.Named(name)
	return adapter
}

type solveFunc = func(context.Context, *cdcl.Solver, lits) (satspec.Answer, error)

// plain has two methods only.
type plain struct {
	inner *cdcl.Solver
	solve solveFunc
}

func (p plain) Add(clause lits) { p.inner.Add(clause) }

func (p plain) Solve(ctx context.Context, a lits) (satspec.Answer, error) {
	return p.solve(ctx, p.inner, a)
}

func solving(solve solveFunc) satspec.Adapter {
	return satspec.Adapter{Name: "plain", New: func() (satspec.Solver, error) { return plain{cdcl.New(), solve}, nil }}
}

func saying(answer satspec.Answer, err error) satspec.Adapter {
	return solving(func(context.Context, *cdcl.Solver, lits) (satspec.Answer, error) { return answer, err })
}

var honest = solving(func(ctx context.Context, s *cdcl.Solver, a lits) (satspec.Answer, error) { return s.Solve(ctx, a) })

// onAssumptions is honest until there is an assumption.
func onAssumptions(misbehave func()) satspec.Adapter {
	return solving(func(ctx context.Context, s *cdcl.Solver, a lits) (satspec.Answer, error) {
		if len(a) > 0 {
			misbehave()
		}
		return s.Solve(ctx, a)
	})
}

func TestVerdicts(t *testing.T) {
	const three = "1 2 0; solve; solve assume -1 -2 0; solve"
	const qbf = "block 1 e 1 0; block 2 a 2 0; 1 2 0; solve"
	failsToStart := satspec.Adapter{Name: "none", New: func() (satspec.Solver, error) { return nil, errors.New("no licence") }}
	for name, c := range map[string]struct {
		solver      satspec.Adapter
		lines, want string
	}{
		"honest":              {honest, three, "pass pass pass"},
		"flipped":             {quirk("flips-answers"), three, "wrong-answer wrong-answer wrong-answer"},
		"always sat":          {saying(satspec.Sat, nil), three, "pass wrong-answer pass"},
		"gives up":            {saying(satspec.Unknown, nil), "solve", "unchecked"},
		"answers 7":           {saying(7, nil), three, "contract skipped skipped"},
		"error":               {saying(satspec.Sat, errors.New("oops")), "solve; solve", "crash skipped"},
		"panic":               {onAssumptions(func() { panic("oops") }), three, "pass crash skipped"},
		"goexit":              {onAssumptions(runtime.Goexit), three, "pass crash skipped"},
		"no start":            {failsToStart, "solve; solve", "crash skipped"},
		"bad model":           {quirk("partial-model"), "1 0; solve; 4 0; solve", "pass bad-model"},
		"small core":          {quirk("root-assumption"), "-1 0; solve assume 2 1 0", "bad-core"},
		"one-sided core":      {quirk("opposite-assumptions"), "solve assume 1 -1 0", "bad-core"},
		"negative value":      {quirk("negative-value-sign"), "1 0; solve; solve values -1 0", "pass contract"},
		"unseen value":        {quirk("unseen-value"), "1 0; solve values 9 0", "contract"},
		"unsound lemma":       {quirk("unsound-learning"), "1 2 0; 1 -2 0; -1 2 3 0; -1 2 -3 0; solve learnt", "contract"},
		"lasting interrupt":   {quirk("lasting-interrupt"), "1 2 0; solve interrupt 1; solve", "skipped contract"},
		"resumed solve":       {honest, "1 2 0; solve interrupt 1 expect sat", "pass"},
		"resumed in vain":     {quirk("lasting-interrupt"), "1 2 0; solve interrupt 1 expect sat", "contract"},
		"gives up anyway":     {saying(satspec.Unknown, nil), "solve interrupt 1; solve", "skipped unchecked"},
		"false witness":       {quirk("false-witness"), qbf, "bad-model"},
		"SAT solver on QBF":   {honest, qbf, "skipped"},
		"existential prefix":  {honest, "block 1 e 1 0; 1 0; solve", "pass"},
		"wrong expectations":  {builtin.Adapter(), "1 0; solve expect unsat; solve assume -1 0 expect sat", "expectation:wrong-answer expectation:wrong-answer"},
		"wrong like the file": {saying(satspec.Unsat, nil), "solve expect unsat", "wrong-answer"},
		"late variable":       {honest, "push; 1 0; solve; pop; 2 0; 3 0; solve expect sat", "pass pass"},
		"huge variables":      {builtin.Adapter(), "push; 2147483647 0; -2000000000 0; solve; solve assume 2000000000 0 expect unsat", "pass pass"},
		"reset":               {honest, "push; 0; solve expect unsat; reset; solve expect sat", "pass pass"},
	} {
		t.Run(name, func(t *testing.T) {
			replaytest.Expect(t, replaytest.Parse(t, c.lines), c.solver, replaytest.Options(), c.want)
		})
	}
}

// blind blames no assumption, so not the selector of a frame either.
type blind struct{ *cdcl.Solver }

func (blind) Failed(satspec.Lit) bool { return false }

func TestCoreIsCheckedForFrames(t *testing.T) {
	solver := satspec.Adapter{Name: "blind", New: func() (satspec.Solver, error) { return blind{cdcl.New()}, nil }}
	replaytest.Expect(t, replaytest.Parse(t, "1 0; push; -1 0; solve; pop; -1 0; push; 2 0; solve"), solver, replaytest.Options(), "bad-core pass")
}

// odd is legal: it overwrites what it is given, and blames both signs of all.
type odd struct{ *cdcl.Solver }

func (o odd) Add(clause lits) { o.Solver.Add(clause); clear(clause) }

func (o odd) Solve(ctx context.Context, a lits) (satspec.Answer, error) {
	defer clear(a)
	answer, _ := o.Solver.Solve(ctx, a)
	if answer == satspec.Unknown {
		return answer, fmt.Errorf("stopped: %w", ctx.Err())
	}
	return answer, nil
}

func (odd) Failed(satspec.Lit) bool { return true }

func TestLegalSolversPassTheCorpus(t *testing.T) {
	replaytest.Passes(t, honest, 0)
	replaytest.Passes(t, satspec.Adapter{Name: "odd", New: func() (satspec.Solver, error) { return odd{cdcl.New()}, nil }}, 0)
}

func TestCorpusCatchesFaultySolvers(t *testing.T) {
	inputs, err := replay.ReadInputs(t.Context(), nil, fixtures.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"ignores-assumptions", "leaking-assumptions", "root-assumption", "lasting-unsat", "empty-clause", "long-run", "stale-cube"} {
		batch := replay.Batch{Inputs: inputs, Solvers: []satspec.Adapter{quirk(name)}, Options: *replaytest.Options(), Jobs: 2}
		caught := errors.New("caught")
		_, err := batch.Run(t.Context(), nil, func(r satspec.Result) error { return map[bool]error{true: caught}[r.Verdict == satspec.Fail] })
		if !errors.Is(err, caught) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// A known wrong value must not hide the bad model of the same solve.
func TestKnownFaultHidesNoOtherOfItsStep(t *testing.T) {
	path := filepath.Join(t.TempDir(), "known")
	if err := os.WriteFile(path, []byte("contract"), 0o666); err != nil {
		t.Fatal(err)
	}
	opt := replaytest.Options()
	opt.Known, _ = known.Load(t.Context(), path)
	solver := satspec.Adapter{Name: "ones", New: func() (satspec.Solver, error) { return allOnes{cdcl.New()}, nil }}
	if r := replaytest.Expect(t, replaytest.Parse(t, "solve values 9 0; -1 0; solve values 9 0"), solver, opt, "contract bad-model"); !r[0].Known || r[1].Known {
		t.Error(r)
	}
}

type allOnes struct{ *cdcl.Solver }

func (allOnes) Value(satspec.Lit) satspec.Lit { return 1 }

// sharing keeps one engine for all its instances.
type sharing struct{ engine **cdcl.Solver }

func (s sharing) Add(clause lits) { (*s.engine).Add(clause) }

func (s sharing) Solve(ctx context.Context, a lits) (satspec.Answer, error) {
	return (*s.engine).Solve(ctx, a)
}

func TestTwinShowsSharedState(t *testing.T) {
	var engine *cdcl.Solver
	solver := satspec.Adapter{Name: "sharing", New: func() (satspec.Solver, error) { engine = cdcl.New(); return sharing{&engine}, nil }}
	replaytest.Expect(t, replaytest.Parse(t, "1 0; solve"), solver, replaytest.Options(), "pass")
	replaytest.Expect(t, replaytest.Parse(t, "1 0; solve twin"), solver, replaytest.Options(), "wrong-answer")
}

func TestFaultyOracleIsBlamed(t *testing.T) {
	withOracle := func(solver satspec.Adapter) *replay.Options {
		return &replay.Options{Oracle: &oracle.Oracle{Solver: solver}}
	}
	liar := withOracle(saying(satspec.Unsat, nil))
	replaytest.Expect(t, replaytest.Parse(t, "1 0; solve"), honest, liar, "oracle:wrong-answer")

	shared := replaytest.Parse(t, "1 0; solve")
	if r := replaytest.Expect(t, shared, saying(satspec.Unsat, nil), liar, "pass"); r[0].Check != satspec.Confirmed {
		t.Errorf("an oracle's word counts as %q", r[0].Check)
	}
	replaytest.Expect(t, shared, builtin.Adapter(), liar, "oracle:wrong-answer")

	replaytest.Expect(t, replaytest.Parse(t, "1 0; -1 0; solve"), honest, withOracle(quirk("flips-answers")), "oracle:unchecked")
	replaytest.Expect(t, replaytest.Parse(t, "solve"), honest, withOracle(saying(0, errors.New("oops"))), "oracle:unchecked")
}

func TestExpectationsAlone(t *testing.T) {
	const lines = "1 0; solve; solve assume -1 0; solve assume -1 0 expect unsat; solve assume -1 0 expect sat; solve expect unsat"
	replaytest.Expect(t, replaytest.Parse(t, lines), builtin.Adapter(), &replay.Options{}, "pass unchecked pass wrong-answer expectation:wrong-answer")
}

func TestFormulaIsDecidedOnce(t *testing.T) {
	var searches atomic.Int32
	counting := solving(func(ctx context.Context, s *cdcl.Solver, a lits) (satspec.Answer, error) {
		searches.Add(1)
		return s.Solve(ctx, a)
	})
	s, opt := replaytest.Parse(t, "1 0; solve; -1 0; solve"), &replay.Options{Oracle: &oracle.Oracle{Solver: counting}}
	for _, solver := range []satspec.Adapter{builtin.Adapter(), honest, honest} {
		replaytest.Expect(t, s, solver, opt, "pass pass")
	}
	if searches.Load() != 1 {
		t.Errorf("%d searches; a model settles the first formula, and one search the second", searches.Load())
	}
}

func TestOracleWorksAhead(t *testing.T) {
	decided := make(chan struct{}, 2)
	telling := solving(func(ctx context.Context, s *cdcl.Solver, a lits) (satspec.Answer, error) {
		decided <- struct{}{}
		return s.Solve(ctx, a)
	})
	waiting := solving(func(ctx context.Context, s *cdcl.Solver, a lits) (satspec.Answer, error) {
		<-decided
		return s.Solve(ctx, a)
	})
	opt := &replay.Options{Oracle: &oracle.Oracle{Solver: telling}, SpareCores: make(chan struct{}, 1), Timeout: time.Minute}
	replaytest.Expect(t, replaytest.Parse(t, strings.Repeat("1 2 0;", 500)+"solve; 0; solve"), waiting, opt, "pass pass")
}

func TestLimits(t *testing.T) {
	hangs := onAssumptions(func() { <-t.Context().Done() })
	const lines = "solve; solve assume 1 0; solve"
	limit := 300 * time.Millisecond
	embedded := &oracle.Oracle{}
	replaytest.Expect(t, replaytest.Parse(t, lines), hangs, &replay.Options{Oracle: embedded, Timeout: limit}, "pass timeout skipped")
	replaytest.Expect(t, replaytest.Parse(t, lines), hangs, &replay.Options{Oracle: embedded, SequenceTimeout: limit}, "pass timeout skipped")
	replaytest.Expect(t, replaytest.Parse(t, lines), hangs, &replay.Options{Oracle: embedded, Timeout: limit, Bench: true}, "pass unchecked skipped")

	stuck := solving(func(ctx context.Context, _ *cdcl.Solver, _ lits) (satspec.Answer, error) {
		<-ctx.Done()
		return satspec.Unknown, nil
	})
	replaytest.Expect(t, replaytest.Parse(t, "solve"), honest, &replay.Options{Oracle: &oracle.Oracle{Solver: stuck}, OracleTimeout: time.Millisecond}, "unchecked")
}

func TestStepAloneReplaysTheEarlierOnes(t *testing.T) {
	s := replaytest.Parse(t, "solve assume 1 0; solve assume -1 0")
	for want, solver := range map[satspec.Fault]satspec.Adapter{
		satspec.WrongAnswer: quirk("leaking-assumptions"),
		satspec.Crash:       saying(0, errors.New("at the first step")),
	} {
		r := s.Start(solver, replaytest.Options())
		if result, err := r.Step(t.Context(), 2); err != nil || result.Fault != want {
			t.Errorf("%v, %v; want %s", result, err, want)
		}
		r.Close()
	}
}

func TestShardsCoverTheWorkOnce(t *testing.T) {
	inputs, err := replay.ReadInputs(t.Context(), nil, fixtures.Options{Steps: 1})
	if err != nil {
		t.Fatal(err)
	}
	run := func(shard, shards int) (pairs []string) {
		batch := replay.Batch{Inputs: inputs, Solvers: []satspec.Adapter{honest, builtin.Adapter()}, Shard: shard, Shards: shards}
		_, err := batch.Run(t.Context(), nil, func(r satspec.Result) error {
			pairs = append(pairs, r.File+" "+r.Solver)
			return nil
		})
		if err != nil || len(pairs) == 0 {
			t.Fatalf("%d pairs, %v", len(pairs), err)
		}
		slices.Reverse(inputs) // the order of the arguments must not matter
		return pairs
	}
	parts := slices.Sorted(slices.Values(slices.Concat(run(1, 3), run(2, 3), run(3, 3))))
	if whole := slices.Sorted(slices.Values(run(0, 0))); !slices.Equal(parts, whole) {
		t.Errorf("shards have %q\nthe whole has %q", parts, whole)
	}
}
