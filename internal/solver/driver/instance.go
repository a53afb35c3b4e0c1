// Package driver puts every kind of solver behind one narrow interface, and
// translates the steps of a file into the calls that a given solver has.
package driver

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/satspec/satspec"
)

// Instance is one solver instance, in this process or another. A whole step is
// one call, so that a worker costs one round trip per formula.
type Instance interface {
	Abilities() Abilities

	// Query returns a *Failure if the solver went wrong, and the context's
	// error if ctx ended. After either, only Close may be called.
	Query(ctx context.Context, q *Query) (Reply, error)

	// Close returns a *Failure if the solver went wrong as it was released.
	Close(limits Limits) error
}

// Abilities are the optional parts of the solver contract.
type Abilities struct {
	Version                                 string
	Models, Cores, Frames, Prefixes, Learnt bool

	// AskPrefixes, if set, finds out by a trial whether the solver takes QBF,
	// and if not, why not. It is called for quantified files only.
	AskPrefixes func(context.Context) error
}

// Limits bound one query. Zero means no limit.
type Limits struct {
	Time   time.Duration
	Memory int64 // bytes; holds for other processes only
}

// Query is a step in the solver's own terms. Its edits are those that the
// solver is able to make: never a drop or a reset, and an OpBlock has no
// variables.
type Query struct {
	Reserve     satspec.Var // no variable but a selector will ever be higher; 0 if not known
	Edits       []satspec.Edit
	Assumptions []satspec.Lit
	Ask         []satspec.Lit  // literals whose values to read,
	AskAfter    satspec.Answer // if this is the answer
	Learnt      bool
	Interrupt   int
	Limits      Limits
}

// Reply is what a solver said, unchecked.
type Reply struct {
	Answer satspec.Answer
	Values []satspec.Lit // one for each of Query.Ask; nil if there are none to read
	Failed []satspec.Lit // the failed assumptions
	Learnt satspec.Clauses
	Usage
}

// Usage is what a query took.
type Usage struct {
	Load, Solve, CPU, Wait time.Duration
	PeakBytes              int64
}

// MaxLearnt is how many learnt clauses of one solve are kept. Each costs the
// oracle a search.
const MaxLearnt = 16

// Failure is a fault that needs no oracle to be seen.
type Failure struct {
	Fault    satspec.Fault
	Message  string
	Evidence string
}

func (f *Failure) Error() string {
	if f.Evidence == "" {
		return f.Message
	}
	return f.Message + "\n" + f.Evidence
}

// Failf returns a Failure without evidence.
func Failf(fault satspec.Fault, format string, args ...any) *Failure {
	return &Failure{Fault: fault, Message: fmt.Sprintf(format, args...)}
}

// TimedOut is the failure of a solver that used up the limit.
func TimedOut(limit time.Duration) *Failure {
	return Failf(satspec.Timeout, "no answer within the time limit of %v", limit.Round(time.Millisecond))
}

// StartLimit bounds Adapter.New, which may have a worker to compile and so
// can't be held to the limit for a formula.
const StartLimit = 2 * time.Minute

// New makes an instance of the adapter's solver.
func New(ctx context.Context, adapter satspec.Adapter) (Instance, error) {
	if adapter.New == nil {
		return nil, fmt.Errorf("adapter %q has no New function", adapter.Name)
	}
	solver, err := guard(ctx, StartLimit, func(context.Context) (satspec.Solver, error) { return adapter.New() })
	if failure, ok := errors.AsType[*Failure](err); ok && failure.Fault == satspec.Timeout {
		return nil, Failf(satspec.Timeout, "the solver did not start: %s", failure.Message)
	} else if err != nil {
		return nil, err
	}
	switch s := solver.(type) {
	case nil:
		return nil, fmt.Errorf("adapter %q: New returned no solver and no error", adapter.Name)
	case *plainSolver:
		return s.instance, nil
	}
	return &local{solver: solver}, nil
}

// Missing is the error of a solver that needs something installed.
type Missing struct {
	What     string
	Packages string // Debian's
}

func (m *Missing) Error() string {
	return fmt.Sprintf("%s is missing; on Debian or Ubuntu: sudo apt-get install %s", m.What, m.Packages)
}

// Describe starts the adapter's solver, to see that it does and what it can do.
func Describe(ctx context.Context, adapter satspec.Adapter) (Abilities, error) {
	instance, err := New(ctx, adapter)
	if err != nil {
		return Abilities{}, err
	}
	return instance.Abilities(), instance.Close(Limits{Time: StartLimit})
}
