package cdcl

// schedule decides when to restart and when to delete clauses. It counts work, never
// time, so that runs repeat.
type schedule struct {
	conflicts int64
	ticks     int64 // literals propagated and watches seen

	recentGlue, usualGlue float64 // moving averages over learnt clauses
	nextRestart           int64   // in conflicts

	reductions int64
	nextReduce int64 // in conflicts

	collectedTicks int64 // ticks at the last collection
	sweptUnits     int   // values at the root then
}

// Distances, in conflicts.
const (
	restartInterval = 50 // at least
	reduceInterval  = 2000
	reduceGrowth    = 100 // of reduceInterval, with each reduction
)

func newSchedule() schedule { return schedule{nextReduce: reduceInterval} }

func (s *schedule) noteConflict(glue uint32) {
	s.conflicts++
	s.recentGlue += (float64(glue) - s.recentGlue) / float64(min(s.conflicts, 32))
	s.usualGlue += (float64(glue) - s.usualGlue) / float64(min(s.conflicts, 8192))
}

// restartDue reports whether the search has been learning worse clauses than
// it usually does.
func (s *schedule) restartDue() bool {
	return s.conflicts >= s.nextRestart && (s.recentGlue > 1.1*s.usualGlue || s.reduceDue())
}

func (s *schedule) noteRestart() { s.nextRestart = s.conflicts + restartInterval }

func (s *schedule) reduceDue() bool { return s.conflicts >= s.nextReduce }

func (s *schedule) noteReduce() {
	s.reductions++
	s.nextReduce = s.conflicts + reduceInterval + reduceGrowth*s.reductions
}
