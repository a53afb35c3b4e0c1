package replay

import (
	"context"
	"fmt"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/formula/standing"
)

// Certify sets the expectations of the first steps to the oracle's answers. It
// notes each expectation that it changes and each step that the oracle can't
// decide, which keeps what it had, and returns the number of those. If ctx ends,
// the answers so far are still set.
func (s *Sequence) Certify(ctx context.Context, steps int, opt *Options, note func(string)) (undecided int, err error) {
	prefetch := startPrefetch(s, opt)
	answers := make([]satspec.Answer, min(steps, len(s.Steps)))
	var state standing.State
	for i := 0; i < len(answers) && err == nil; i++ {
		step := s.Steps[i]
		if err = state.Advance(step); err != nil {
			break
		}
		if step.Probe.Interrupt > 0 && step.Expect == satspec.Unknown {
			continue // an expectation would add a solve
		}
		prefetch.follow(i + 1)
		d, why := (&checker{sequence: s, opt: opt, n: i + 1, state: &state}).decide(ctx)
		answers[i] = d.Answer
		switch err = ctx.Err(); {
		case err != nil:
			answers[i], undecided = satspec.Unknown, undecided+len(answers)-i
		case d.Answer == satspec.Unknown:
			undecided++
			note(fmt.Sprintf("%s: step %d is not certified: %v", s.Name, i+1, why))
		case step.Expect == opposite(d.Answer):
			note(fmt.Sprintf("%s: step %d expected %s, but is %s", s.Name, i+1, step.Expect, d.Answer))
		}
	}
	prefetch.stop()
	for i, answer := range answers {
		if answer != satspec.Unknown {
			s.Steps[i].Expect = answer
		}
	}
	return undecided, err
}
