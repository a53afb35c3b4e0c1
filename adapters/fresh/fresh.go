// Package fresh makes any solver non-incremental: each formula goes to a new
// instance. Beside the incremental form, that shows what the solver gains from
// its history, and whether a fault needs one.
package fresh

import (
	"context"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/adapters/internal/oneshot"
	"github.com/satspec/satspec/internal/solver/driver"
)

// Adapter returns the adapter "fresh:NAME". Assumptions become unit clauses.
func Adapter(inner satspec.Adapter) satspec.Adapter {
	return driver.Adapt("fresh:"+inner.Name, func() (driver.Instance, error) {
		d := &decider{pool: driver.NewPool(inner)}
		abilities, err := driver.Describe(context.Background(), d.pool.Adapter())
		if err != nil {
			return nil, err
		}
		return oneshot.New(d, abilities), nil
	})
}

type decider struct{ pool *driver.Pool }

func (d *decider) Decide(ctx context.Context, f satspec.Formula, setup driver.Setup, q *driver.Query) (driver.Reply, error) {
	instance, err := driver.New(ctx, d.pool.Adapter(), q.Limits)
	if err != nil {
		return driver.Reply{}, err
	}
	whole := &driver.Query{Ask: q.Ask, AskAfter: q.AskAfter, Limits: q.Limits}
	for i, b := range f.Prefix {
		whole.Edits = append(whole.Edits,
			satspec.Edit{Op: satspec.OpBlock, Level: i + 1, Quantifier: b.Quantifier},
			satspec.Edit{Op: satspec.OpBind, Level: i + 1, Vars: b.Vars})
	}
	whole.Edits = append(whole.Edits, satspec.Edit{Op: satspec.OpAdd, Clauses: f.Clauses})
	var reply driver.Reply
	if err = instance.Start(ctx, setup, q.Limits); err == nil {
		reply, err = instance.Query(ctx, whole)
	}
	if closeErr := instance.Close(q.Limits); err == nil {
		err = closeErr
	}
	return reply, err
}

func (d *decider) Close(driver.Limits) error { return d.pool.Close() }
