package calllog

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/formula/grow"
)

// Reader turns a log into steps. Its counts are whole once Steps has ended.
type Reader struct {
	Solves     int
	Unanswered bool // the last solve was still running
	InEdit     bool // the solver was taking a literal; the last step is then not the program's
	Unsolved   int  // clauses after the last solve, which are left out
	Illegal    int  // literals that are left out, and solves in the middle of a clause

	log     *bufio.Reader
	err     error
	step    satspec.Step
	clauses satspec.Clauses // since the last edit, with the open one
	closed  int             // where the open clause starts
	blocks  []block
	binding int // the level of binds
}

// block is one of the solver's. The file has it only once it has a variable.
type block struct {
	quantifier satspec.Quantifier
	used       bool
}

// NewReader reads a log from r.
func NewReader(r io.Reader) *Reader { return &Reader{log: bufio.NewReaderSize(r, 1<<16)} }

// word returns 0 at the end.
func (r *Reader) word() int32 {
	bytes, err := r.log.Peek(4)
	if err != nil {
		if !errors.Is(err, io.EOF) {
			r.err = err
		}
		return 0
	}
	word := int32(binary.NativeEndian.Uint32(bytes))
	if word != 0 {
		_, _ = r.log.Discard(4) // they are in the buffer
	}
	return word
}

// operand returns 0 for one that is missing or illegal.
func (r *Reader) operand() int32 {
	word := r.word()
	if word == event {
		r.word()
		r.Illegal++
		return 0
	}
	return word
}

// Steps yields a step for each solve, with the solver's answer in a comment.
func (r *Reader) Steps(yield func(satspec.Step, error) bool) {
	var running *satspec.Step // a callback may add clauses before its answer comes
	finish := func(outcome string) bool {
		step := running
		if running = nil; step == nil {
			return true
		}
		r.Solves++
		step.Comments = []string{fmt.Sprintf("solve %d %s", r.Solves, outcome)}
		return yield(*step, nil)
	}
	for word := r.word(); word != 0; word = r.word() {
		switch r.InEdit = word == inCall; word {
		case inCall:
		case clauseEnd:
			r.clauses = append(r.clauses, 0)
			r.closed = len(r.clauses)
		case event:
			switch kind := r.word(); kind {
			case solve, sat, unsat, unknown:
				if !finish(outcomes[kind]) {
					return
				}
				if kind == solve {
					running = r.takeStep()
				}
			default:
				r.readEvent(kind)
			}
		default:
			r.clauses = append(grow.Room(r.clauses, 2), satspec.Lit(word))
		}
	}
	if r.Unanswered = running != nil; !finish("was running as the program ended") {
		return
	}
	if r.InEdit {
		if r.closed < len(r.clauses) {
			r.clauses = append(r.clauses, 0)
			r.closed = len(r.clauses)
		}
		if running = r.takeStep(); !finish("is not the program's, which ended as the solver took the last call") {
			return
		}
	}
	for _, e := range r.takeEdits() {
		for range e.Clauses.All() {
			r.Unsolved++
		}
	}
	if r.err != nil {
		yield(satspec.Step{}, r.err)
	}
}

var outcomes = map[int32]string{sat: "gave sat", unsat: "gave unsat", unknown: "gave no answer", solve: "did not return"}

func (r *Reader) takeStep() *satspec.Step {
	if r.closed < len(r.clauses) {
		r.Illegal++
	}
	step := &satspec.Step{Edits: r.takeEdits(), Assumptions: r.step.Assumptions}
	r.step = satspec.Step{}
	return step
}

func (r *Reader) takeEdits() []satspec.Edit {
	if r.closed > 0 {
		r.step.Edits = append(r.step.Edits, satspec.Edit{Op: satspec.OpAdd, Clauses: r.clauses[:r.closed:r.closed]})
		r.clauses, r.closed = r.clauses[r.closed:], 0
	}
	return r.step.Edits
}

func (r *Reader) edit(e satspec.Edit) { r.step.Edits = append(r.takeEdits(), e) }

func (r *Reader) readEvent(kind int32) {
	switch kind {
	case assume:
		if l := r.operand(); l != 0 {
			r.step.Assumptions = append(r.step.Assumptions, satspec.Lit(l))
		}
	case illegal:
		r.Illegal++
	case push:
		r.edit(satspec.Edit{Op: satspec.OpPush})
	case pop:
		r.edit(satspec.Edit{Op: satspec.OpPop})
	case existsAt, forAllAt:
		q := map[int32]satspec.Quantifier{existsAt: satspec.Exists, forAllAt: satspec.ForAll}[kind]
		r.blocks = slices.Insert(r.blocks, min(max(int(r.operand())-1, 0), len(r.blocks)), block{quantifier: q})
	case level:
		r.binding = int(r.operand())
	case bind:
		r.bind(satspec.Var(r.operand()))
	}
}

func (r *Reader) bind(v satspec.Var) {
	if v <= 0 || r.binding < 1 || r.binding > len(r.blocks) {
		r.Illegal++
		return
	}
	b, e := &r.blocks[r.binding-1], satspec.Edit{Op: satspec.OpBind, Level: 1, Vars: []satspec.Var{v}}
	for _, outer := range r.blocks[:r.binding-1] {
		if outer.used {
			e.Level++
		}
	}
	if !b.used {
		e.Op, e.Quantifier, b.used = satspec.OpBlock, b.quantifier, true
	}
	edits := r.takeEdits()
	if last := len(edits) - 1; e.Op == satspec.OpBind && last >= 0 && edits[last].Level == e.Level {
		edits[last].Vars = append(edits[last].Vars, v)
	} else {
		r.edit(e)
	}
}
