package watchdog

import (
	"testing"
	"time"
)

func TestSlowOrHung(t *testing.T) {
	const never = 1000 * time.Hour
	small, large, tuned := Solve{Literals: 3}, Solve{Literals: 1000}, Solve{Literals: 1000, Tuned: true}
	for _, c := range []struct {
		solve        Solve
		limit, needs time.Duration
		polls, slow  bool
	}{
		{small, 500 * time.Millisecond, 650 * time.Millisecond, false, true},
		{small, 3 * time.Second, 7 * time.Second, false, true},
		{large, 3 * time.Second, 25 * time.Second, false, true},
		{tuned, time.Second, never, true, true},
		{small, time.Second, never, true, false},
		{tuned, time.Second, never, false, false},
		{large, time.Second, time.Millisecond, false, false}, // it hung by chance
	} {
		slow := Limits{Time: c.limit}.OnlySlow(c.solve, func(limit time.Duration, poll int) Retrial {
			if c.polls && poll > 0 {
				return Retrial{Right: true}
			}
			return Retrial{Right: c.needs < limit, Answered: true, Took: c.needs}
		})
		if slow != c.slow {
			t.Errorf("%+v: slow is %v", c, slow)
		}
	}
}
