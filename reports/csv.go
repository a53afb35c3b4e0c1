package reports

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/reports/internal/text"
)

var csvColumns = []struct {
	name  string
	value func(satspec.Result) string
}{
	{"file", func(r satspec.Result) string { return csvText(r.File) }},
	{"solver", func(r satspec.Result) string { return csvText(r.Solver) }},
	{"step", func(r satspec.Result) string { return strconv.Itoa(r.Step) }},
	{"name", func(r satspec.Result) string { return csvText(r.Name) }},
	{"round", func(r satspec.Result) string { return strconv.Itoa(max(r.Round, 1)) }},
	{"answer", func(r satspec.Result) string { return r.Answer.String() }},
	{"verdict", func(r satspec.Result) string { return csvText(string(r.Verdict)) }},
	{"check", func(r satspec.Result) string { return csvText(string(r.Check)) }},
	{"fault", func(r satspec.Result) string { return csvText(string(r.Fault)) }},
	{"culprit", func(r satspec.Result) string { return csvText(string(r.Culprit)) }},
	{"known", func(r satspec.Result) string { return strconv.FormatBool(r.Known) }},
	{"solve_seconds", func(r satspec.Result) string { return decimal(r.SolveSeconds).String() }},
	{"cpu_seconds", func(r satspec.Result) string { return decimal(r.CPUSeconds).String() }},
	{"load_seconds", func(r satspec.Result) string { return decimal(r.LoadSeconds).String() }},
	{"oracle_seconds", func(r satspec.Result) string { return decimal(r.OracleSeconds).String() }},
	{"peak_bytes", func(r satspec.Result) string { return strconv.FormatInt(r.PeakBytes, 10) }},
	{"message", func(r satspec.Result) string { return csvText(r.Message) }},
	{"cached", func(r satspec.Result) string { return strconv.FormatBool(r.Cached) }},
}

// WriteCSV writes a heading, and a row for each result of each round. Text that
// a spreadsheet would take for a formula gets a leading apostrophe.
func WriteCSV(w io.Writer, r Report) error {
	out := csv.NewWriter(w)
	row := make([]string, len(csvColumns))
	for i, column := range csvColumns {
		row[i] = column.name
	}
	if err := out.Write(row); err != nil {
		return err
	}
	for _, result := range r.Results {
		for i, column := range csvColumns {
			row[i] = column.value(result)
		}
		if err := out.Write(row); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

func csvText(s string) string {
	s = text.Line(s)
	if strings.IndexAny(strings.TrimSpace(s), "=+-@") == 0 {
		return "'" + s
	}
	return s
}
