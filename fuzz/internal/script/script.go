// Package script makes legal steps out of any list of calls, by leaving out what
// is illegal. So generators and the shrinker need not know the rules.
package script

import (
	"slices"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/formula/beyond"
	"github.com/satspec/satspec/internal/formula/standing"
)

// Builder gathers the edits of the next step. The zero Builder is ready.
type Builder struct {
	state    standing.State
	edits    []satspec.Edit
	settings []satspec.Setting
	proof    satspec.ProofFormat
	solved   bool // by the solver at hand

	constraint satspec.Clauses // for the next search, or nil
}

// State returns the standing formula, which callers must not edit.
func (b *Builder) State() *standing.State { return &b.state }

// Clause adds a clause.
func (b *Builder) Clause(lits ...satspec.Lit) { b.add(lits, false) }

// Hide adds a clause that only the propagator gets.
func (b *Builder) Hide(lits ...satspec.Lit) { b.add(lits, true) }

func (b *Builder) add(lits []satspec.Lit, hidden bool) {
	if last := len(b.edits) - 1; last < 0 || b.edits[last].Op != satspec.OpAdd || b.edits[last].Hidden != hidden {
		b.edits = append(b.edits, satspec.Edit{Op: satspec.OpAdd, Hidden: hidden})
	}
	last := &b.edits[len(b.edits)-1]
	start := len(last.Clauses)
	last.Clauses = append(append(last.Clauses, lits...), 0)
	b.apply(satspec.Edit{Op: satspec.OpAdd, Clauses: last.Clauses[start:]})
}

// Constrain sets the constraint of the next solve, or call like one.
func (b *Builder) Constrain(lits ...satspec.Lit) { b.constraint = append(slices.Clone(lits), 0) }

// Call makes a call beyond IPASIR, unless it lacks the literals that it needs.
func (b *Builder) Call(c satspec.Call) {
	form := beyond.Forms[c.Name]
	if form.Lits && !form.Searches && len(c.Lits) == 0 {
		return
	}
	c.Constrain = form.Searches && b.openConstraint()
	if b.Edit(beyond.Edit(c)); c.Constrain {
		b.Edit(satspec.Edit{Op: satspec.OpPop})
	}
}

func (b *Builder) openConstraint() bool {
	if b.constraint == nil {
		return false
	}
	for _, e := range beyond.Constraint(b.constraint) {
		b.apply(e)
		b.edits = append(b.edits, e)
	}
	b.constraint = nil
	return true
}

// Set gives a setting to a solver that has not solved yet, unless it has one for that
// option.
func (b *Builder) Set(s satspec.Setting) {
	if !b.solved && !slices.ContainsFunc(b.settings, func(old satspec.Setting) bool { return old.Name == s.Name }) {
		b.settings = append(b.settings, s)
	}
}

// Prove asks a solver that has not solved yet for its proof.
func (b *Builder) Prove(format satspec.ProofFormat) {
	if !b.solved {
		b.proof = format
	}
}

// Edit makes as much of an edit other than OpAdd as is legal. A level out of
// range becomes the nearest one.
func (b *Builder) Edit(e satspec.Edit) {
	switch e.Op {
	case satspec.OpAdd:
		panic("script: clauses go through Clause")
	case satspec.OpXOR, satspec.OpCall:
	case satspec.OpPush:
		if b.state.Depth() == standing.MaxDepth {
			return
		}
	case satspec.OpPop:
		if b.state.Depth() == 0 {
			return
		}
	case satspec.OpReset:
		b.settings, b.proof, b.solved, b.constraint = nil, "", false, nil
	case satspec.OpBlock, satspec.OpBind, satspec.OpDrop:
		if !b.fitPrefixEdit(&e) {
			return
		}
	}
	b.apply(e)
	b.edits = append(b.edits, e)
}

func (b *Builder) fitPrefixEdit(e *satspec.Edit) bool {
	e.Vars = slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(e.Vars))), func(v satspec.Var) bool {
		return b.state.Used(v) || b.state.Bound(v) != (e.Op == satspec.OpDrop)
	})
	levels := len(b.state.Formula().Prefix)
	if e.Op == satspec.OpBlock {
		e.Level = max(1, min(e.Level, levels+1))
	}
	if e.Op == satspec.OpBind {
		e.Level = max(1, min(e.Level, levels))
	}
	return len(e.Vars) > 0 && (levels > 0 || e.Op == satspec.OpBlock)
}

func (b *Builder) apply(e satspec.Edit) {
	if err := b.state.Apply(e); err != nil {
		panic("script: an edit is illegal after all: " + err.Error())
	}
}

// Solve ends the step, with those of the assumptions that are legal.
func (b *Builder) Solve(assumptions []satspec.Lit, probe satspec.Probe) satspec.Step {
	probe.Constrain = b.openConstraint()
	step := satspec.Step{Edits: b.edits, Assumptions: slices.Clone(assumptions), Probe: probe, Settings: b.settings, Proof: b.proof}
	if b.state.CheckAssumptions(assumptions) != nil {
		step.Assumptions = slices.DeleteFunc(step.Assumptions, func(l satspec.Lit) bool {
			return b.state.CheckAssumptions([]satspec.Lit{l}) != nil
		})
	}
	if b.edits, b.settings, b.proof, b.solved = nil, nil, "", true; probe.Constrain {
		b.Edit(satspec.Edit{Op: satspec.OpPop})
	}
	return step
}
