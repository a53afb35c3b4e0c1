package driver

import (
	"context"
	"sync"

	"github.com/satspec/satspec"
)

// Reusable is an instance in a process that can take one solver after another.
type Reusable interface {
	Instance

	// Release frees the solver, and leaves the process ready for a new one.
	Release(limits Limits) error
}

// Pool makes instances of an adapter, and keeps the process of a closed one
// for the next. Starting a process costs more than a hundred small solves.
type Pool struct {
	adapter satspec.Adapter
	mu      sync.Mutex
	idle    []Reusable
}

// NewPool returns a Pool, which must be closed.
func NewPool(adapter satspec.Adapter) *Pool { return &Pool{adapter: adapter} }

// Adapter returns the adapter whose instances come from the pool.
func (p *Pool) Adapter() satspec.Adapter { return Adapt(p.adapter.Name, p.open) }

func (p *Pool) open() (Instance, error) {
	p.mu.Lock()
	if last := len(p.idle) - 1; last >= 0 {
		defer p.mu.Unlock()
		instance := p.idle[last]
		p.idle = p.idle[:last]
		return &pooled{instance, p, false}, nil
	}
	p.mu.Unlock()
	instance, err := New(context.Background(), p.adapter)
	if reusable, ok := instance.(Reusable); ok {
		return &pooled{reusable, p, false}, nil
	}
	return instance, err
}

// Close ends the idle processes. The Pool can still be used.
func (p *Pool) Close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, instance := range p.idle {
		_ = instance.Close(Limits{Time: StartLimit}) // its solvers have all been released and checked
	}
	p.idle = nil
}

// pooled is an instance that goes back to its Pool, unless it has failed.
type pooled struct {
	Reusable
	owner  *Pool
	failed bool
}

func (l *pooled) Query(ctx context.Context, q *Query) (Reply, error) {
	reply, err := l.Reusable.Query(ctx, q)
	l.failed = err != nil
	return reply, err
}

func (l *pooled) Close(limits Limits) error {
	if l.failed {
		return l.Reusable.Close(limits)
	}
	if err := l.Release(limits); err != nil {
		_ = l.Reusable.Close(limits)
		return err
	}
	l.owner.mu.Lock()
	defer l.owner.mu.Unlock()
	l.owner.idle = append(l.owner.idle, l.Reusable)
	return nil
}
