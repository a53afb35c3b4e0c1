package html

import (
	"strings"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/reports/internal/series"
	"github.com/satspec/satspec/reports/internal/table"
	"github.com/satspec/satspec/reports/internal/text"
)

func allFormulas(all []series.Series) table.Table {
	t := table.Table{
		Title:   "All formulas",
		Columns: []string{"file", "step", "name", "solver", "answer", "verdict", "solve", "load", "details"},
	}
	for _, s := range all {
		for _, r := range s.Results {
			details := string(r.Check)
			if r.Verdict != satspec.Pass {
				details = strings.TrimPrefix(text.Reason(r), string(r.Verdict)+": ")
			}
			t.Add(table.Name(r.File), table.Int(r.Step), table.Name(r.Name), table.Name(r.Solver),
				table.Name(r.Answer.String()), table.Name(string(r.Verdict)),
				table.Seconds(r.SolveSeconds), table.Seconds(r.LoadSeconds), table.Name(details))
		}
	}
	return t
}
