package history

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/satspec/satspec/reports"
	"github.com/satspec/satspec/reports/internal/text"
)

// conditions are what two runs of a solver must share for their times to be compared.
type conditions struct{ machine, limits, command, options string }

// mark is a change of conditions, or of files.
type mark struct {
	run    int
	solver string
	what   string
	files  []string // the only ones that it concerns; nil for all
}

// hostsLast reports whether host names tell machines apart. A CI service makes up a new one for each job.
func hostsLast(runs []reports.Report) bool {
	hosts := len(groupBy(runs, func(r reports.Report) string { return r.Machine.Host }))
	return hosts*lasting <= len(runs)
}

func conditionsOf(run reports.Header, solver string, byHost bool) conditions {
	if !byHost {
		run.Machine.Host = ""
	}
	c := conditions{run.Machine.String(), run.Limits(), run.Command, "none"}
	for _, setup := range run.Setups {
		if setup.Solver == solver && len(setup.Settings) > 0 {
			c.options = strings.Join(slices.Sorted(slices.Values(setup.Settings)), " ")
		}
	}
	return c
}

// markChanges holds a solver's run against the one before.
func (h *History) markChanges(solver string, old, now sample) {
	for _, c := range [][3]string{
		{"machine", old.machine, now.machine}, {"limits", old.limits, now.limits},
		{"command", old.command, now.command}, {"options", old.options, now.options},
	} {
		if c[1] != c[2] {
			h.marks = append(h.marks, mark{run: now.run, solver: solver, what: fmt.Sprintf("%s: %s; before: %s", c[0], c[2], c[1])})
		}
	}
	was := map[string]string{}
	for _, f := range h.files[old.run] {
		was[f.Name] = f.Digest
	}
	var changed, added []string
	for _, f := range h.files[now.run] {
		if digest, ok := was[f.Name]; !ok {
			added = append(added, f.Name)
		} else if delete(was, f.Name); digest != f.Digest {
			changed = append(changed, f.Name)
		}
	}
	for i, names := range [][]string{changed, added, slices.Collect(maps.Keys(was))} {
		if slices.Sort(names); len(names) > 0 {
			h.marks = append(h.marks, mark{now.run, solver, [...]string{"files changed: ", "files added: ", "files removed: "}[i] + text.List(names), names})
		}
	}
}
