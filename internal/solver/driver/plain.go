package driver

import (
	"context"
	"slices"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/formula/varmap"
	"github.com/satspec/satspec/internal/solver/call"
	"github.com/satspec/satspec/internal/solver/query"
	"github.com/satspec/satspec/internal/solver/watchdog"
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
	last     query.Reply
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
	a := p.instance.Abilities()
	q := query.Query{Assumptions: assumptions, Ask: p.vars, AskAfter: satspec.Sat}
	if !p.started {
		p.started = true
		if p.err = Start(ctx, p.instance, 0, a.Settings, watchdog.Limits{}); p.err != nil {
			return satspec.Unknown, p.err
		}
		if a.Has(call.Prefixes) {
			q.Edits = append(q.Edits, call.Of(call.Block, 1, satspec.Lit(satspec.Exists)))
		}
	}
	if a.Has(call.Prefixes) { // all variables are existential
		q.Edits, p.bound = append(q.Edits, call.Of(call.Bind, append([]satspec.Lit{1}, p.vars[p.bound:]...)...)), len(p.vars)
	}
	q.Edits, p.pending = call.AppendAdd(q.Edits, p.pending), nil
	list := &call.List{Calls: q.Compile(nil, a.Ability)}
	if _, p.err = p.instance.Run(ctx, watchdog.Limits{}, list); p.err != nil {
		return satspec.Unknown, p.err
	}
	p.last = query.Read(list.Calls)
	return p.last.Answer, nil
}

func (p *plainSolver) Value(lit satspec.Lit) satspec.Lit {
	if place := p.seen.Get(lit.Var()); place > 0 && place <= len(p.last.Values) {
		return p.last.Values[place-1]
	}
	return 0
}

func (p *plainSolver) Failed(assumption satspec.Lit) bool {
	return !p.instance.Abilities().Has(call.Cores) || slices.Contains(p.last.Failed, assumption)
}

func (p *plainSolver) Close() error {
	return p.instance.Close(watchdog.Limits{Time: watchdog.StartLimit})
}
