//go:build ignore

// gini 1.0.4: Solve gives up at the deadline of an earlier Try.
package main

import (
	"fmt"
	"time"

	"github.com/go-air/gini"
	"github.com/go-air/gini/z"
)

func main() {
	g := gini.New()
	g.Try(time.Nanosecond)

	// Nine pigeons in eight holes take long enough for a look at the clock.
	const holes = 8
	in := func(pigeon, hole int) z.Lit { return z.Var(pigeon*holes + hole + 1).Pos() }
	for pigeon := range holes + 1 {
		for hole := range holes {
			g.Add(in(pigeon, hole))
		}
		g.Add(z.LitNull)
		for other := range pigeon {
			for hole := range holes {
				g.Add(in(pigeon, hole).Not())
				g.Add(in(other, hole).Not())
				g.Add(z.LitNull)
			}
		}
	}
	fmt.Println("got", g.Solve(), "want -1")
}
