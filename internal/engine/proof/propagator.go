package proof

import (
	"slices"

	"github.com/satspec/satspec"
)

// Propagator checks claims that come without hints, by unit propagation alone. It
// never searches and never learns, so a claim costs what it touches.
type Propagator struct {
	assignment // its trail has what the clauses imply, and during a check what its claim adds

	clauses [][]lit   // by id; the first two literals are watched
	free    []uint32  // ids to give out again
	watches [][]watch // by lit
	head    int       // trail[:head] has been propagated
	refuted bool
	frames  []frame

	occurrences occurrences[uint32]
}

type watch struct {
	other  lit // of the clause; while it is true, the clause needs no look
	clause uint32
}

// frame has clauses that hold only while its selector is supposed.
type frame struct {
	selector lit
	clauses  []uint32
}

// NewPropagator returns one with no clauses, that is quickest for variables up to low.
func NewPropagator(low int) *Propagator {
	return &Propagator{assignment: newAssignment(low), clauses: make([][]lit, 1)}
}

// Push opens a frame, which takes the clauses added from now on.
func (p *Propagator) Push() {
	p.frames = append(p.frames, frame{selector: lit(len(p.isTrue))})
	p.isTrue = append(p.isTrue, false, false)
}

// Pop removes the newest frame with its clauses.
func (p *Propagator) Pop() {
	last := len(p.frames) - 1
	for _, id := range slices.Backward(p.frames[last].clauses) {
		p.Delete(id)
	}
	p.frames = p.frames[:last]
}

// Add adds a clause. It returns an id, or 0 if the clause need not be kept.
func (p *Propagator) Add(clause []satspec.Lit) (id uint32) {
	lits := p.lits(clause, 1)
	slices.Sort(lits)
	if lits = slices.Compact(lits); len(p.frames) > 0 {
		lits = append(lits, p.frames[len(p.frames)-1].selector.not())
	}
	if p.refuted || slices.ContainsFunc(lits, func(l lit) bool { return p.isTrue[l] }) {
		return 0
	}
	switch lits = slices.DeleteFunc(lits, func(l lit) bool { return p.isTrue[l.not()] }); len(lits) {
	case 0, 1:
		p.refuted = len(lits) == 0 || p.conflicts(lits)
		return 0
	}
	if last := len(p.free) - 1; last >= 0 {
		id, p.free = p.free[last], p.free[:last]
	} else {
		id, p.clauses = uint32(len(p.clauses)), append(p.clauses, nil)
	}
	p.clauses[id] = lits
	p.occurrences.add(id, lits)
	p.watches[lits[0]] = append(p.watches[lits[0]], watch{lits[1], id})
	p.watches[lits[1]] = append(p.watches[lits[1]], watch{lits[0], id})
	if len(p.frames) > 0 {
		top := &p.frames[len(p.frames)-1]
		top.clauses = append(top.clauses, id)
	}
	return id
}

// Delete removes a clause. The units that it has implied stay.
func (p *Propagator) Delete(id uint32) {
	for _, l := range p.clauses[id][:2] {
		list := p.watches[l]
		at := len(list) - 1
		for list[at].clause != id {
			at--
		}
		p.watches[l] = slices.Delete(list, at, at+1)
	}
	p.occurrences.delete(p.clauses[id])
	p.clauses[id], p.free = nil, append(p.free, id)
}

// Refutes reports whether the assumptions lead to a conflict, without the clauses of
// the given open frames, which count from 1 and rise.
func (p *Propagator) Refutes(assumptions []satspec.Lit, without []int) bool {
	supposed := p.lits(assumptions, len(p.frames))
	for i, f := range p.frames {
		if _, omitted := slices.BinarySearch(without, i+1); !omitted {
			supposed = append(supposed, f.selector)
		}
	}
	return p.refutes(supposed)
}

// Redundant reports whether adding the clause keeps satisfiable clauses so: it follows
// by propagation (RUP), or each of its resolvents on its first literal does (RAT). No
// frame may be open.
func (p *Propagator) Redundant(clause []satspec.Lit) bool {
	negation := p.negation(clause)
	return p.refutes(negation) || p.resolventsFollow(negation)
}

func (p *Propagator) negation(clause []satspec.Lit) []lit {
	negation := p.lits(clause, 0)
	for i, l := range negation {
		negation[i] = l.not()
	}
	return negation
}

// resolventsFollow reports whether the clause with this negation is a RAT.
func (p *Propagator) resolventsFollow(negation []lit) bool {
	if len(negation) == 0 || p.isTrue[negation[0]] { // that unit is a clause too
		return false
	}
	for _, id := range p.containing(negation[0]) {
		resolvent := slices.Clone(negation)
		for _, l := range p.clauses[id] {
			if l != negation[0] {
				resolvent = append(resolvent, l.not())
			}
		}
		if !p.refutes(resolvent) {
			return false
		}
	}
	return true
}

// containing returns the clauses that have l, until the next change.
func (p *Propagator) containing(l lit) []uint32 { return p.occurrences.containing(l, p) }

func (p *Propagator) clause(id uint32) []lit { return p.clauses[id] }

func (p *Propagator) all(yield func(uint32, []lit) bool) {
	for id, lits := range p.clauses {
		if !yield(uint32(id), lits) {
			return
		}
	}
}

// lits numbers a clause, and leaves room for more literals.
func (p *Propagator) lits(clause []satspec.Lit, room int) []lit {
	lits := p.number(make([]lit, 0, len(clause)+room), clause)
	p.watches = extend(p.watches, len(p.isTrue))
	return lits
}

func (p *Propagator) refutes(supposed []lit) bool {
	root := len(p.trail)
	conflict := p.refuted || p.conflicts(supposed)
	p.undo(root)
	p.head = root
	return conflict
}

// conflicts makes the literals true, and propagates until a clause is false.
func (p *Propagator) conflicts(lits []lit) bool {
	for _, l := range lits {
		if !p.suppose(l) {
			return true
		}
	}
	for ; p.head < len(p.trail); p.head++ {
		if !p.visit(p.trail[p.head].not()) {
			return true
		}
	}
	return false
}

// visit looks at the clauses that watch a false literal, and reports whether all hold.
func (p *Propagator) visit(falsified lit) bool {
	list, isTrue, kept := p.watches[falsified], p.isTrue, 0
watches:
	for i, w := range list {
		if list[kept], kept = w, kept+1; isTrue[w.other] {
			continue
		}
		lits := p.clauses[w.clause]
		other := lits[0] ^ lits[1] ^ falsified
		if list[kept-1].other = other; isTrue[other] {
			continue
		}
		for k := 2; k < len(lits); k++ {
			if l := lits[k]; !isTrue[l.not()] {
				lits[0], lits[1], lits[k] = other, l, falsified
				p.watches[l] = append(p.watches[l], watch{other, w.clause})
				kept--
				continue watches
			}
		}
		if !p.suppose(other) {
			p.watches[falsified] = append(list[:kept], list[i+1:]...)
			return false
		}
	}
	p.watches[falsified] = list[:kept]
	return true
}
