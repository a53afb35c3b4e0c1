// Package cprogram writes a sequence as a stand-alone C program, for a solver's
// maintainers. The program makes the calls that a replay makes, and checks what
// it can without an oracle.
package cprogram

import (
	"bufio"
	"context"
	_ "embed"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/driver"
)

var (
	//go:embed c/ipasir.c
	ipasirPart string
	//go:embed c/depqbf.c
	depqbfPart string
	//go:embed c/checks.c
	checksPart string
)

// Write writes the program for the steps, with their expectations. It calls
// DepQBF if the steps are quantified or depqbf is set, and IPASIR otherwise. No
// text of the steps gets into it.
func Write(ctx context.Context, w io.Writer, steps []satspec.Step, depqbf bool) error {
	shape := driver.ShapeOf(steps)
	p := &printer{out: bufio.NewWriter(w), depqbf: depqbf || shape.Quantified}
	solverPart := ipasirPart
	if p.depqbf {
		solverPart = depqbfPart
	}
	p.printf("%s\n#define TOP %d /* the highest variable of the file */\n\n%s", solverPart, shape.Top, checksPart)
	session, err := driver.Open(ctx, driver.Adapt("c", p.open), shape)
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
	out    *bufio.Writer
	depqbf bool
	step   int
	expect satspec.Answer
	fresh  bool // no query has come since the solver was made
}

func (p *printer) open() (driver.Instance, error) {
	p.fresh = true
	return p, nil
}

func (p *printer) Abilities() driver.Abilities {
	return driver.Abilities{Frames: p.depqbf, Prefixes: p.depqbf}
}

func (p *printer) Close(driver.Limits) error { return nil }

func (p *printer) Query(ctx context.Context, q *driver.Query) (driver.Reply, error) {
	p.printf("\nstatic void step_%d(void) {\n", p.step)
	if p.fresh {
		p.printf("  start(%d);\n", q.Reserve)
		p.fresh = false
	}
	for _, e := range q.Edits {
		p.edit(e)
	}
	if q.Interrupt > 0 {
		p.printf("  interrupt_at = %d;\n", q.Interrupt)
	}
	if q.Learnt {
		p.printf("  check_learnt = 1;\n")
	}
	if len(q.Assumptions) > 0 {
		p.call("ASSUME", append(slices.Clip(q.Assumptions), 0))
	}
	p.call("ASK_AFTER_"+answerNames[q.AskAfter], append(slices.Clip(q.Ask), 0))
	p.printf("  solve(%s);\n}\n", answerNames[p.expect])
	return driver.Reply{}, ctx.Err()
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
