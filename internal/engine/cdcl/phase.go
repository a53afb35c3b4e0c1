package cdcl

// phases are the values that stable mode steers for: those of the longest trail
// without a conflict.
type phases struct {
	target, best longest // best lasts until it is used, and target until any rephasing
	rephasings   int64
}

type longest struct {
	signs []uint8 // by variable
	size  int
}

func (p *longest) offer(trail []lit) {
	if len(trail) > p.size {
		p.size = len(trail)
		for _, l := range trail {
			p.signs[l.variable()] = l.sign()
		}
	}
}

// notePhases is for a conflict above the root.
func (s *Solver) notePhases() {
	sound := s.trail[:s.levels[s.level()-1]]
	s.target.offer(sound)
	s.best.offer(sound)
}

// rephase replaces the saved phases, to take the search to another region. Every
// other time it returns to the best ones.
func (d *decider) rephase() {
	turn := d.rephasings % 6
	d.rephasings++
	for _, v := range d.active {
		switch turn {
		case 0, 3:
			d.vars[v].sign = d.best.signs[v]
		case 2, 5:
			d.vars[v].sign = uint8(turn & 1)
		}
	}
	switch turn {
	case 0, 3:
		d.best.size = 0
	case 1, 4:
		d.apply(localSearch, d.walk)
	}
	d.target.size = 0
	for _, v := range d.active {
		d.target.signs[v] = d.vars[v].sign
	}
}
