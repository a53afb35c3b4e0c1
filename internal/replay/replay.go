package replay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/driver"
)

// Replay is one solver on its way through a sequence.
type Replay struct {
	sequence *Sequence
	adapter  satspec.Adapter
	opt      *Options

	session     *driver.Session
	reader      cursor
	index       index
	verdict     [1]satspec.Result // room for the checker
	calm        bool              // it leaves the interrupts out
	prefetch    *prefetcher
	model       []satspec.Lit  // of the last step
	done        int            // the steps solved so far
	last        int            // the step up to which all will be asked for, if that is known
	spent       time.Duration  // by the solver
	interrupted bool           // a step has interrupted this solver instance
	stopped     satspec.Result // the verdict on the remaining steps; it has no message while they are solved
	foreseen    bool           // the session knows all steps
	finished    bool           // the sequence has come to its satisfiable formula
}

// Start returns a replay, which must be closed. The solver starts with the first
// step.
func (s *Sequence) Start(adapter satspec.Adapter, opt *Options) *Replay {
	return &Replay{sequence: s, adapter: adapter, opt: opt, reader: cursor{sequence: s}}
}

// Results replays a whole sequence that is in memory. It ends early if ctx does.
func (s *Sequence) Results(ctx context.Context, adapter satspec.Adapter, opt *Options) iter.Seq[satspec.Result] {
	return func(yield func(satspec.Result) bool) { _ = s.Replay(ctx, adapter, opt, 1, s.Len(), yield) }
}

// Replay yields the results of the steps from first to last, as long as yield returns
// true. Its errors are those of [Replay.Step].
func (s *Sequence) Replay(ctx context.Context, adapter satspec.Adapter, opt *Options, first, last int, yield func(satspec.Result) bool) error {
	r := s.Start(adapter, opt)
	defer r.Close()
	r.last = min(last, s.Len())
	for n := first; n <= r.last && !r.finished; n++ {
		if result, err := r.Step(ctx, n); err != nil || !yield(result) {
			return err
		}
	}
	return nil
}

// Done returns the number of steps that lie behind.
func (r *Replay) Done() int { return r.done }

// Finished reports whether a sequence that ends at its first satisfiable formula
// has done so.
func (r *Replay) Finished() bool { return r.finished }

// Close releases the solver, if its last step has not. It returns what went wrong in that.
func (r *Replay) Close() []satspec.Result {
	r.prefetch.stop()
	r.reader.close()
	return r.release()
}

// Step solves and checks step n, from 1, which must lie ahead. The steps before
// it are solved first, unchecked, since they make the solver's state. An error is
// that of ctx, or of a file that can't be read a second time.
func (r *Replay) Step(ctx context.Context, n int) (result satspec.Result, err error) {
	out, err := r.advance(ctx, n)
	if unread, ok := errors.AsType[*readError](err); ok {
		r.stopped = satspec.Result{Verdict: satspec.Unchecked, Message: unread.Error()}
		return result, unread.error
	} else if long, ok := errors.AsType[*driver.Interruption](err); ok && ctx.Err() != nil {
		r.stopped = skipped("the run was interrupted")
		return result, r.unfinished(long, out)
	}
	switch {
	case err != nil:
		result = r.stop(err, n)
	case r.stopped.Message != "":
		result = r.stopped
	default:
		start := time.Now()
		verdicts := r.check(ctx, n, &out)
		checking := time.Since(start)
		result = r.worst(n, append(verdicts, r.closeAfterLast(n, out, verdicts[0])...))
		result.OracleSeconds = checking.Seconds()
	}
	r.done, r.model = n, out.Model()
	if ctx.Err() != nil {
		r.stopped = skipped("the run was interrupted")
		return satspec.Result{}, ctx.Err()
	}
	r.complete(&result, n, out)
	return result, nil
}

// worst returns the first of the verdicts that weigh most, so that a known fault
// hides nothing.
func (r *Replay) worst(n int, verdicts []satspec.Result) satspec.Result {
	if len(verdicts) == 1 {
		return verdicts[0]
	}
	weight := func(v satspec.Result) int {
		switch r.place(&v, n); {
		case v.Known:
			return 1
		case v.Verdict == satspec.Unchecked:
			return 2
		case v.Verdict == satspec.Fail:
			return 3
		}
		return 0
	}
	return slices.MaxFunc(verdicts, func(a, b satspec.Result) int { return weight(a) - weight(b) })
}

// advance solves up to step n, and returns the last outcome.
func (r *Replay) advance(ctx context.Context, n int) (out driver.Outcome, err error) {
	if r.session == nil && r.stopped.Message == "" {
		if err := r.open(ctx); err != nil {
			return out, err
		}
	}
	for ; r.done < n && r.stopped.Message == ""; r.done++ {
		if !r.sequence.growing && !r.foreseen {
			r.foreseen = true
			r.session.Foresee(r.sequence.Stream(ctx))
		}
		r.prefetch.follow(n)
		step, err := r.next()
		if err != nil {
			return out, err
		}
		r.session.Upcoming = r.upcoming()
		if out, err = r.solve(ctx, *step); err != nil {
			return out, err
		}
	}
	return out, nil
}

// upcoming returns the steps after the next that a solver may take early. Known faults
// rule that out: they are told by a solver's output, which must then be of one solve.
func (r *Replay) upcoming() []satspec.Step {
	if r.sequence.stream != nil || r.done >= r.last || len(r.opt.Known) > 0 {
		return nil
	}
	return r.sequence.Steps[r.done+1 : r.last]
}

// next returns the step after those that are done. First the session takes in those that
// a failed solver has left behind.
func (r *Replay) next() (*satspec.Step, error) {
	for {
		step, err := r.reader.at(r.session.Steps() + 1)
		if err != nil || r.session.Steps() == r.done {
			return step, err
		}
		_ = r.session.Skip(*step) // the steps are legal
	}
}

// solve makes one step. An expectation needs an answer, so a solve that has one is
// taken up again after its interrupt.
func (r *Replay) solve(ctx context.Context, step satspec.Step) (driver.Outcome, error) {
	if r.calm {
		step.Probe.Interrupt = 0
	}
	out, err := r.session.Solve(ctx, step, r.limits())
	r.spent += out.Load + out.Solve
	if err != nil || step.Probe.Interrupt == 0 {
		return out, err
	}
	if r.interrupted = true; out.Answer != satspec.Unknown || out.Slow || step.Expect == satspec.Unknown {
		return out, nil
	}
	out, err = r.session.Resume(ctx, step, r.limits(), out)
	r.spent += out.Solve
	return out, err
}

func (r *Replay) open(ctx context.Context) (err error) {
	s := r.sequence
	if r.opt.Unstarted != nil {
		if _, hangs := r.opt.Unstarted.Load(r.adapter.Name); hangs {
			r.stopped = skipped("the solver did not start for an earlier file")
			return nil
		}
	}
	if r.session, err = driver.Open(ctx, r.adapter, s.shape, r.limits()); err != nil {
		return err
	}
	if s.shape.Quantified && !r.session.Abilities().Prefixes {
		r.stopped = skipped("the file is quantified, and the solver does not take QBF")
		if trial := r.session.FailedTrial; trial != nil {
			r.stopped.Message += fmt.Sprintf(" (%v)", trial)
		}
	} else if r.opt.Oracle != nil && cap(r.opt.SpareCores) > 0 {
		r.prefetch = startPrefetch(s, r.opt)
	}
	return nil
}

func (r *Replay) limits() driver.Limits {
	limits := driver.Limits{Time: r.opt.Timeout, Start: r.opt.StartTimeout, Memory: r.opt.MemoryBytes, Patience: r.opt.Patience, OwnTime: r.opt.OwnTime}
	if r.sequenceLimitIsNearer() {
		limits.Time = max(r.opt.SequenceTimeout-r.spent, time.Nanosecond)
	}
	if !r.opt.Deadline.IsZero() {
		left := max(time.Until(r.opt.Deadline), time.Nanosecond)
		limits.Time, limits.Start = min(cmp.Or(limits.Time, left), left), min(limits.ForStart().Time, left)
	}
	return limits
}

func (r *Replay) sequenceLimitIsNearer() bool {
	return r.opt.SequenceTimeout > 0 && (r.opt.Timeout == 0 || r.opt.SequenceTimeout-r.spent < r.opt.Timeout)
}

// stop gives the verdict on a solver that can't go on, on its way to step n.
func (r *Replay) stop(err error, n int) satspec.Result {
	failure, ok := errors.AsType[*driver.Failure](err)
	if !ok {
		failure = driver.Failf(satspec.Crash, "the solver did not start: %v", err)
	}
	result := failed(failure)
	if result.Fault == satspec.Timeout && r.sequenceLimitIsNearer() {
		result.Message = fmt.Sprintf("no answer within the sequence's time limit of %v", r.opt.SequenceTimeout)
	}
	at := min(r.done+1, n)
	if at < n {
		result.Message = fmt.Sprintf("on the way here, at step %d: %s", at, result.Message)
	}
	if r.opt.Bench && (result.Fault == satspec.Timeout || result.Fault == satspec.Memout) {
		result.Verdict, result.Culprit = satspec.Unchecked, ""
	} else if failure.Doubtful {
		result.Verdict, result.Culprit, result.Message = satspec.Unchecked, "", result.Message+"; the machine may have been too busy"
	}
	r.release() // after a failure, that has nothing to add
	reason := fmt.Sprintf("the solver stopped at step %d (%s)", at, result.Fault)
	switch r.place(&result, n); {
	case !result.Known || r.opt.StopAtKnown:
		r.stopped = skipped(reason)
		r.prefetch.stop()
		if failure.NoStart && r.opt.Unstarted != nil && !result.Known {
			r.opt.Unstarted.Store(r.adapter.Name, true)
		}
	case result.Fault == satspec.Timeout && r.sequenceSpent():
		r.stopped = satspec.Result{Verdict: satspec.Unchecked, Message: reason}
	default: // a new solver takes over
		r.interrupted = false
	}
	return result
}

func (r *Replay) sequenceSpent() bool {
	return r.opt.SequenceTimeout > 0 && r.spent >= r.opt.SequenceTimeout
}

// check returns the verdicts on step n, and completes the coverage.
func (r *Replay) check(ctx context.Context, n int, out *driver.Outcome) []satspec.Result {
	step, _ := r.reader.at(n) // it is there already
	c := &checker{sequence: r.sequence, opt: r.opt, n: n, step: step, state: r.session.State(), index: &r.index, coverage: &out.Coverage, room: r.verdict[:]}
	defer func() { r.prefetch.needed(n, c.searched) }()
	verdict := satspec.Result{Verdict: satspec.Unchecked, Message: "the solver gave up"}
	switch {
	case out.Answer != satspec.Unknown:
		return c.check(ctx, *out)
	case out.Slow:
		verdict = skipped("its settings make the solver too slow")
		r.stopped = verdict
	case step.Probe.Interrupt > 0 && step.Expect == satspec.Unknown:
		verdict = skipped("the solver was interrupted, as the file asks")
	case r.interrupted && r.answersUninterrupted(ctx, n):
		verdict = fault(satspec.Contract, "the solver gave up unasked, after an earlier solve was interrupted", "")
	}
	return slices.Concat([]satspec.Result{verdict}, violations(*out), c.checkLearnt(ctx, out, true))
}

// answersUninterrupted tells a solver that an interrupt has broken from one that
// gives up anyway, by replaying up to step n without the interrupts.
func (r *Replay) answersUninterrupted(ctx context.Context, n int) bool {
	again := r.sequence.Start(r.adapter, &Options{Timeout: r.opt.Timeout, MemoryBytes: r.opt.MemoryBytes})
	again.calm = true
	defer again.Close()
	out, _ := again.advance(ctx, n)
	return out.Answer != satspec.Unknown
}

// closeAfterLast releases the solver after its last step, so that a crash in its
// clean-up has a step to be reported for.
func (r *Replay) closeAfterLast(n int, out driver.Outcome, verdict satspec.Result) []satspec.Result {
	r.finished = r.sequence.UntilSat && out.Answer == satspec.Sat && verdict.Fault != satspec.WrongAnswer
	if r.finished {
		r.stopped = skipped(fmt.Sprintf("the sequence ends at step %d, its first satisfiable formula", n))
	} else if n < r.sequence.Len() || r.sequence.growing {
		return nil
	}
	return r.release()
}

// release returns the verdict on a solver that fails as it is released.
func (r *Replay) release() []satspec.Result {
	if r.session == nil {
		return nil
	}
	limits := r.limits()
	limits.Time = max(r.opt.Timeout, releaseTime)
	return AtRelease(r.session.Close(limits))
}

// AtRelease returns the verdict for an error in closing a solver, if there is one.
func AtRelease(err error) []satspec.Result {
	failure, ok := errors.AsType[*driver.Failure](err)
	if !ok {
		return nil
	}
	return []satspec.Result{fault(failure.Fault, "as it was released: "+failure.Message, failure.Evidence)}
}

// releaseTime is the least that a solver gets to free its memory.
const releaseTime = 5 * time.Second

// place gives a verdict its place, and marks it if it is a known fault there.
func (r *Replay) place(result *satspec.Result, n int) {
	at := r.sequence.place(n)
	result.File, result.Solver, result.Step, result.Name, result.Line = r.sequence.Name, r.adapter.Name, n, at.name, at.line
	result.Known = r.opt.Known.Has(*result)
}

// complete makes a whole result of a verdict.
func (r *Replay) complete(result *satspec.Result, n int, out driver.Outcome) {
	r.place(result, n)
	result.Coverage = out.Coverage
	result.Answer, result.PeakBytes = out.Answer, out.PeakBytes
	result.LoadSeconds, result.SolveSeconds = out.Load.Seconds(), out.Solve.Seconds()
	result.CPUSeconds, result.WaitSeconds, result.LoadWaitSeconds = out.CPU.Seconds(), out.Wait.Seconds(), out.LoadWait.Seconds()
	if result.Verdict == satspec.Fail && r.opt.Command != nil {
		if result.Command = r.opt.Command(*result); r.session != nil {
			result.Debug = DebugCommand(r.session.Abilities(), *result, r.opt.Steps)
		}
	}
}
