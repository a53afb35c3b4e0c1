package brute

import "github.com/satspec/satspec"

// Equality is a false QBF that takes a round for each value of its first block.
func Equality(n satspec.Lit) satspec.Formula {
	f := satspec.Formula{Prefix: satspec.Prefix{{Quantifier: satspec.ForAll}, {Quantifier: satspec.Exists}}}
	var somewhere satspec.Clauses
	for x := satspec.Lit(1); x <= n; x++ {
		y, differs := x+n, x+2*n
		f.Prefix[0].Vars, f.Prefix[1].Vars = append(f.Prefix[0].Vars, y.Var()), append(f.Prefix[1].Vars, differs.Var())
		f.Clauses, somewhere = append(f.Clauses, x, y, -differs, 0, -x, -y, -differs, 0), append(somewhere, differs)
	}
	f.Clauses = append(append(f.Clauses, somewhere...), 0)
	return f
}

// Pigeons puts one pigeon too many into the holes.
func Pigeons(holes int) (clauses satspec.Clauses) {
	in := func(pigeon, hole int) satspec.Lit { return satspec.Lit(1 + pigeon*holes + hole) }
	for p := range holes + 1 {
		for h := range holes {
			for q := range p {
				clauses = append(clauses, -in(p, h), -in(q, h), 0)
			}
		}
		for h := range holes {
			clauses = append(clauses, in(p, h))
		}
		clauses = append(clauses, 0)
	}
	return clauses
}
