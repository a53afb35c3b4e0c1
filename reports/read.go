package reports

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/files/textio"
)

// Read reads result files, compressed or not, and merges them. They may be the
// shards of a run, or runs of different files or solvers. An interrupted run
// or a missing shard makes the report incomplete, and its Notes say why. A
// damaged file, or a result that is given twice, is an error.
func Read(paths ...string) (Report, error) { return ReadContext(context.Background(), paths...) }

// ReadContext is [Read] that gives up once ctx ends, even on a silent pipe.
func ReadContext(ctx context.Context, paths ...string) (Report, error) {
	if len(paths) == 0 {
		return Report{}, errors.New("no result file given")
	}
	var all []*part
	for _, path := range paths {
		parts, err := readParts(ctx, path)
		if err != nil {
			return Report{}, err
		}
		all = append(all, parts...)
	}
	return merge(all)
}

// part is what one run wrote. Files joined with cat have several.
type part struct {
	Header
	Results []satspec.Result

	path     string
	lines    []int // of each result
	headless bool  // as after a filter that keeps only the formulas' records
	torn     bool  // the last line is cut off
	end      *endRecord
}

// parser collects the parts of one file.
type parser struct {
	path  string
	line  int
	parts []*part
}

// readParts returns, with an error, the parts that came before it.
func readParts(ctx context.Context, path string) ([]*part, error) {
	file, err := textio.Open(ctx, path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // only read from
	return (&parser{path: path}).parse(textio.Text(file))
}

func (p *parser) parse(text io.Reader) ([]*part, error) {
	if err := p.readAll(bufio.NewReaderSize(text, 1<<16)); err != nil {
		return p.parts, fmt.Errorf("%s:%d: %w", p.path, p.line, err)
	}
	if len(p.parts) == 0 {
		return nil, fmt.Errorf("%s: has no results", p.path)
	}
	return p.parts, nil
}

func (p *parser) readAll(r *bufio.Reader) error {
	for {
		p.line++
		line, err := r.ReadBytes('\n')
		last := errors.Is(err, io.EOF)
		if err != nil && !last {
			return err
		}
		switch line = trimLine(line); {
		case len(line) == 0, string(line) == "\x1a":
		case last && len(p.parts) > 0 && !json.Valid(line):
			p.current().torn = true
		default:
			if err := p.record(line); err != nil {
				return err
			}
		}
		if last {
			return nil
		}
	}
}

// trimLine also drops a byte-order mark, which stands inside where saved files were joined.
func trimLine(line []byte) []byte { return bytes.TrimSpace(bytes.TrimPrefix(line, []byte("\ufeff"))) }

// current returns the part that the next record belongs to.
func (p *parser) current() *part {
	if n := len(p.parts); n == 0 || p.parts[n-1].end != nil {
		p.parts = append(p.parts, &part{path: p.path, headless: true})
	}
	return p.parts[len(p.parts)-1]
}

// anyRecord tells a missing key from a zero, which the plain records can't.
type anyRecord struct {
	formulaRecord
	Kind         string          `json:"record"`
	Step         *int            `json:"step"`
	Answer       *satspec.Answer `json:"answer"`
	SolveSeconds *float64        `json:"solve_seconds"`
}

func (p *parser) record(line []byte) error {
	var record anyRecord
	if err := decode(line, &record); err != nil {
		return err
	}
	switch {
	case record.Step != nil, record.Verdict != "":
		return p.formula(record)
	case record.Kind == headerKind:
		return p.header(line)
	case record.Kind == endKind:
		return decode(line, &p.current().end)
	}
	return nil // the format may gain other records
}

func decode(line []byte, record any) error {
	if line[0] != '{' {
		return errors.New("not a result file: each line must be a JSON object")
	}
	err := json.Unmarshal(line, record)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("damaged record: %q can't be a JSON %s", lastKey(wrong.Field), wrong.Value)
	}
	if err != nil {
		return fmt.Errorf("damaged record: %w", err)
	}
	return nil
}

// lastKey drops the names of Go types from the path of a key.
func lastKey(path string) string {
	return path[strings.LastIndexByte(path, '.')+1:]
}

func (p *parser) header(line []byte) error {
	var h headerRecord
	if err := decode(line, &h); err != nil {
		return err
	}
	switch {
	case h.Version != formatVersion:
		return fmt.Errorf("the file has format version %d, and this satspec reads version %d", h.Version, formatVersion)
	case h.Shard > h.Shards || h.Shard < 0 || h.Shard == 0 && h.Shards > 0:
		return fmt.Errorf("there is no shard %d/%d", h.Shard, h.Shards)
	case !plausible(h.TimeoutSeconds, h.SequenceSeconds, h.GateSeconds):
		return errors.New("a time limit is out of range")
	}
	p.parts = append(p.parts, &part{Header: h.Header, path: p.path})
	return h.checkBaseline()
}

func (p *parser) formula(record anyRecord) error {
	r := record.Result
	if r.File == "" || r.Solver == "" || record.Step == nil || record.Answer == nil || record.SolveSeconds == nil {
		return errors.New("a formula's record needs file, solver, step, answer, verdict and solve_seconds")
	}
	r.Step, r.Answer, r.SolveSeconds = *record.Step, *record.Answer, *record.SolveSeconds
	if _, ok := nearestFault[record.Regression]; ok {
		r.Fault = record.Regression
	}
	switch {
	case r.Step < 1:
		return fmt.Errorf("step %d: steps count from 1", r.Step)
	case !slices.Contains([]satspec.Verdict{satspec.Pass, satspec.Fail, satspec.Unchecked, satspec.Skipped}, r.Verdict):
		return fmt.Errorf("the verdict %q is not pass, fail, unchecked or skipped", r.Verdict)
	case !plausible(r.SolveSeconds, r.CPUSeconds, r.WaitSeconds, r.LoadSeconds, r.LoadWaitSeconds, r.OracleSeconds):
		return errors.New("a time is out of range")
	}
	into := p.current()
	into.Results, into.lines = append(into.Results, r), append(into.lines, p.line)
	return nil
}

// plausible reports whether each time is one that a [time.Duration] can hold.
func plausible(seconds ...float64) bool {
	return slices.Min(seconds) >= 0 && slices.Max(seconds) < 1e10
}
