// Package memory holds the engines to a limit on the memory of their process. They
// count what they hold, and learn that it is too much where they poll their
// context. No setting of the runtime is touched.
package memory

import (
	"context"
	"fmt"
	"sync/atomic"
	"unsafe"
)

// overhead is what a counted byte may cost the process: the garbage collector lets
// the heap double, and an array that grows stands beside its copy.
const overhead = 3

// reserve is left to the rest of the process, unless that is over half the limit.
const reserve = 32 << 20

// The limit is on the process, so searches that run at once share it.
var searches, total atomic.Int64

// Limit is a context for one search. Only its Err shows that the limit is passed,
// and only the search's goroutine may call that.
type Limit struct {
	context.Context
	bytes int64
	size  func() int64
	held  int64 // its part of total
	err   error
}

// NewLimit returns ctx with a limit of so many bytes, or with none for 0. It must
// be released when the search ends.
func NewLimit(ctx context.Context, bytes int64) *Limit { return &Limit{Context: ctx, bytes: bytes} }

// Count has size measure the search from now on, if ctx is a Limit. It is called
// at each poll, so it must be cheap.
func Count(ctx context.Context, size func() int64) {
	if l, ok := ctx.(*Limit); ok && l.bytes > 0 {
		l.size = size
	}
}

// Err is that of the context, or says that memory has run out. When the searches
// together hold too much, those with more than an even share stop.
func (l *Limit) Err() error {
	if l.err != nil {
		return l.err
	}
	if l.size != nil {
		l.hold(l.size())
		if room := (l.bytes - min(l.bytes/2, reserve)) / overhead; total.Load() > room && l.held*searches.Load() > room {
			l.err = fmt.Errorf("out of memory: the search does not fit in the limit of %.4g MiB", float64(l.bytes)/(1<<20))
			return l.err
		}
	}
	return l.Context.Err()
}

// Release leaves the search's memory to the others.
func (l *Limit) Release() { l.hold(0) }

func (l *Limit) hold(bytes int64) {
	switch {
	case bytes == l.held:
		return
	case l.held == 0:
		searches.Add(1)
	case bytes == 0:
		searches.Add(-1)
	}
	total.Add(bytes - l.held)
	l.held = bytes
}

// Of returns the bytes of a slice's array.
func Of[S ~[]E, E any](s S) int64 {
	var element E
	return int64(cap(s)) * int64(unsafe.Sizeof(element))
}
