package reports

import (
	"bufio"
	"encoding/json"
	"io"
	"slices"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/reports/internal/series"
	"github.com/satspec/satspec/reports/internal/text"
)

// A result file has a header, a record per formula and an end, each on a line.
const (
	formatVersion = 1
	headerKind    = "header"
	endKind       = "end"
)

type headerRecord struct {
	Kind    string `json:"record"`
	Version int    `json:"version"`
	Header
}

type formulaRecord struct {
	satspec.Result
	Regression satspec.Fault `json:"regression,omitempty"`
}

type endRecord struct {
	Kind     string   `json:"record"`
	Results  int      `json:"results"`
	Complete bool     `json:"complete"`
	Notes    []string `json:"notes,omitempty"`
}

// nearestFault keeps a record's "fault" to the list that its readers rely on.
var nearestFault = map[satspec.Fault]satspec.Fault{
	series.Slowdown:      satspec.Timeout,
	series.ChangedAnswer: satspec.WrongAnswer,
}

// WriteJSON writes the report as a result file.
func WriteJSON(w io.Writer, r Report) error {
	buffer := bufio.NewWriter(w)
	e := newEncoder(buffer)
	if err := e.begin(r.Header, r.Results); err != nil {
		return err
	}
	if err := e.end(r.Complete, r.Notes); err != nil {
		return err
	}
	return buffer.Flush()
}

// encoder writes each record with one call to its writer.
type encoder struct {
	json    *json.Encoder
	results int
}

func newEncoder(w io.Writer) *encoder {
	e := &encoder{json: json.NewEncoder(w)}
	e.json.SetEscapeHTML(false)
	return e
}

func (e *encoder) begin(h Header, results []satspec.Result) error {
	err := e.json.Encode(headerRecord{headerKind, formatVersion, h.stored()})
	for i := 0; err == nil && i < len(results); i++ {
		err = e.add(results[i])
	}
	return err
}

func (e *encoder) add(r satspec.Result) error {
	record := formulaRecord{Result: r}
	record.File, record.Solver = text.UTF8(r.File), text.UTF8(r.Solver)
	if nearest, ok := nearestFault[r.Fault]; ok {
		record.Fault, record.Regression = nearest, r.Fault
	}
	e.results++
	return e.json.Encode(record)
}

func (e *encoder) end(complete bool, notes []string) error {
	return e.json.Encode(endRecord{endKind, e.results, complete, notes})
}

// stored returns h as a result file has it. JSON holds only UTF-8, and would
// make one name of two that differ in other bytes.
func (h Header) stored() Header {
	h.Label, h.Baseline = text.UTF8(h.Label), text.UTF8(h.Baseline)
	h.Files, h.Solvers = slices.Clone(h.Files), slices.Clone(h.Solvers)
	for i, f := range h.Files {
		h.Files[i].Name = text.UTF8(f.Name)
	}
	for i, name := range h.Solvers {
		h.Solvers[i] = text.UTF8(name)
	}
	h.Setups = slices.Clone(h.Setups)
	for i, s := range h.Setups {
		h.Setups[i].Solver, h.Setups[i].Version = text.UTF8(s.Solver), text.UTF8(s.Version)
	}
	return h
}
