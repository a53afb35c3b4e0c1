// Package generate makes sequences of calls for a solver, from a seed or from a
// fuzzer's bytes. It knows the solver's answers and models, and nothing else of
// the solver.
package generate

import (
	"github.com/satspec/satspec"
	"github.com/satspec/satspec/fuzz/internal/script"
	"github.com/satspec/satspec/internal/solver/driver"
)

// Case is a sequence that is made while it is played.
type Case struct {
	driver.Shape

	// Settings are for the first step.
	Settings []satspec.Setting

	// Play hands each step to solve, until it is the last or solve says stop.
	Play func(solve Solve)
}

// Solve runs a step. The model may be nil.
type Solve func(step satspec.Step, last bool) (answer satspec.Answer, model []satspec.Lit, goOn bool)

// player has the moves that all generators share.
type player struct {
	script.Builder
	solver  Solve
	stopped bool

	answer  satspec.Answer
	model   []satspec.Lit // of the last satisfiable formula
	assumed []satspec.Lit // in the last solve
}

func (p *player) solve(assumptions []satspec.Lit, probe satspec.Probe, last bool) {
	if p.stopped {
		return
	}
	step := p.Solve(assumptions, probe)
	answer, model, goOn := p.solver(step, last)
	p.answer, p.assumed, p.stopped = answer, step.Assumptions, last || !goOn
	if model != nil {
		p.model = model
	}
}

func (p *player) push() { p.Edit(satspec.Edit{Op: satspec.OpPush}) }

func (p *player) pop() { p.Edit(satspec.Edit{Op: satspec.OpPop}) }

// and defines out as the conjunction of the inputs. With one, they are equal.
func (p *player) and(out satspec.Lit, inputs ...satspec.Lit) {
	for _, in := range inputs {
		p.Clause(-out, in)
	}
	p.Clause(append(negated(inputs), out)...)
}

// choice defines out as "if c then t else e". With e = -t, that is an
// equivalence gate.
func (p *player) choice(out, c, t, e satspec.Lit) {
	p.Clause(-out, -c, t)
	p.Clause(out, -c, -t)
	p.Clause(-out, c, e)
	p.Clause(out, c, -e)
}

func negated(lits []satspec.Lit) []satspec.Lit {
	result := make([]satspec.Lit, len(lits), len(lits)+1)
	for i, l := range lits {
		result[i] = -l
	}
	return result
}

func variables(lits []satspec.Lit) []satspec.Var {
	vars := make([]satspec.Var, len(lits))
	for i, l := range lits {
		vars[i] = l.Var()
	}
	return vars
}
