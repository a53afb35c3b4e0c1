package history

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/satspec/satspec/reports"
	"github.com/satspec/satspec/reports/internal/series"
	"github.com/satspec/satspec/reports/internal/text"
)

// conditions are what two runs of a solver must share for their times to be compared.
type conditions struct {
	machine                  reports.Machine
	limits, command, options string
	shuffled                 bool
}

// mark is a change of conditions, or of files.
type mark struct {
	run    int
	solver string
	what   string
	files  []string // the only ones that it concerns; nil for all
}

// hostsLast reports whether host names tell machines apart. A CI service makes up a new one for each job.
func hostsLast(runs []run) bool {
	hosts := len(groupBy(runs, func(r run) string { return r.machine.Host }))
	return hosts*lasting <= len(runs)
}

func conditionsOf(run reports.Header, s series.Series) *conditions {
	c := &conditions{run.Machine, run.Limits(), run.Command, "none", s.Results[0].Seed != 0}
	if c.shuffled {
		c.command += " --shuffle"
	}
	for _, setup := range run.Setups {
		if setup.Solver == s.Solver && len(setup.Settings) > 0 {
			c.options = strings.Join(slices.Sorted(slices.Values(setup.Settings)), " ")
		}
	}
	return c
}

// conditionMarks holds a solver's run against the one before.
func conditionMarks(solver string, old, now *sample) (marks []mark) {
	for _, c := range [][3]string{
		{"machine", old.machine.String(), now.machine.String()}, {"limits", old.limits, now.limits},
		{"command", old.command, now.command}, {"options", old.options, now.options},
	} {
		if c[1] != c[2] {
			marks = append(marks, mark{run: now.run, solver: solver, what: fmt.Sprintf("%s: %s; before: %s", c[0], c[2], c[1])})
		}
	}
	return marks
}

// fileMarks is like conditionMarks, for the files.
func fileMarks(run int, solver string, old, now map[string]reports.File) (marks []mark) {
	was := map[string]string{}
	for _, f := range old {
		was[f.Name] = f.Digest
	}
	var changed, added []string
	for _, f := range now {
		if digest, ok := was[f.Name]; !ok {
			added = append(added, f.Name)
		} else if delete(was, f.Name); digest != f.Digest {
			changed = append(changed, f.Name)
		}
	}
	for i, names := range [][]string{changed, added, slices.Collect(maps.Keys(was))} {
		if slices.Sort(names); len(names) > 0 {
			marks = append(marks, mark{run, solver, [...]string{"files changed: ", "files added: ", "files removed: "}[i] + text.List(names), names})
		}
	}
	return marks
}
