//go:build ignore

// gophersat 1.4.0: an assumption overwrites its negation.
package main

import (
	"fmt"

	"github.com/crillab/gophersat/solver"
)

func main() {
	s := solver.New(solver.ParseSliceNb(nil, 1))
	s.Assume(solver.IntsToLits(1, -1))
	fmt.Println("got", s.Solve(), "want UNSAT")
}
