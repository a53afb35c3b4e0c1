package qbf

import (
	"cmp"
	"slices"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/formula/varmap"
)

// matrix is a formula in normal form. The variables in use are numbered from 1,
// outermost first, and the blocks alternate and are not empty.
type matrix struct {
	blocks []block
	names  []satspec.Var // by variable: the user's number
	level  []int         // by variable: its block, from 0

	// Each clause is sorted by variable, has no variable twice, and ends in an
	// existential one unless all that it has are in the outermost block.
	clauses [][]satspec.Lit
}

type block struct {
	universal bool
	vars      []satspec.Var
}

// goal returns the answer that the block's player is after.
func (b block) goal() satspec.Answer {
	if b.universal {
		return satspec.Unsat
	}
	return satspec.Sat
}

// defeat returns the other answer.
func (b block) defeat() satspec.Answer { return block{universal: !b.universal}.goal() }

// newMatrix leaves the matrix incomplete if w stops.
func newMatrix(w *work, f satspec.Formula) *matrix {
	m := &matrix{names: make([]satspec.Var, 1), level: make([]int, 1)}
	number := m.bind(w, f)
	w.proceed(0, literalBytes*len(f.Clauses))
	for clause := range slices.Clone(f.Clauses).All() {
		if !w.proceed(len(clause)+1, clauseBytes) {
			break
		}
		for i, l := range clause {
			clause[i] = satspec.Lit(number.Get(l.Var())) * (l / satspec.Lit(l.Var()))
		}
		m.add(clause)
	}
	return m
}

// bind makes the blocks, and returns the new number of each variable in use.
func (m *matrix) bind(w *work, f satspec.Formula) *varmap.Map[satspec.Var] {
	const bound, used = -1, -2
	number := new(varmap.Map[satspec.Var])
	next := func(name satspec.Var, universal bool) {
		if len(m.blocks) == 0 || m.blocks[len(m.blocks)-1].universal != universal {
			m.blocks = append(m.blocks, block{universal: universal})
		}
		v, level := satspec.Var(len(m.names)), len(m.blocks)-1
		number.Set(name, v)
		w.proceed(1, variableBytes)
		m.names, m.level = append(m.names, name), append(m.level, level)
		m.blocks[level].vars = append(m.blocks[level].vars, v)
	}
	for _, b := range f.Prefix {
		for _, name := range b.Vars {
			number.Set(name, bound)
		}
	}
	for _, l := range f.Clauses {
		if !w.proceed(1, 0) {
			return number
		}
		if n := number.Get(l.Var()); n == bound {
			number.Set(l.Var(), used)
		} else if n == 0 && l != 0 {
			next(l.Var(), false)
		}
	}
	for _, b := range f.Prefix {
		for _, name := range b.Vars {
			if number.Get(name) == used {
				next(name, b.Quantifier == satspec.ForAll)
			}
		}
	}
	return number
}

// add keeps a clause unless it is a tautology. It drops the universal literals
// at the end, since their player would make them false, but not those of the
// outermost block: its witness has to do that.
func (m *matrix) add(clause []satspec.Lit) {
	slices.SortFunc(clause, func(a, b satspec.Lit) int { return cmp.Compare(a.Var(), b.Var()) })
	clause = slices.Compact(clause)
	for i := 1; i < len(clause); i++ {
		if clause[i] == -clause[i-1] {
			return
		}
	}
	for n := len(clause); n > 0 && m.universal(clause[n-1]) && m.levelOf(clause[n-1]) > 0; n-- {
		clause = clause[:n-1]
	}
	m.clauses = append(m.clauses, clause)
}

func (m *matrix) levelOf(l satspec.Lit) int    { return m.level[l.Var()] }
func (m *matrix) universal(l satspec.Lit) bool { return m.blocks[m.levelOf(l)].universal }
