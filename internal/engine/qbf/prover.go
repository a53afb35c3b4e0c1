package qbf

import "github.com/satspec/satspec"

// Checker takes the proof of an answer. Package certificate has the one that checks it,
// and says what each step means. It must not keep the slices.
type Checker interface {
	Variable(name satspec.Var) (id uint32)
	Clause(place int) (id uint32)
	Block(place int, pivot satspec.Lit)
	Negate() (id uint32)
	Or(lits []satspec.Lit) (id uint32)
	Derive(clause []satspec.Lit, hints []uint32) (id uint32)
	Reduce(id uint32)
	Forget(id uint32)
	Bytes() int64
}

// prover is what the proofs of both methods start from.
type prover struct {
	Checker
	*work
	*matrix
	answer   satspec.Answer
	ids      []satspec.Lit // by variable
	negation uint32        // of a true formula
}

// simplify repeats what was done to the matrix, and reports whether it got to the end.
// A refutation may ignore that clauses were blocked, and a proof of truth that they were
// reduced.
func (p *prover) simplify() bool {
	p.ids = make([]satspec.Lit, len(p.names))
	for v := 1; v < len(p.names); v++ {
		p.ids[v] = satspec.Lit(p.Variable(p.names[v]))
	}
	if p.answer == satspec.Unsat {
		for _, clauses := range [...][]clause{p.clauses, p.blocked} {
			for _, c := range clauses {
				if p.Reduce(p.Clause(int(c.place))); !p.proceed(1+len(c.lits), 0) {
					return false
				}
			}
		}
		return true
	}
	for _, c := range p.blocked {
		if p.Block(int(c.place), p.literal(c.pivot)); !p.proceed(maxPartners, 0) {
			return false
		}
	}
	p.negation = p.Negate()
	return true
}

// literal returns the checker's literal for one of the matrix.
func (p *prover) literal(l satspec.Lit) satspec.Lit { return signed(p.ids[l.Var()], l) }

// signed negates l if like is negative.
func signed(l, like satspec.Lit) satspec.Lit {
	if like < 0 {
		return -l
	}
	return l
}
