package satspec

import "strconv"

// OptionSolver is a solver with options. No value of an option may change an answer.
type OptionSolver interface {
	Solver

	// Options lists the options, the same for every instance.
	Options() []Option

	// SetOption is called before the first clause, with a listed name and a value
	// in its range.
	SetOption(name string, value float64)
}

// Option is a numeric option of a solver. A switch has the range 0 to 1.
type Option struct {
	Name     string // without white space, "=" or ":"
	Min, Max float64
	Default  float64 // NaN if it is not known
	Real     bool    // it takes fractions too

	// Fixed keeps the fuzzer from varying an option that prints, writes files,
	// limits the search or ends incremental use.
	Fixed bool

	Description string
}

// Setting is a value for an option.
type Setting struct {
	Name  string
	Value float64
}

// String returns NAME=VALUE.
func (s Setting) String() string { return s.Name + "=" + strconv.FormatFloat(s.Value, 'f', -1, 64) }
