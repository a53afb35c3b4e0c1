//go:build ignore

// go-sat: AddClause drops the conflict that a unit clause leads to.
package main

import (
	"fmt"

	sat "github.com/mitchellh/go-sat"
	"github.com/mitchellh/go-sat/cnf"
)

func main() {
	s := sat.New()
	s.AddFormula(cnf.NewFormulaFromInts([][]int{{-1, 2}, {-1, -2}, {1}, {3}}))
	fmt.Println("got", s.Solve(), "want false")
}
