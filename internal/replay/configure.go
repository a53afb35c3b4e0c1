package replay

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/call"
	"github.com/satspec/satspec/internal/solver/driver"
)

// Configure returns the solvers with a user's options. Each is NAME=VALUE for all
// solvers, or SOLVER:NAME=VALUE for one, where it overrules the former.
func Configure(ctx context.Context, solvers []satspec.Adapter, options []string) ([]satspec.Adapter, error) {
	wanted := map[string][]satspec.Setting{} // by solver; "" is all
	for _, text := range options {
		solver, rest := SplitOption(text)
		setting, err := call.ParseSetting(rest)
		if err != nil {
			return nil, fmt.Errorf("option %w", err)
		}
		if solver != "" && !slices.ContainsFunc(solvers, func(a satspec.Adapter) bool { return a.Name == solver }) {
			return nil, fmt.Errorf("option %q: no solver is called %q", text, solver)
		}
		wanted[solver] = append(wanted[solver], setting)
	}
	solvers = slices.Clone(solvers)
	for i, solver := range solvers {
		settings, err := allowed(ctx, solver, slices.Concat(wanted[""], wanted[solver.Name]))
		if err != nil {
			return nil, fmt.Errorf("solver %q: %w", solver.Name, err)
		}
		solvers[i] = driver.Configure(solver, settings)
	}
	return solvers, nil
}

// SplitOption cuts SOLVER: off an option. A solver's name may have any character.
func SplitOption(text string) (solver, setting string) {
	at := strings.LastIndexByte(text[:max(0, strings.LastIndexByte(text, '='))], ':')
	return text[:max(at, 0)], text[at+1:]
}

// allowed holds the settings to the solver's options, and keeps the last for each.
func allowed(ctx context.Context, solver satspec.Adapter, wanted []satspec.Setting) (settings []satspec.Setting, err error) {
	if len(wanted) == 0 {
		return nil, nil
	}
	abilities, err := driver.Describe(ctx, solver)
	if err != nil {
		return nil, err
	}
	for _, s := range wanted {
		switch o, ok := abilities.Option(s.Name); {
		case len(abilities.Options) == 0:
			return nil, fmt.Errorf("it has no options, so %s can't be set", s.Name)
		case !ok:
			return nil, fmt.Errorf("it has no option %q; the nearest are %s", s.Name, nearest(abilities.Options, s.Name))
		case !driver.Allows(o, s.Value):
			return nil, fmt.Errorf("%s is out of range: it takes %s", s, Range(o))
		}
		settings = append(slices.DeleteFunc(settings, func(old satspec.Setting) bool { return old.Name == s.Name }), s)
	}
	return settings, nil
}

// Range says which values an option takes.
func Range(o satspec.Option) string {
	text := strconv.FormatFloat(o.Min, 'f', -1, 64) + ".." + strconv.FormatFloat(o.Max, 'f', -1, 64)
	if o.Real {
		return text + " (real)"
	}
	return text
}

func nearest(options []satspec.Option, name string) string {
	distance := func(o satspec.Option) int {
		return levenshtein.ComputeDistance(strings.ToLower(name), strings.ToLower(o.Name))
	}
	var names []string
	for _, o := range slices.SortedStableFunc(slices.Values(options), func(a, b satspec.Option) int { return cmp.Compare(distance(a), distance(b)) }) {
		names = append(names, o.Name)
	}
	return strings.Join(names[:min(len(names), 3)], ", ")
}
