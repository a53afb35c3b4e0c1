package local

import (
	"context"
	"sync/atomic"
)

// countdown is a context that ends when it has been asked often enough whether
// it has. Unlike a timer, that interrupts a solver at the same place each time.
type countdown struct {
	context.Context
	cancel context.CancelFunc
	left   atomic.Int64
}

// InterruptAt returns a context that ends at its given poll.
func InterruptAt(ctx context.Context, polls int) (context.Context, context.CancelFunc) {
	c := newCountdown(ctx, polls)
	return c, c.cancel
}

func newCountdown(ctx context.Context, polls int) *countdown {
	c := &countdown{}
	c.Context, c.cancel = context.WithCancel(ctx)
	c.left.Store(int64(polls))
	return c
}

func (c *countdown) poll() {
	if c.left.Add(-1) == 0 {
		c.cancel()
	}
}

func (c *countdown) Done() <-chan struct{} {
	c.poll()
	return c.Context.Done()
}

func (c *countdown) Err() error {
	c.poll()
	return c.Context.Err()
}
