package cdcl

import "math"

// mode is a way to decide and to restart.
type mode uint8

const (
	plain   mode = iota // by activity, with restarts when glue rises; for short and incremental searches
	focused             // by the latest conflicts, with restarts as soon as glue rises; suits refutations
	stable              // by activity towards the target phases, with rare restarts; suits models
)

// schedule decides when to restart and when to delete clauses. It counts work, never
// time, so that runs repeat.
type schedule struct {
	mode      mode
	conflicts int64
	ticks     int64 // literals propagated and watches seen

	pauseConflicts, pauseTicks int64 // the search returns once it has reached either

	recentGlue, usualGlue float64 // moving averages over learnt clauses
	averaged              int64   // how many
	nextRestart           int64   // in conflicts
	luby                  luby
	stableDecay           float64 // of the variables' activity

	reduceInterval int64 // in conflicts, at first
	reductions     int64
	nextReduce     int64

	collectedTicks int64 // ticks at the last collection
	collectedWords int   // the size of the arena then
	sweptUnits     int   // values at the root then
}

func newSchedule() schedule {
	const reduceInterval = 2000 // long, since later queries may need what this one has learnt
	return schedule{reduceInterval: reduceInterval, nextReduce: reduceInterval, pauseConflicts: math.MaxInt64, pauseTicks: math.MaxInt64}
}

func (s *schedule) noteConflict(glue uint32) {
	s.conflicts++
	if s.mode != stable {
		s.averaged++
		s.recentGlue += (float64(glue) - s.recentGlue) / float64(min(s.averaged, 32))
		s.usualGlue += (float64(glue) - s.usualGlue) / float64(min(s.averaged, 8192))
	}
}

// conflictsPerTime is the unit of the clock by which clauses age.
const conflictsPerTime = 32

func (s *schedule) now() uint16 { return uint16(s.conflicts / conflictsPerTime) }

func (s *schedule) pauseDue() bool { return s.conflicts >= s.pauseConflicts || s.ticks >= s.pauseTicks }

// restartDue reports whether the search has been learning worse clauses than
// it usually does or, in stable mode, has had its turn.
func (s *schedule) restartDue() bool {
	return s.reduceDue() || s.conflicts >= s.nextRestart && (s.mode == stable || s.recentGlue > 1.1*s.usualGlue)
}

func (s *schedule) noteRestart() {
	switch s.mode {
	case plain:
		s.nextRestart = s.conflicts + 50
	case focused:
		s.nextRestart = s.conflicts + 2
	case stable:
		s.nextRestart = s.conflicts + 1024*s.luby.next()
	}
}

func (s *schedule) reduceDue() bool { return s.conflicts >= s.nextReduce }

func (s *schedule) noteReduce() {
	s.reductions++
	growth := math.Sqrt(float64(s.reductions))
	if s.mode == plain { // its interval is long from the start
		growth = 1 + float64(s.reductions)/20
	}
	s.nextReduce = s.conflicts + int64(float64(s.reduceInterval)*growth)
}

// luby yields 1, 1, 2, 1, 1, 2, 4 and so on, by Knuth's reluctant doubling.
type luby struct{ u, v int64 }

func (l *luby) next() int64 {
	if l.u&-l.u == l.v {
		l.u, l.v = l.u+1, 1
	} else {
		l.v *= 2
	}
	return l.v
}
