package local

import (
	"context"
	"fmt"
	"io"
	"reflect"
	"strings"
	"sync"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/call"
	"github.com/satspec/satspec/internal/solver/watchdog"
)

// optional has the interfaces that a solver may have, and what goes without each.
var optional = []struct {
	methods reflect.Type
	ability call.Ability
	loss    string
}{
	{reflect.TypeFor[satspec.ModelSolver](), call.Models, "models are not checked"},
	{reflect.TypeFor[satspec.CoreSolver](), call.Cores, "failed assumptions are not checked"},
	{reflect.TypeFor[satspec.FrameSolver](), call.Frames, "push and pop are not tested"},
	{reflect.TypeFor[satspec.PrefixSolver](), call.Prefixes, "QBF is not tested"},
	{reflect.TypeFor[satspec.LearningSolver](), call.Learning, "learnt clauses are not checked"},
	{reflect.TypeFor[satspec.OptionSolver](), 0, "options are not set"},
	{reflect.TypeFor[satspec.ProofSolver](), call.Proofs, "proofs are not checked"},
	{reflect.TypeFor[satspec.ConstraintSolver](), call.Beyond | call.Constraints, "constraints are not tested"},
	{reflect.TypeFor[satspec.XORSolver](), call.Beyond | call.XORs, "XOR clauses are not tested"},
	{reflect.TypeFor[satspec.LimitSolver](), call.Beyond | call.Limits, "limits are not tested"},
	{reflect.TypeFor[satspec.SimplifyingSolver](), call.Beyond | call.Simplifying, "simplify is not tested"},
	{reflect.TypeFor[satspec.PropagatingSolver](), call.Beyond | call.Propagating, "propagate is not tested"},
	{reflect.TypeFor[satspec.LookaheadSolver](), call.Beyond | call.LookingAhead, "lookahead is not tested"},
	{reflect.TypeFor[satspec.FixedSolver](), call.Beyond | call.Fixing, "fixed literals are not checked"},
	{reflect.TypeFor[satspec.FreezingSolver](), call.Beyond | call.Freezing, "freezing is not tested"},
	{reflect.TypeFor[satspec.PhaseSolver](), call.Beyond | call.Phases, "phases are not tested"},
	{reflect.TypeFor[satspec.FlipSolver](), call.Beyond | call.Flipping, "flip is not tested"},
	{reflect.TypeFor[satspec.CopySolver](), call.Beyond | call.Copying, "copy is not tested"},
	{reflect.TypeFor[satspec.DeclaringSolver](), call.Beyond | call.Declaring, "variables are not declared"},
	{reflect.TypeFor[satspec.PropagatorSolver](), call.Beyond | call.Propagators, "propagators are not tested"},
	{reflect.TypeFor[io.Closer](), 0, "the solver is not closed"},
}

// Description is what a Go solver can do.
type Description struct {
	call.Ability
	Options []satspec.Option

	// Warnings say of each optional interface that the solver has a part of, what keeps it from being used.
	Warnings []string
}

// Describe looks at the first solver.
func (h *Host) Describe(ctx context.Context, limits watchdog.Limits) (d Description, err error) {
	d = describeType(reflect.TypeOf(h.First()))
	if s, ok := h.First().(satspec.OptionSolver); ok {
		d.Options, err = guard(ctx, limits.ForStart(), func(context.Context) ([]satspec.Option, error) { return s.Options(), nil })
	}
	if len(d.Options) > 0 {
		d.Ability |= call.Options
	}
	return d, err
}

var knownTypes sync.Map // solvers are made by the thousand

func describeType(t reflect.Type) Description {
	if known, ok := knownTypes.Load(t); ok {
		return known.(Description)
	}
	d := Description{Ability: call.Interrupts | call.Polling | call.Probes}
	for _, o := range optional {
		if t.Implements(o.methods) {
			d.Ability |= o.ability
		} else if problems := problemsWith(t, o.methods); len(problems) > 0 {
			d.Warnings = append(d.Warnings, o.loss+": "+strings.Join(problems, "; "))
		}
	}
	knownTypes.Store(t, d)
	return d
}

// problemsWith returns none if t has all of the methods, or has none by name.
func problemsWith(t, methods reflect.Type) (problems []string) {
	holder, named := t, false
	if t.Kind() != reflect.Pointer {
		holder = reflect.PointerTo(t)
	}
	for want := range methods.Methods() {
		if _, basic := reflect.TypeFor[satspec.Solver]().MethodByName(want.Name); basic {
			continue
		}
		have := reflect.Zero(holder).MethodByName(want.Name)
		_, onValue := t.MethodByName(want.Name)
		switch named = named || have.IsValid(); {
		case !have.IsValid():
			problems = append(problems, fmt.Sprintf("%s has no method %s", t, signature(want.Name, want.Type)))
		case have.Type() != want.Type:
			problems = append(problems, fmt.Sprintf("%s has the method %s, but %s is wanted", t, signature(want.Name, have.Type()), signature(want.Name, want.Type)))
		case !onValue:
			problems = append(problems, fmt.Sprintf("%s is a method of the pointer %s, but New returns a value", signature(want.Name, want.Type), holder))
		}
	}
	if !named {
		return nil
	}
	return problems
}

func signature(name string, t reflect.Type) string {
	return name + strings.TrimPrefix(t.String(), "func")
}
