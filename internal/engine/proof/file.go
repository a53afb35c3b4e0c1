package proof

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/satspec/satspec"
)

// Solve is what a client knows of one solve.
type Solve struct {
	Given       satspec.Clauses // since the solve before
	Assumptions []satspec.Lit
	Constraint  satspec.Clauses // one clause for this solve only, or nil
	Answer      satspec.Answer  // Unknown if the client has none

	// What the client has read after the answer, if anything:
	values, unfailed []satspec.Lit
}

// Summary says what a proof has shown.
type Summary struct {
	Format  Format
	Binary  bool
	Lemmas  int
	Answers map[satspec.Answer]int

	Constrained int // Unsat answers under a constraint, which only their cores show
	Unbacked    int // Sat answers without a model
}

// Mismatch says that a proof's format does not go with the solves. That is no fault of the proof.
type Mismatch struct {
	Format Format
	reason string
}

func (m *Mismatch) Error() string {
	return fmt.Sprintf("the proof is in %s, which %s", m.Format, m.reason)
}

// Check checks a whole proof, whose content tells its format. With no solves, the proof must
// state its own inputs. The error is ctx's, the source's, a *Rejection, an *Unchecked or a *Mismatch.
// If only is not zero, a proof in another format is a Mismatch.
func Check(ctx context.Context, source io.Reader, solves []Solve, only Format) (Summary, error) {
	head, rest, err := readHead(source)
	if err != nil {
		return Summary{}, err
	}
	inputs := 0
	if len(solves) > 0 {
		for range solves[0].Given.All() {
			inputs++
		}
	}
	formats := formatsOf(head, inputs)
	if only != 0 && formats[0] != only {
		return Summary{}, &Mismatch{formats[0], "is not " + only.String()}
	}
	check := func(format Format) (Summary, error) {
		f := NewFollower(format, IsBinary(head))
		f.live, f.told, f.text, f.source = false, len(solves) > 0, head, rest
		f.summary.Format, f.summary.Binary = format, f.binary
		if format.HasQueries() {
			err = f.checkQueries(ctx, solves)
		} else {
			err = f.checkRefutation(ctx, solves)
		}
		return f.summary, err
	}
	summary, err := check(formats[0])
	if first := err; err != nil && len(formats) > 1 && rest == nil { // no line tells them apart, and either will do
		if other, err := check(formats[1]); err == nil {
			return other, nil
		}
		err = first
	}
	return summary, err
}

// checkRefutation checks a proof about one formula. Its assumptions count as unit clauses.
func (f *Follower) checkRefutation(ctx context.Context, solves []Solve) error {
	switch {
	case len(solves) == 0:
		return &Mismatch{f.format, "needs the formula that it refutes"}
	case len(solves) > 1:
		return &Mismatch{f.format, fmt.Sprintf("refutes one formula, but the input has %d", len(solves))}
	case f.format == LRAT && len(solves[0].Assumptions) > 0:
		return &Mismatch{f.format, "has no numbers for the input's assumptions"}
	}
	f.give(solves[0].Given)
	for _, l := range solves[0].Assumptions {
		f.give(satspec.Clauses{l, 0})
	}
	err := f.checkUntil(ctx, func() bool { return f.empty || f.p.refuted })
	if errors.Is(err, io.EOF) {
		return f.reject(ruleNoRefutation, "")
	} else if err == nil {
		f.summary.Answers[satspec.Unsat]++
	}
	return err
}

// checkQueries checks a proof in IDRUP or LIDRUP, an answer at a time.
func (f *Follower) checkQueries(ctx context.Context, solves []Solve) error {
	for i := 0; ; i++ {
		var solve Solve
		if i < len(solves) {
			solve = solves[i]
		}
		f.give(solve.Given)
		f.solve, f.beyond = &solve, f.told && i >= len(solves)
		switch err := f.checkUntil(ctx, func() bool { return f.answers > i }); {
		case !errors.Is(err, io.EOF):
			if err != nil {
				return err
			}
		case f.last.open:
			return f.reject("the proof ends before the answer to its last query", "")
		case i < len(solves):
			return f.reject("the proof ends before the input does", "it answers %d of %d queries", i, len(solves))
		default:
			return nil
		}
		if f.beyond {
			return f.reject("the proof has more queries than the input", "%s", show(f.last.assumed))
		}
		if f.told {
			if err := f.matchQuery(); err != nil {
				return err
			}
		}
		if err := f.settleAnswer(ctx); err != nil {
			return err
		}
	}
}

// settleAnswer reads on to the conclusions of the last answer, and sees to it that they back it.
func (f *Follower) settleAnswer(ctx context.Context) error {
	line := f.line
	err := f.checkUntil(ctx, func() bool {
		next, ok := f.peek()
		return f.last.complete || !ok || next == 'i' || next == 'q' || next == 's' || !f.binary && (next == 'a' || next == '-' || isDigit(next)) && !f.bare()
	})
	if err != nil {
		return err
	}
	switch f.summary.Answers[f.last.said]++; {
	case f.last.said == satspec.Sat && !f.last.complete:
		f.summary.Unbacked++
	case f.last.said != satspec.Unsat:
	case f.last.byCases && f.last.complete && !f.told:
		f.summary.Constrained++
	case !f.RefutesUnder(f.last.assumed, f.solve.Constraint):
		f.line = line
		return f.reject("an answer UNSATISFIABLE has no core, and does not follow by unit propagation", "under the assumptions %s", show(f.last.assumed))
	}
	return nil
}

// ReadReplies adds to the solves what an interaction file says that its writer has read:
// the values of "m" and "v" lines, and the assumptions that "u" and "f" lines leave unblamed.
// Any other file changes nothing.
func ReadReplies(source io.Reader, solves []Solve) error {
	head, rest, err := readHead(source)
	if err != nil || IsBinary(head) || slices.Equal(formatsOf(head, 0), []Format{LIDRUP}) {
		return err
	}
	r := reader{format: IDRUP, text: head, source: rest}
	for at := -1; ; {
		letter, _ := r.peek()
		if letter == 'f' {
			r.text[r.at] = 'u'
		}
		if r.next() != nil { // a fault in the file is for the reader of its clauses to find
			return r.failed
		}
		switch {
		case r.kind == query:
			at++
		case at < 0 || at >= len(solves):
		case r.kind == model:
			solves[at].values = slices.Clone(r.lits)
		case r.kind == core:
			listed := slices.Sorted(slices.Values(r.lits))
			has := func(l satspec.Lit) bool { _, found := slices.BinarySearch(listed, l); return found }
			solves[at].unfailed = slices.DeleteFunc(slices.Clone(solves[at].Assumptions), func(l satspec.Lit) bool {
				return has(l) || letter == 'f' && !has(-l)
			})
		}
	}
}
