package propagator

import "github.com/satspec/satspec"

// The stack, for a test that makes callbacks which fit it.

func (p *Propagator) Observed() []satspec.Var         { return p.observed }
func (p *Propagator) Value(v satspec.Var) satspec.Lit { return p.value.Get(v) }
func (p *Propagator) Level() int                      { return len(p.levels) }
