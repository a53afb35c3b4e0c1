package certificate

// settle notes a clause that is empty or a unit.
func (c *Checker) settle(lits []lit) {
	switch {
	case len(lits) == 0, len(lits) == 1 && c.isTrue[lits[0].not()]:
		c.refuted = true
	case len(lits) == 1:
		c.isTrue[lits[0]] = true
	}
}

// follows reports whether the negation of a clause leads to a conflict.
func (c *Checker) follows(lits []lit, hints []uint32) bool {
	consistent := c.deny(lits)
	for i := 0; consistent && i < len(hints); i++ {
		switch n := c.node(hints[i]); n.kind {
		case clause:
			consistent = c.require(n.lits)
		case gate:
			consistent = c.evaluate(lit(2*hints[i]), n.lits)
		}
	}
	for _, l := range c.trail {
		c.isTrue[l] = false
	}
	c.trail = c.trail[:0]
	return !consistent
}

// suppose makes l true for this step. Like the methods below, it returns false at a conflict.
func (c *Checker) suppose(l lit) bool {
	if !c.isTrue[l] && !c.isTrue[l.not()] {
		c.isTrue[l], c.trail = true, append(c.trail, l)
	}
	return c.isTrue[l]
}

// deny supposes that all of lits are false.
func (c *Checker) deny(lits []lit) bool {
	for _, l := range lits {
		if !c.suppose(l.not()) {
			return false
		}
	}
	return true
}

// require supposes the only one of lits that is not false, if there is just one.
func (c *Checker) require(lits []lit) bool {
	var open lit
	for _, l := range lits {
		if !c.isTrue[l.not()] && l != open {
			if open != 0 {
				return true
			}
			open = l
		}
	}
	return open != 0 && c.suppose(open)
}

// evaluate propagates a gate from its output to its inputs, or the other way.
func (c *Checker) evaluate(output lit, inputs []lit) bool {
	switch {
	case c.isTrue[output]:
		return c.require(inputs)
	case c.isTrue[output.not()]:
		return c.deny(inputs)
	}
	allFalse := true
	for _, l := range inputs {
		if c.isTrue[l] {
			return c.suppose(output)
		}
		allFalse = allFalse && c.isTrue[l.not()]
	}
	return !allFalse || c.suppose(output.not())
}
