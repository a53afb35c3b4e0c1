package driver

import (
	"cmp"
	"slices"
	"time"

	"github.com/satspec/satspec"
)

// defaultMaxLength is no greater because some libraries allocate that much.
const defaultMaxLength = 1024

// SmallFormula is a number of literals on which no right solver is slow.
const SmallFormula = 300

// Takes returns those of the probes that the solver has calls for, and how many others
// there are. Any solver gets an interrupt, since a worker may stop without having said
// that it can.
func (a *Abilities) Takes(p satspec.Probe) (taken satspec.Probe, skipped int) {
	keep := func(wanted, possible bool) bool {
		if wanted && !possible {
			skipped++
		}
		return wanted && possible
	}
	if p.Learnt = keep(p.Learnt, a.Learnt); !keep(p.Learnt && p.MaxLength != 0, a.IPASIR) {
		p.MaxLength = 0
	}
	p.Reread = keep(p.Reread, a.Probes && (a.Models || a.Cores))
	p.Early = keep(p.Early, a.IPASIR && !a.Prefixes)
	p.Twin = keep(p.Twin, a.Probes && (!a.IPASIR || !a.Prefixes))
	return p, skipped
}

// setProbes gives the query the probes that the solver takes, and counts.
func (s *Session) setProbes(p satspec.Probe, q *Query, coverage *satspec.Coverage) {
	p, skipped := s.abilities.Takes(p)
	coverage.SkippedProbes += skipped
	q.Interrupt, q.Learnt, q.MaxLength = p.Interrupt, p.Learnt, max(0, cmp.Or(p.MaxLength, defaultMaxLength))
	q.Reread, q.Early, q.Twin = p.Reread, p.Early, p.Twin
	if len(s.settings) > 0 && s.abilities.Probes && len(s.state.Formula().Clauses) > SmallFormula {
		q.Patience = min(q.Limits.Patience, 10*time.Minute)
	}
	for _, probe := range [...]bool{q.Reread, q.Early, q.Twin} {
		if probe {
			coverage.Probes++
		}
	}
	if q.Early || q.Twin {
		q.Edits, q.Last = cutLastClauses(q.Edits)
	}
}

// cutLastClauses takes out the clauses that no push or pop follows.
func cutLastClauses(edits []satspec.Edit) (rest []satspec.Edit, last satspec.Clauses) {
	from := len(edits)
	for from > 0 && edits[from-1].Op != satspec.OpPush && edits[from-1].Op != satspec.OpPop {
		from--
	}
	rest = slices.Clip(edits[:from])
	for _, e := range edits[from:] {
		if last = append(last, e.Clauses...); e.Op != satspec.OpAdd {
			rest = append(rest, e)
		}
	}
	return rest, last
}
