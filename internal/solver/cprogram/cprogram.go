// Package cprogram writes a sequence as a stand-alone C program, for a solver's
// maintainers. The program makes the calls that a replay makes, and checks what
// it can without an oracle.
package cprogram

import (
	"bufio"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/driver"
)

var (
	//go:embed c/ipasir.c
	ipasirPart string
	//go:embed c/depqbf.c
	depqbfPart string
	//go:embed c/ipasir2.c
	ipasir2Part string
	//go:embed c/picosat.c
	picosatPart string
	//go:embed c/checks.c
	checksPart string
)

// api is an interface that a program can call.
type api struct {
	source    string
	abilities driver.Abilities
}

var apis = map[string]api{
	"ipasir":  {ipasirPart, driver.Abilities{Models: true, Learnt: true, Probes: true, IPASIR: true}},
	"ipasir2": {ipasir2Part, driver.Abilities{Models: true, Learnt: true, Probes: true, IPASIR: true}},
	"picosat": {picosatPart, driver.Abilities{Models: true, Frames: true, Probes: true, IPASIR: true}},
	"depqbf":  {depqbfPart, driver.Abilities{Models: true, Frames: true, Probes: true, IPASIR: true, Prefixes: true, AnyFirstBlock: true}},
}

// Write writes the program for the steps, with their expectations. It calls the named
// API: ipasir, ipasir2, picosat or depqbf. With no name, that is depqbf for quantified steps,
// and else ipasir. No text of the steps gets into it but the names of options.
func Write(ctx context.Context, w io.Writer, steps []satspec.Step, name string) error {
	shape := driver.ShapeOf(steps)
	if name == "" {
		name = map[bool]string{false: "ipasir", true: "depqbf"}[shape.Quantified]
	}
	api, ok := apis[name]
	switch {
	case !ok:
		return errors.New("a C program calls --solver ipasir, ipasir2, picosat or depqbf")
	case shape.Quantified && !api.abilities.Prefixes:
		return fmt.Errorf("%s has no calls for the file's universal variables", map[string]string{"ipasir": "IPASIR", "ipasir2": "IPASIR-2", "picosat": "PicoSAT"}[name])
	}
	p := &printer{out: bufio.NewWriter(w), abilities: api.abilities}
	interrupts, learnt := "", ""
	for _, step := range steps {
		if step.Probe.Interrupt > 0 {
			interrupts = "#define INTERRUPTS\n"
		}
		if step.Probe.Learnt {
			learnt = "#define LEARNT\n"
		}
		for _, s := range step.Settings {
			p.abilities.Options = append(p.abilities.Options, satspec.Option{Name: s.Name, Min: math.Inf(-1), Max: math.Inf(1), Real: true})
		}
	}
	comment, code, _ := strings.Cut(api.source, "*/\n")
	p.printf("%s*/\n%s%s#define TOP %d /* the highest variable of the file */\n\n%s\n%s", comment, interrupts, learnt, shape.Top, code, checksPart)
	session, err := driver.Open(ctx, driver.Adapt("c", p.open), shape, driver.Limits{})
	for i := 0; i < len(steps) && err == nil; i++ {
		p.step, p.expect = i+1, steps[i].Expect
		_, err = session.Solve(ctx, steps[i], driver.Limits{})
	}
	if err != nil {
		return err
	}
	p.printf("\nint main(void) {\n  static void (*const all[])(void) = {")
	for i := range steps {
		p.printf("%sstep_%d,", separator(i, "\n    "), i+1)
	}
	p.printf("\n  };\n  return run(all, %d);\n}\n", len(steps))
	return p.out.Flush()
}

// printer is a solver that prints each query as a C function.
type printer struct {
	out       *bufio.Writer
	abilities driver.Abilities
	step      int
	expect    satspec.Answer
	setup     *driver.Setup // of a solver that has had no query yet
}

func (p *printer) open() (driver.Instance, error) { return p, nil }

func (p *printer) Abilities() driver.Abilities { return p.abilities }

func (p *printer) Start(_ context.Context, setup driver.Setup, _ driver.Limits) error {
	p.setup = &setup
	return nil
}

func (p *printer) Release(driver.Limits) error { return nil }

func (p *printer) Close(driver.Limits) error { return nil }

func (p *printer) Query(ctx context.Context, q *driver.Query) (driver.Reply, error) {
	p.printf("\nstatic void step_%d(void) {\n", p.step)
	if p.setup != nil {
		p.printf("  static Setting settings[] = {\n")
		for _, s := range p.setup.Settings {
			_, value, _ := strings.Cut(s.String(), "=")
			p.printf("      {%s, \"%s\"},\n", quoted(s.Name), value)
		}
		p.printf("      {0, 0}};\n  start(%d, settings);\n", p.setup.Reserve)
		p.setup = nil
	}
	for _, e := range q.Edits {
		p.edit(e)
	}
	if q.Interrupt > 0 {
		p.printf("  probe.interrupt = %d;\n", min(q.Interrupt, 1<<30))
	}
	if q.Learnt {
		p.printf("  probe.learnt = 1, probe.max_length = %d;\n", q.MaxLength)
	}
	for i, name := range []string{"reread", "early", "twin"} {
		if []bool{q.Reread, q.Early, q.Twin}[i] {
			p.printf("  probe.%s = 1;\n", name)
		}
	}
	if len(q.Last) > 0 {
		p.call("ADD_LAST", q.Last)
	}
	if len(q.Assumptions) > 0 {
		p.call("ASSUME", append(slices.Clip(q.Assumptions), 0))
	}
	p.call("ASK_AFTER_"+answerNames[q.AskAfter], append(slices.Clip(q.Ask), 0))
	p.printf("  solve(%s);\n}\n", answerNames[p.expect])
	return driver.Reply{}, ctx.Err()
}

// quoted returns a C string literal.
func quoted(text string) string {
	literal := []byte{'"'}
	for _, b := range []byte(text) {
		if b < 128 && (unicode.IsLetter(rune(b)) || unicode.IsDigit(rune(b))) || strings.IndexByte("_.-", b) >= 0 {
			literal = append(literal, b)
		} else {
			literal = fmt.Appendf(literal, `\%03o`, b)
		}
	}
	return string(literal) + `"`
}

var answerNames = map[satspec.Answer]string{satspec.Sat: "SAT", satspec.Unsat: "UNSAT", satspec.Unknown: "UNKNOWN"}

// fewClauses is the most that get a line each. More go into one array, which
// compiles far faster.
const fewClauses = 200

func (p *printer) edit(e satspec.Edit) {
	switch e.Op {
	case satspec.OpAdd:
		clauses := slices.Collect(e.Clauses.All())
		if len(clauses) > fewClauses {
			p.call("ADD", e.Clauses)
			return
		}
		for _, clause := range clauses {
			p.call("ADD", append(clause, 0))
		}
	case satspec.OpPush:
		p.printf("  push();\n")
	case satspec.OpPop:
		p.printf("  pop();\n")
	case satspec.OpBlock:
		p.printf("  block(%d, '%c');\n", e.Level, e.Quantifier)
	case satspec.OpBind:
		numbers := []satspec.Lit{satspec.Lit(e.Level)}
		for _, v := range e.Vars {
			numbers = append(numbers, satspec.Lit(v))
		}
		p.call("BIND", append(numbers, 0))
	}
}

func (p *printer) call(macro string, numbers []satspec.Lit) {
	p.printf("  %s(", macro)
	for i, n := range numbers {
		if i > 0 {
			_, _ = p.out.WriteString("," + separator(i, "\n      "))
		}
		_, _ = p.out.WriteString(strconv.Itoa(int(n)))
	}
	p.printf(");\n")
}

// separator breaks the line before every tenth item.
func separator(i int, lineBreak string) string {
	if i%10 == 0 {
		return lineBreak
	}
	return " "
}

// printf leaves errors for Flush.
func (p *printer) printf(format string, args ...any) { _, _ = fmt.Fprintf(p.out, format, args...) }
