//go:build ignore

// gini 1.0.4: the second solve ends the process.
package main

import (
	"fmt"

	"github.com/go-air/gini"
	"github.com/go-air/gini/z"
)

func main() {
	g := gini.New()
	for _, lit := range []int{-1, -2, 0, 1, 0, 2, 0} {
		if lit == 0 {
			g.Add(z.LitNull)
		} else {
			g.Add(z.Dimacs2Lit(lit))
		}
	}
	fmt.Println("got", g.Solve(), "want -1")
	fmt.Println("got", g.Solve(), "want -1")
}
