package proof

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/satspec/satspec"
)

// Follower checks the proof that a solver writes in incremental use, solve by solve,
// against the clauses that the solver was given. It is of no use after an error.
type Follower struct {
	reader
	p *Propagator // its assignment serves every format, its clauses those without hints

	// live is set if the proof comes from a solver that is still running, and not from a file.
	live bool
	// told is set if the caller gives the clauses. Otherwise the proof's inputs are taken on trust.
	told bool

	active, weakened table // by number
	empty            bool  // a table has had the empty clause
	copies           map[string]copies
	deleted          satspec.Clauses // that may return

	inputs
	last    lastQuery
	solve   *Solve // the client's
	beyond  bool   // the client has no more solves
	states  bool   // the proof has had an input or a query
	answers int
	summary Summary

	roles     []role // by variable's place
	pivotUsed bool   // the client has come to use the pivot of a RAT step

	marked   []bool // by lit
	scratch  []lit
	sorted   []satspec.Lit
	keyBytes []byte
}

// role tells whose a variable is.
type role uint8

const (
	clients role = iota + 1
	ratPivot
)

// NewFollower starts on the proof of a solver that has no clauses yet.
func NewFollower(format Format, binary bool) *Follower {
	return &Follower{reader: reader{format: format, binary: binary}, p: NewPropagator(0), live: true, told: true,
		solve: &Solve{}, summary: Summary{Answers: map[satspec.Answer]int{}}}
}

// give takes a copy of clauses that the solver was given.
func (f *Follower) give(clauses satspec.Clauses) {
	for clause := range clauses.All() {
		f.use(clause)
		if f.format.HasQueries() {
			f.given = append(f.p.number(f.given, clause), noLit)
		}
		switch f.format {
		case LIDRUP:
		case LRAT:
			f.active.put(int64(f.active.count+1), f.numbered(clause))
			f.empty = f.empty || len(clause) == 0
		default:
			f.count(clause, copies{active: 1, unstated: 1})
		}
	}
}

// Follow checks what the solver wrote since the last call, up to the end of a solve and
// the reading of its model or core. After Unsat with no constraint, the proof must refute the assumptions.
// The error is ctx's, a *Rejection or an *Unchecked.
func (f *Follower) Follow(ctx context.Context, text []byte, solve Solve) error {
	f.give(solve.Given)
	for clause := range solve.Constraint.All() {
		f.use(clause)
	}
	if f.use(solve.Assumptions); f.pivotUsed {
		return f.unchecked(ratReason)
	}
	f.text, f.at, f.solve = text, 0, &solve
	defer func() { f.text, f.at, f.solve = nil, 0, nil }()
	before := f.answers
	if err := f.checkUntil(ctx, func() bool { return false }); !errors.Is(err, io.EOF) {
		return err
	}
	if f.answers > before && solve.Answer != satspec.Unknown {
		if err := f.matchQuery(); err != nil {
			return err
		}
	}
	switch {
	case solve.Answer != satspec.Unsat || solve.Constraint != nil || f.Refutes(solve.Assumptions):
		return nil
	case f.last.byCases:
		return f.unchecked(constraintReason)
	case len(solve.Assumptions) == 0:
		return f.reject(ruleNoRefutation, "")
	}
	return f.reject(ruleNoRefutation, "under the assumptions %s", show(solve.Assumptions))
}

const (
	ruleNoRefutation = "the proof ends without a contradiction"
	constraintReason = "an answer rests on a constraint, which the proof does not state"
)

// matchQuery holds the proof's last query against the client's.
func (f *Follower) matchQuery() error {
	switch {
	case !sameSet(f.last.assumed, f.solve.Assumptions):
		return f.reject(ruleOtherQuery, "%s, in place of %s", show(f.last.assumed), show(f.solve.Assumptions))
	case f.solve.Answer != satspec.Unknown && f.last.said != f.solve.Answer && (f.live || f.last.said != satspec.Unknown):
		return f.reject(ruleOtherAnswer, "%s, in place of %s", f.last.said, f.solve.Answer)
	case !f.live && f.stated < len(f.given):
		rest := f.given[f.stated:]
		return f.reject("the proof leaves out a clause that the solver was given", "%s", show(f.p.external(rest[:slices.Index(rest, noLit)])))
	}
	return nil
}

// Refutes reports whether the proof so far shows that the given clauses have no model
// with these literals true. If the proof has a core for its last query, that must be
// among them. Otherwise they must lead to a conflict by unit propagation.
func (f *Follower) Refutes(assumptions []satspec.Lit) bool {
	supposed := f.p.lits(assumptions, 0)
	switch {
	case f.pivotUsed, slices.ContainsFunc(supposed, func(l lit) bool { return f.role(l) == ratPivot }):
		return false
	case f.empty:
		return true
	case len(f.last.cores) > 0:
		return slices.ContainsFunc(f.last.cores, func(core []satspec.Lit) bool { return len(f.outside(core, assumptions)) == 0 })
	}
	return f.refutesUnaided(supposed)
}

// refutesUnaided looks for a conflict by unit propagation, where the solver has not concluded.
func (f *Follower) refutesUnaided(supposed []lit) bool {
	if f.format != LIDRUP {
		return f.propagates(supposed)
	}
	// The new propagator's variables are f's places.
	p := NewPropagator(len(f.p.isTrue) / 2)
	var clause []satspec.Lit
	for _, lits := range f.active.all {
		clause = clause[:0]
		for _, l := range lits {
			clause = append(clause, satspec.Lit(l/2)*(1-2*satspec.Lit(l&1)))
		}
		p.Add(clause)
	}
	p.lits(nil, 0)
	return p.refutes(supposed)
}

// RefutesUnder is Refutes with a constraint, which may be nil. The proof may refute each of its literals in turn.
func (f *Follower) RefutesUnder(assumptions []satspec.Lit, constraint satspec.Clauses) bool {
	if f.Refutes(assumptions) {
		return true
	}
	return constraint != nil && !slices.ContainsFunc(constraint[:len(constraint)-1], func(l satspec.Lit) bool {
		with := append(slices.Clip(assumptions), l)
		return !f.Refutes(with) && (f.pivotUsed || len(f.last.cores) == 0 || !f.refutesUnaided(f.p.lits(with, 0)))
	})
}

// checkUntil checks steps until done says so. It returns io.EOF if the proof ends first.
func (f *Follower) checkUntil(ctx context.Context, done func() bool) error {
	for !done() {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := f.next(); err != nil {
			return err
		}
		if err := f.checkStep(); err != nil {
			return err
		}
	}
	return nil
}

func (f *Follower) checkStep() error {
	if f.kind == untagged {
		if f.kind = input; f.last.open || f.bare() && (f.live || f.copies[string(f.key(f.lits))].unstated == 0) {
			f.kind = lemma
		}
	}
	f.states = f.states || f.kind == input || f.kind == query
	switch f.kind {
	case note:
		return nil
	case query, status, model, core, coreCount:
		return f.queryStep()
	case lemma:
		f.summary.Lemmas++
	case input:
		if f.format.HasQueries() {
			if err := f.stateInput(); err != nil {
				return err
			}
		}
	}
	switch f.format {
	case LRAT, LIDRUP:
		return f.hintedStep()
	case FRAT:
		return f.fratStep()
	default:
		return f.clausalStep()
	}
}

// use notes that the client has used these literals' variables.
func (f *Follower) use(literals []satspec.Lit) {
	if !f.live {
		return
	}
	f.scratch = f.p.number(f.scratch[:0], literals)
	for _, l := range f.scratch {
		f.pivotUsed = f.pivotUsed || f.role(l) == ratPivot
		f.setRole(l, clients)
	}
}

func (f *Follower) role(l lit) role {
	if int(l/2) >= len(f.roles) {
		return 0
	}
	return f.roles[l/2]
}

func (f *Follower) setRole(l lit, r role) {
	f.roles = extend(f.roles, int(l/2)+1)
	f.roles[l/2] = r
}

func (f *Follower) isExtension(l lit) bool { return f.role(l) != clients }
