// Package driver puts every kind of solver behind one narrow interface, and
// translates the steps of a file into the calls that a given solver has.
package driver

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/satspec/satspec"
)

// Instance holds one solver after another, in this process or another. A whole
// step is one call, so that a worker costs one round trip per formula.
//
// Its methods return a *Failure if the solver went wrong, and the context's error
// if ctx ended. After either, only Close may be called.
type Instance interface {
	Abilities() Abilities

	// Start makes a solver, when there is none.
	Start(ctx context.Context, setup Setup, limits Limits) error

	Query(ctx context.Context, q *Query) (Reply, error)

	// Release frees the solver, if there is one.
	Release(limits Limits) error

	// Close releases the solver, and ends its process.
	Close(limits Limits) error
}

// Setup is what a solver is made with.
type Setup struct {
	Reserve  satspec.Var       // no variable but a selector will ever be higher; 0 if not known
	Settings []satspec.Setting // that the solver's options allow
}

// Limits bound one call of an Instance. Zero means no limit.
type Limits struct {
	Time   time.Duration
	Start  time.Duration // for making a solver; zero is StartLimit
	Memory int64         // bytes; holds for other processes only

	// Slack is added to Time, for the quick solves that a worker makes before the one in question.
	Slack time.Duration

	// Patience is the time after which a solver with settings is asked to stop, on a
	// formula that is not small. Some settings make a right solver take for ever, and
	// one that still answers to an interrupt does not hang.
	Patience time.Duration

	// OwnTime leaves out the time for which the machine kept the solver from
	// running, as far as that can be told. See [Failure.Doubtful].
	OwnTime bool
}

// StartLimit is long enough to compile a worker in.
const StartLimit = 2 * time.Minute

// ForStart returns the limits with that for making a solver as their Time.
func (l Limits) ForStart() Limits {
	l.Time = cmp.Or(l.Start, StartLimit)
	return l
}

// Query is a step in the solver's own terms. It has only the edits and probes that
// the solver is able to make: never a drop or a reset, and an OpBlock has no
// variables.
type Query struct {
	Edits       []satspec.Edit
	Assumptions []satspec.Lit
	Ask         []satspec.Lit  // literals whose values to read,
	AskAfter    satspec.Answer // if this is the answer
	AskLater    func()         // if not nil, it sets Ask, and is called only after that answer
	Melt        []satspec.Var  // that no later query adds or assumes
	Limits      Limits

	// Ahead, if not nil, returns the assumptions of the next queries, which have nothing
	// else, and ask later. The instance may solve them early, to save round trips.
	Ahead func() satspec.Clauses

	// These are as in satspec.Probe. With Early or Twin, the last run of clauses is
	// not among the edits, but follows them as Last.
	Learnt, Reread, Early, Twin bool
	MaxLength, Interrupt        int
	Last                        satspec.Clauses
	Patience                    time.Duration // Limits.Patience, if it applies
}

// Reply is what a solver said, unchecked.
type Reply struct {
	Answer satspec.Answer
	Reading
	Proved bool    // the answer is Unsat, with a proof that the checker has accepted
	Again  Reading // with Query.Reread

	Learnt      satspec.Clauses // a sample of at most MaxLearnt
	LearntCount int             // in the whole solve, if that is known

	// TwinValues has, after Sat, the twin's value for each variable of Query.Last in
	// turn, repeats included. It is nil if the solver shows no models.
	TwinAnswer satspec.Answer
	TwinValues []satspec.Lit

	Usage
}

// Reading is what was asked after a solve.
type Reading struct {
	Values []satspec.Lit // one for each of Query.Ask; nil if there are none to read
	Failed []satspec.Lit // the failed assumptions
}

// Usage is what a query took.
type Usage struct {
	Load, Solve, CPU time.Duration
	LoadWait, Wait   time.Duration // for a core, within Load and within Solve
	PeakBytes        int64
}

// MaxLearnt is how many learnt clauses of one solve are checked.
const MaxLearnt = 128

// New makes an instance of the adapter's solver.
func New(ctx context.Context, adapter satspec.Adapter, limits Limits) (Instance, error) {
	if adapter.New == nil {
		return nil, fmt.Errorf("adapter %q has no New function", adapter.Name)
	}
	l := &local{adapter: adapter}
	if err := l.create(ctx, limits); err != nil {
		return nil, err
	}
	if plain, ok := l.solver.(*plainSolver); ok {
		return plain.instance, nil
	}
	_, err := guard(ctx, limits.ForStart(), func(context.Context) (struct{}, error) { return struct{}{}, l.describe() })
	if err != nil {
		return nil, err
	}
	return l, nil
}

// Describe starts the adapter's solver, to see that it does and what it can do.
func Describe(ctx context.Context, adapter satspec.Adapter) (Abilities, error) {
	instance, err := New(ctx, adapter, Limits{})
	if err != nil {
		return Abilities{}, err
	}
	return instance.Abilities(), instance.Close(Limits{Time: StartLimit})
}
