// Package oneshot makes an incremental instance of something that decides one
// whole formula at a time.
package oneshot

import (
	"context"
	"slices"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/formula/cnf"
	"github.com/satspec/satspec/internal/formula/standing"
	"github.com/satspec/satspec/internal/solver/driver"
)

// Decider decides formulas from scratch.
type Decider interface {
	// Decide solves f, and reads what q asks for. The prefix of f has the
	// variables of its clauses, and no empty block. Errors are those of
	// driver.Instance.
	Decide(ctx context.Context, f satspec.Formula, setup driver.Setup, q *driver.Query) (driver.Reply, error)
	Close(limits driver.Limits) error
}

type instance struct {
	Decider
	abilities driver.Abilities
	setup     driver.Setup
	clauses   standing.State
	prefix    satspec.Prefix
}

// New returns an instance that hands the standing formula to the decider at each
// query, with the assumptions as unit clauses. So it has frames, and no cores.
func New(d Decider, abilities driver.Abilities) driver.Instance {
	abilities.Frames, abilities.OneShot = true, true
	abilities.Cores, abilities.Learnt, abilities.Interrupts, abilities.Probes, abilities.IPASIR = false, false, false, false, false
	abilities.Melts, abilities.AsksLater = false, false
	return &instance{Decider: d, abilities: abilities}
}

func (in *instance) Abilities() driver.Abilities { return in.abilities }

func (in *instance) Start(_ context.Context, setup driver.Setup, _ driver.Limits) error {
	in.setup, in.clauses, in.prefix = driver.Setup{Settings: setup.Settings}, standing.State{}, nil
	return nil
}

func (in *instance) Release(driver.Limits) error { return nil }

func (in *instance) Query(ctx context.Context, q *driver.Query) (driver.Reply, error) {
	units := satspec.Edit{Op: satspec.OpAdd, Clauses: cnf.Units(q.Assumptions)}
	for _, e := range slices.Concat(q.Edits, []satspec.Edit{{Op: satspec.OpPush}, units}) {
		if err := in.edit(e); err != nil {
			return driver.Reply{}, err
		}
	}
	reply, err := in.Decide(ctx, in.formula(), in.setup, q)
	if err != nil {
		return reply, err
	}
	return reply, in.edit(satspec.Edit{Op: satspec.OpPop})
}

func (in *instance) edit(e satspec.Edit) error {
	switch e.Op {
	case satspec.OpBlock:
		in.prefix = slices.Insert(in.prefix, e.Level-1, satspec.Block{Quantifier: e.Quantifier})
	case satspec.OpBind:
		in.prefix[e.Level-1].Vars = append(in.prefix[e.Level-1].Vars, e.Vars...)
	default:
		return in.clauses.Apply(e)
	}
	return nil
}

func (in *instance) formula() satspec.Formula {
	f := in.clauses.Formula()
	for _, b := range in.prefix {
		b.Vars = slices.DeleteFunc(slices.Clone(b.Vars), func(v satspec.Var) bool { return !in.clauses.Used(v) })
		f.Prefix = append(f.Prefix, b)
	}
	f.Prefix = cnf.Alternating(f.Prefix)
	return f
}
