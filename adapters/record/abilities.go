package record

import "github.com/satspec/satspec"

// Each type here has the methods of one optional interface. The list in abilities_test.go
// names them, and combinations.go is generated from it.
//go:generate go test -run TestCombinationsAreCurrent -update

type model struct{ of *recorded }

func (m model) Value(lit satspec.Lit) (value satspec.Lit) {
	m.of.call(func() { m.of.log.Value(lit) }, func() { value = m.of.inner.(satspec.ModelSolver).Value(lit) })
	return value
}

type core struct{ of *recorded }

func (c core) Failed(lit satspec.Lit) (failed bool) {
	c.of.call(func() { c.of.log.Failed(lit) }, func() { failed = c.of.inner.(satspec.CoreSolver).Failed(lit) })
	return failed
}

type frames struct{ of *recorded }

func (f frames) Push() { f.of.call(f.of.log.Push, f.of.inner.(satspec.FrameSolver).Push) }

func (f frames) Pop() { f.of.call(f.of.log.Pop, f.of.inner.(satspec.FrameSolver).Pop) }

type prefix struct{ of *recorded }

func (p prefix) AddBlock(level int, q satspec.Quantifier) {
	p.of.call(func() { p.of.log.AddBlock(level, q) }, func() { p.of.inner.(satspec.PrefixSolver).AddBlock(level, q) })
}

func (p prefix) Bind(level int, vars []satspec.Var) {
	p.of.call(func() { p.of.log.Bind(level, vars) }, func() { p.of.inner.(satspec.PrefixSolver).Bind(level, vars) })
}

// learning is passed on and not recorded, since it changes no formula.
type learning struct{ of *recorded }

func (l learning) OnLearn(learn func(clause []satspec.Lit)) {
	l.of.inner.(satspec.LearningSolver).OnLearn(learn)
}

type options struct{ of *recorded }

func (o options) Options() []satspec.Option { return o.of.inner.(satspec.OptionSolver).Options() }

func (o options) SetOption(name string, value float64) {
	o.of.call(func() { o.of.log.SetOption(name, value) }, func() { o.of.inner.(satspec.OptionSolver).SetOption(name, value) })
}
