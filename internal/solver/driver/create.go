package driver

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/satspec/satspec"
)

// The time in which a worker is compiled does not count as that of its start.
var building, buildEvents atomic.Int32

// Building says that a compiler runs, until done is called.
func Building() (done func()) {
	building.Add(1)
	return func() {
		buildEvents.Add(1)
		building.Add(-1)
	}
}

func (l *local) create(ctx context.Context, limits Limits) (err error) {
	start := time.Now()
	var (
		once   sync.Mutex // a later try waits for the first
		solver satspec.Solver
		failed error
	)
	made := func() (satspec.Solver, error) {
		once.Lock()
		defer once.Unlock()
		if solver == nil && failed == nil {
			solver, failed = l.newSolver()
		}
		return solver, failed
	}
	for again := true; again; {
		builds := buildEvents.Load()
		l.solver, err = guard(ctx, limits.ForStart(), func(context.Context) (satspec.Solver, error) { return made() })
		failure, _ := errors.AsType[*Failure](err)
		again = failure != nil && failure.Fault == satspec.Timeout && time.Since(start) < StartLimit && (building.Load() > 0 || buildEvents.Load() > builds)
	}
	l.startup = time.Since(start)
	return AtStart(err)
}

func (l *local) newSolver() (satspec.Solver, error) {
	solver, err := l.adapter.New()
	if err == nil && solver == nil {
		err = fmt.Errorf("adapter %q: New returned no solver and no error", l.adapter.Name)
	}
	return solver, err
}
