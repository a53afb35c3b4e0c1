package replay

import (
	"context"
	"errors"
	"sync"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/oracle"
)

// key names a step's formula, or with a core, that part of it.
type key struct {
	step int
	core string
	anew bool // the answer must not be one of an earlier run
}

// cache sees to it that a formula is decided once, however many solvers need it.
type cache struct {
	mu       sync.Mutex
	entries  map[key]entry
	searches map[key]*search
}

// entry has a decision, or why there is none. Its model is only an excerpt.
type entry struct {
	oracle.Decision
	err    error
	cached bool // it is from an earlier run
}

// search is one that is under way.
type search struct {
	cancel context.CancelFunc
	done   chan struct{}
}

// lookup returns what is known without a search. The answer may be Unknown.
func (c *cache) lookup(k key) entry {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.entries[k]
}

// store takes a decision that was made another way, and ends any search for it.
// It returns the earlier entry, which a certified one replaces.
func (c *cache) store(k key, e entry) (earlier entry) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if earlier = c.entries[k]; earlier.Answer == satspec.Unknown || earlier.Answer != e.Answer && certified(e.Decision) {
		c.set(k, e)
	}
	if s := c.searches[k]; s != nil {
		s.cancel()
	}
	return earlier
}

func (c *cache) clear() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.entries = nil
}

func (c *cache) set(k key, e entry) {
	if c.entries == nil {
		c.entries = map[key]entry{}
	}
	e.Model = excerpt(e.Model)
	c.entries[k] = e
}

// certified reports whether d rests on more than a solver's word.
func certified(d oracle.Decision) bool {
	return d.Basis == satspec.ByModel || d.Basis == satspec.ByProof
}

// decide returns the decision for k: the stored one, that of a search under way, or
// that of its own search.
func (c *cache) decide(ctx context.Context, k key, find func(context.Context) entry) entry {
	for ctx.Err() == nil {
		c.mu.Lock()
		e, known := c.entries[k]
		other := c.searches[k]
		if !known && other == nil {
			c.search(ctx, k, find)
		}
		c.mu.Unlock()
		switch {
		case known:
			return e
		case other != nil:
			select {
			case <-other.done:
			case <-ctx.Done():
			}
		}
	}
	return entry{err: ctx.Err()}
}

// search is called with the lock, and gives it up while it works. A search that
// is called off stores nothing, so that the next to ask starts another.
func (c *cache) search(ctx context.Context, k key, find func(context.Context) entry) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	s := &search{cancel, make(chan struct{})}
	if c.searches == nil {
		c.searches = map[key]*search{}
	}
	c.searches[k] = s
	c.mu.Unlock()
	e := find(ctx)
	c.mu.Lock()
	delete(c.searches, k)
	close(s.done)
	if _, stored := c.entries[k]; !stored && (ctx.Err() == nil || !errors.Is(e.err, context.Canceled)) {
		c.set(k, e)
	}
}
