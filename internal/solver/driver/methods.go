package driver

import (
	"fmt"
	"io"
	"reflect"
	"strings"
	"sync"

	"github.com/satspec/satspec"
)

// optional has the interfaces that a solver may have, and what goes without each.
var optional = []struct {
	methods reflect.Type
	loss    string
}{
	{reflect.TypeFor[satspec.ModelSolver](), "models are not checked"},
	{reflect.TypeFor[satspec.CoreSolver](), "failed assumptions are not checked"},
	{reflect.TypeFor[satspec.FrameSolver](), "push and pop are not tested"},
	{reflect.TypeFor[satspec.PrefixSolver](), "QBF is not tested"},
	{reflect.TypeFor[satspec.LearningSolver](), "learnt clauses are not checked"},
	{reflect.TypeFor[satspec.OptionSolver](), "options are not set"},
	{reflect.TypeFor[io.Closer](), "the solver is not closed"},
}

var knownMisses sync.Map // by type, since solvers are made by the thousand

// nearMisses says of each optional interface that the solver has a part of, what keeps it from being used.
func nearMisses(solver satspec.Solver) (warnings []string) {
	t := reflect.TypeOf(solver)
	if known, ok := knownMisses.Load(t); ok {
		return known.([]string)
	}
	for _, o := range optional {
		if problems := problemsWith(t, o.methods); len(problems) > 0 {
			warnings = append(warnings, o.loss+": "+strings.Join(problems, "; "))
		}
	}
	knownMisses.Store(t, warnings)
	return warnings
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
