package brute

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/satspec/satspec"
)

// circuit is a combinational circuit in AIGER's terms.
type circuit struct {
	inputs, outputs []int
	ands            map[int][2]int
	names           map[string]satspec.Var // by symbol, such as "i0"
}

// CheckFunctions returns nil if an ASCII AIGER file has functions that show f to have
// the answer. Each must read only the other side's variables further out, and together
// they must win whatever the values of those.
func CheckFunctions(f satspec.Formula, answer satspec.Answer, aiger string) error {
	c, err := readCircuit(aiger)
	if err != nil {
		return err
	}
	level, wins := map[satspec.Var]int{}, map[satspec.Var]bool{}
	for _, l := range f.Clauses {
		wins[l.Var()] = answer == satspec.Sat
	}
	for i, b := range f.Prefix {
		for _, v := range b.Vars {
			level[v], wins[v] = i+1, (b.Quantifier == satspec.Exists) == (answer == satspec.Sat)
		}
	}
	delete(wins, 0)
	for symbol, v := range c.names {
		if won, ok := wins[v]; !ok || won != (symbol[0] == 'o') {
			return fmt.Errorf("%s can't be variable %d", symbol, v)
		}
		delete(wins, v)
	}
	if len(wins) > 0 {
		return fmt.Errorf("the circuit lacks the variables %v", wins)
	}
	for o, output := range c.outputs {
		cone := map[int]bool{}
		c.evaluate(output, cone)
		for i, input := range c.inputs {
			if _, reads := cone[input]; reads && level[c.name("i", i)] > level[c.name("o", o)] {
				return fmt.Errorf("variable %d reads %d, which is further in", c.name("o", o), c.name("i", i))
			}
		}
	}
	for values := range 1 << len(c.inputs) {
		if truth := c.play(values); satisfies(f.Clauses, truth) != (answer == satspec.Sat) {
			return fmt.Errorf("the functions lose with %v", truth)
		}
	}
	return nil
}

func satisfies(clauses satspec.Clauses, truth map[satspec.Var]bool) bool {
	for clause := range clauses.All() {
		if !slices.ContainsFunc(clause, func(l satspec.Lit) bool { return truth[l.Var()] == (l > 0) }) {
			return false
		}
	}
	return true
}

func readCircuit(aiger string) (*circuit, error) {
	r := strings.NewReader(aiger)
	var top, inputs, outputs, ands int
	if _, err := fmt.Fscanf(r, "aag %d %d 0 %d %d\n", &top, &inputs, &outputs, &ands); err != nil {
		return nil, err
	}
	c := &circuit{inputs: make([]int, inputs), outputs: make([]int, outputs), ands: map[int][2]int{}, names: map[string]satspec.Var{}}
	var errs []error
	line := func(words ...any) {
		_, err := fmt.Fscanln(r, words...)
		errs = append(errs, err)
	}
	for _, list := range [][]int{c.inputs, c.outputs} {
		for i := range list {
			line(&list[i])
		}
	}
	for range ands {
		var gate, a, b int
		line(&gate, &a, &b)
		if _, again := c.ands[gate]; again || gate%2 != 0 || slices.Contains(c.inputs, gate) || max(gate, a, b)/2 > top {
			errs = append(errs, fmt.Errorf("the gate %d is not valid", gate))
		}
		c.ands[gate] = [2]int{a, b}
	}
	for range inputs + outputs {
		symbol, v := "", satspec.Var(0)
		line(&symbol, &v)
		c.names[symbol] = v
	}
	return c, errors.Join(errs...)
}

func (c *circuit) name(kind string, i int) satspec.Var { return c.names[fmt.Sprint(kind, i)] }

// play gives each input a bit of values, and returns the value of each variable.
func (c *circuit) play(values int) map[satspec.Var]bool {
	known, truth := map[int]bool{}, map[satspec.Var]bool{}
	for i, input := range c.inputs {
		known[input], truth[c.name("i", i)] = values>>i&1 != 0, values>>i&1 != 0
	}
	for o, output := range c.outputs {
		truth[c.name("o", o)] = c.evaluate(output, known)
	}
	return truth
}

// evaluate adds all that a literal reads to known. An input that is not there is false.
func (c *circuit) evaluate(literal int, known map[int]bool) bool {
	value, ok := known[literal&^1]
	if and, isGate := c.ands[literal&^1]; !ok && isGate {
		a, b := c.evaluate(and[0], known), c.evaluate(and[1], known)
		value = a && b
	}
	known[literal&^1] = value
	return value != (literal&1 != 0)
}
