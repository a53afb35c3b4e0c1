package local

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/failure"
	"github.com/satspec/satspec/internal/solver/watchdog"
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

// create makes a solver under the limit for that.
func create(ctx context.Context, adapter satspec.Adapter, limits watchdog.Limits) (satspec.Solver, error) {
	var (
		first   sync.Once // a later try waits for it
		made    satspec.Solver
		refusal error
	)
	once := func(context.Context) (satspec.Solver, error) {
		first.Do(func() { made, refusal = newSolver(adapter) })
		return made, refusal
	}
	for start := time.Now(); ; {
		builds := buildEvents.Load()
		solver, err := guard(ctx, limits.ForStart(), once)
		f, failed := errors.AsType[*failure.Failure](err)
		if failed {
			f.Stage = failure.Starting
		}
		compiled := building.Load() > 0 || buildEvents.Load() > builds
		if !failed || f.Fault != satspec.Timeout || !compiled || time.Since(start) > watchdog.StartLimit {
			return solver, err
		}
	}
}

func newSolver(adapter satspec.Adapter) (satspec.Solver, error) {
	solver, err := adapter.New()
	if err == nil && solver == nil {
		err = fmt.Errorf("adapter %q: New returned no solver and no error", adapter.Name)
	}
	return solver, err
}
