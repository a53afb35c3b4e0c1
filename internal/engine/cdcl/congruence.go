package cdcl

import "slices"

// closure merges the outputs of gates that have equivalent inputs, which makes more
// inputs equivalent: congruence closure. Two copies of a circuit become one, where
// a search would have to learn each equivalence from conflicts.
type closure struct {
	*equivalences
	gates    []gate
	readers  [][]int32 // by variable: the gates that have it, or one merged into it, as an input
	pending  []int32
	queued   []bool           // by gate
	table    map[uint64]int32 // a gate for each hash of a normal form
	premises []premise
}

func (d *decider) closeCongruences() {
	o := newOccurrences(d)
	if o == nil || !d.reserve(40*len(d.vars)) {
		return
	}
	c := closure{equivalences: newEquivalences(d), readers: make([][]int32, len(d.vars))}
	deadline := d.deadline(congruence, 2, 20)
	var inputs []lit
	var clauses []ref
	for _, v := range d.active {
		if !d.mayWork(deadline) {
			break
		}
		o.gates(v, func(g *gate) bool {
			for _, l := range g.inputs {
				c.readers[l.variable()] = append(c.readers[l.variable()], int32(len(c.gates)))
			}
			inputs, clauses = append(roomFor(inputs, len(g.inputs)), g.inputs...), append(roomFor(clauses, len(g.clauses)), g.clauses...)
			c.pending = append(c.pending, int32(len(c.gates)))
			c.gates = append(roomFor(c.gates, 1), gate{g.output, g.ifElse, inputs[len(inputs)-len(g.inputs):], clauses[len(clauses)-len(g.clauses):]})
			d.scratch += int64(128 + 32*len(g.inputs))
			d.ticks += int64(len(g.inputs))
			return d.ticks < deadline
		})
	}
	c.table, c.queued = make(map[uint64]int32, len(c.gates)), slices.Repeat([]bool{true}, len(c.gates))
	for deadline = d.deadline(congruence, 2, 50); len(c.pending) > 0 && d.mayWork(deadline); c.pending = c.pending[1:] {
		c.queued[c.pending[0]] = false
		c.visit(c.pending[0])
	}
	d.effects[congruence] += len(c.merged)
	c.substitute()
}

// normal returns the output and inputs of g as representatives, in a form that is
// the same for gates that differ only in the order or the signs of their inputs.
func (c *closure) normal(g *gate, inputs []lit) (lit, []lit) {
	for _, l := range g.inputs {
		inputs = append(inputs, c.find(l))
	}
	c.ticks += int64(len(inputs))
	output := c.find(g.output)
	if !g.ifElse {
		slices.Sort(inputs)
		return output, slices.Compact(inputs)
	}
	condition, then, otherwise := inputs[0], inputs[1], inputs[2]
	if then == otherwise.not() && then < condition {
		condition, then, otherwise = then, condition, condition.not()
	}
	if condition.sign() == 1 {
		condition, then, otherwise = condition.not(), otherwise, then
	}
	flip := lit(then.sign())
	return output ^ flip, append(inputs[:0], condition, then^flip, otherwise^flip)
}

// visit merges the output of a gate with its only input, or with that of its twin.
func (c *closure) visit(i int32) {
	var room, twinRoom [8]lit
	g := &c.gates[i]
	output, inputs := c.normal(g, room[:0])
	if len(inputs) == 1 || g.ifElse && inputs[1] == inputs[2] {
		c.merge(output, inputs[len(inputs)-1], inputs, g)
		return
	}
	var hash uint64
	if g.ifElse {
		hash = 1
	}
	for _, l := range inputs {
		hash = (hash<<32 | hash>>32 + uint64(l)) * 0x9e3779b97f4a7c15
	}
	if j, ok := c.table[hash]; ok && c.gates[j].ifElse == g.ifElse {
		if twinOutput, twinInputs := c.normal(&c.gates[j], twinRoom[:0]); slices.Equal(inputs, twinInputs) {
			c.merge(output, twinOutput, inputs, g, &c.gates[j])
			return
		}
	}
	c.table[hash] = i
}

// merge proves two representatives equivalent, from gates with the given inputs.
func (c *closure) merge(a, b lit, inputs []lit, gates ...*gate) {
	if a == b {
		return
	}
	c.premises = c.premises[:0]
	for _, g := range gates {
		c.addLinks(g.output)
		for _, l := range g.inputs {
			c.addLinks(l)
		}
		for _, k := range g.clauses {
			c.premises = append(c.premises, premise{c.clauses.lits(k), c.clauses.id(k)})
		}
	}
	var cases []lit
	if gates[0].ifElse {
		cases = inputs[:2]
	}
	if a < b {
		a, b = b, a
	}
	forth := c.prove([]lit{a.not(), b}, c.premises, cases)
	back := c.prove([]lit{a, b.not()}, c.premises, cases)
	if a == b.not() || c.values[a] != unset || c.values[b] != unset {
		c.derive([]lit{a.not(), b}, 0, forth)
		c.derive([]lit{a, b.not()}, 0, back)
		c.forget(forth)
		c.forget(back)
		return
	}
	c.parent[a], c.link[a], c.parent[a.not()], c.link[a.not()] = b, forth, b.not(), back
	c.merged = append(c.merged, a.variable())
	for _, i := range c.readers[a.variable()] {
		if !c.queued[i] {
			c.queued[i], c.pending = true, append(c.pending, i)
		}
	}
	c.ticks += int64(len(c.readers[a.variable()]))
	c.readers[b.variable()], c.readers[a.variable()] = append(c.readers[b.variable()], c.readers[a.variable()]...), nil
}

// addLinks makes the equivalence of l with its representative a premise.
func (c *closure) addLinks(l lit) {
	for _, k := range [...]lit{l, l.not()} {
		if root := c.find(k); root != k {
			c.premises = append(c.premises, premise{[]lit{k.not(), root}, c.link[k]})
		}
	}
}

// premise is a clause of the proof.
type premise struct {
	lits []lit
	id   uint32
}

// prove derives goal from premises that refute its negation by unit propagation,
// once the cases have values.
func (c *closure) prove(goal []lit, premises []premise, cases []lit) (id uint32) {
	if c.tracer == nil {
		return 0
	}
	if c.refutes(goal, premises) || len(cases) == 0 {
		return c.trace(goal)
	}
	var both [2]premise
	for i := range both {
		both[i].lits = append(slices.Clone(goal), cases[0]^lit(i))
		both[i].id = c.prove(both[i].lits, premises, cases[1:])
	}
	c.refutes(goal, both[:])
	id = c.trace(goal)
	c.forget(both[0].id)
	c.forget(both[1].id)
	return id
}

// refutes reports whether the premises propagate to a conflict with goal false, and
// leaves the ones that it used in c.hints.
func (c *closure) refutes(goal []lit, premises []premise) bool {
	propagated := c.propagated
	defer func() { c.retract(0); c.propagated = propagated }()
	c.openLevel()
	c.hints = c.hints[:0]
	for _, l := range goal {
		switch c.values[l] {
		case isTrue:
			return true
		case unset:
			c.assign(l.not(), noClause)
		}
	}
	for known := -1; known < len(c.trail); {
		known = len(c.trail)
		for _, p := range premises {
			open, last := 0, noLit
			for _, l := range p.lits {
				if c.values[l] != isFalse && l != last {
					open, last = open+1, l
				}
			}
			if open == 0 {
				c.hints = append(c.hints, p.id)
				return true
			} else if open == 1 && c.values[last] == unset {
				c.hints = append(c.hints, p.id)
				c.assign(last, noClause)
			}
		}
	}
	return false
}
