package cdcl

import "slices"

// gate is a definition of a literal by some of the clauses.
type gate struct {
	output  lit
	ifElse  bool // the inputs are condition, then and else, which covers XOR; otherwise it is their AND
	inputs  []lit
	clauses []ref
}

// half is two clauses that make a gate's output equal to value if condition holds.
type half struct {
	condition, value lit
	clauses          [2]ref
}

// gates yields the definitions of v. Each is valid until the next.
func (o *occurrences) gates(v variable, yield func(*gate) bool) {
	_ = o.andGates(v.lit(0), yield) && o.andGates(v.lit(1), yield) && o.ifElseGates(v.lit(0), yield)
}

// andGates finds clauses with output, whose other literals output makes false by
// binary clauses.
func (o *occurrences) andGates(output lit, yield func(*gate) bool) bool {
	o.buffer = o.buffer[:0]
	for _, c := range o.holding(output.not()) {
		if lits := o.clauses.lits(c); len(lits) == 2 {
			input := lits[0] ^ lits[1] ^ output.not()
			o.marks[input], o.buffer = c, append(o.buffer, input)
		}
	}
	o.ticks += int64(o.count[output] + o.count[output.not()])
	if len(o.buffer) == 0 {
		return true
	}
	defer o.mark(o.buffer, noClause)
	for _, c := range o.holding(output) {
		lits := o.clauses.lits(c)
		if slices.ContainsFunc(lits, func(l lit) bool { return l != output && o.marks[l.not()] == noClause }) {
			continue
		}
		g := &o.gate
		*g = gate{output: output, inputs: g.inputs[:0], clauses: append(g.clauses[:0], c)}
		for _, l := range lits {
			if l != output {
				g.inputs, g.clauses = append(g.inputs, l.not()), append(g.clauses, o.marks[l.not()])
			}
		}
		if !yield(g) {
			return false
		}
	}
	return true
}

// ifElseGates finds halves with opposite conditions.
func (o *occurrences) ifElseGates(output lit, yield func(*gate) bool) bool {
	const maxPairs = 400
	if int(o.count[output])*int(o.count[output.not()]) > maxPairs {
		return true
	}
	o.halves = o.halves[:0]
	for _, c := range o.holding(output.not()) {
		if o.clauses.size(c) != 3 {
			continue
		}
		x, y := others(o.clauses.lits(c), output.not())
		o.ticks += int64(o.count[output])
		for _, k := range o.holding(output) {
			if o.clauses.size(k) != 3 || o.clauses[k+spareWord] != o.clauses[c+spareWord] {
				continue
			}
			switch p, q := others(o.clauses.lits(k), output); {
			case p == x && q == y.not():
				o.halves = append(o.halves, half{x.not(), y, [2]ref{c, k}})
			case p == x.not() && q == y:
				o.halves = append(o.halves, half{y.not(), x, [2]ref{c, k}})
			}
		}
	}
	for i, a := range o.halves {
		for _, b := range o.halves[:i] {
			if a.condition != b.condition.not() {
				continue
			}
			g := &o.gate
			*g = gate{output, true, append(g.inputs[:0], a.condition, a.value, b.value), append(append(g.clauses[:0], a.clauses[:]...), b.clauses[:]...)}
			if !yield(g) {
				return false
			}
		}
	}
	return true
}

// others returns the two of three literals that are not l, the lower first.
func others(lits []lit, l lit) (x, y lit) {
	switch x, y = lits[0], lits[1]; l {
	case x:
		x = lits[2]
	case y:
		y = lits[2]
	}
	return min(x, y), max(x, y)
}
