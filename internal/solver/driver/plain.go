package driver

import (
	"context"
	"slices"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/formula/varmap"
)

// Adapt makes an Adapter of instances. [New] takes the instance out again; the
// plain solver around it is for code that calls an adapter's solver by hand.
func Adapt(name string, open func() (Instance, error)) satspec.Adapter {
	return satspec.Adapter{Name: name, New: func() (satspec.Solver, error) {
		instance, err := open()
		if err != nil {
			return nil, err
		}
		return &plainSolver{instance: instance}, nil
	}}
}

// plainSolver is an Instance as a solver with models, cores and Close.
type plainSolver struct {
	instance Instance
	pending  satspec.Clauses
	seen     varmap.Map[int] // a variable's place in vars, from 1
	vars     []satspec.Lit
	bound    int // how many of vars a QBF solver has been told of
	started  bool
	last     Reply
	err      error
}

func (p *plainSolver) Add(clause []satspec.Lit) {
	p.see(clause)
	p.pending = append(append(p.pending, clause...), 0)
}

func (p *plainSolver) see(lits []satspec.Lit) {
	for _, l := range lits {
		if p.seen.Get(l.Var()) == 0 {
			p.vars = append(p.vars, satspec.Lit(l.Var()))
			p.seen.Set(l.Var(), len(p.vars))
		}
	}
}

func (p *plainSolver) Solve(ctx context.Context, assumptions []satspec.Lit) (satspec.Answer, error) {
	switch {
	case p.err != nil:
		return satspec.Unknown, p.err
	case ctx.Err() != nil:
		return satspec.Unknown, ctx.Err()
	}
	p.see(assumptions)
	q := &Query{Assumptions: assumptions, Ask: p.vars, AskAfter: satspec.Sat}
	var edits []satspec.Edit
	if !p.started {
		p.started = true
		if p.err = p.instance.Start(ctx, Setup{Settings: p.instance.Abilities().Settings}, Limits{}); p.err != nil {
			return satspec.Unknown, p.err
		}
		if p.instance.Abilities().Prefixes {
			edits = []satspec.Edit{{Op: satspec.OpBlock, Level: 1, Quantifier: satspec.Exists}}
		}
	}
	q.Edits = append(append(edits, p.bindings()...), satspec.Edit{Op: satspec.OpAdd, Clauses: p.pending})
	p.last, p.err = p.instance.Query(ctx, q)
	p.pending = nil
	return p.last.Answer, p.err
}

// bindings declares the new variables to a QBF solver, all existential.
func (p *plainSolver) bindings() []satspec.Edit {
	if !p.instance.Abilities().Prefixes {
		return nil
	}
	bind := satspec.Edit{Op: satspec.OpBind, Level: 1}
	for _, l := range p.vars[p.bound:] {
		bind.Vars = append(bind.Vars, l.Var())
	}
	p.bound = len(p.vars)
	return []satspec.Edit{bind}
}

func (p *plainSolver) Value(lit satspec.Lit) satspec.Lit {
	if place := p.seen.Get(lit.Var()); place > 0 && place <= len(p.last.Values) {
		return p.last.Values[place-1]
	}
	return 0
}

func (p *plainSolver) Failed(assumption satspec.Lit) bool {
	return !p.instance.Abilities().Cores || slices.Contains(p.last.Failed, assumption)
}

func (p *plainSolver) Close() error { return p.instance.Close(Limits{Time: StartLimit}) }
