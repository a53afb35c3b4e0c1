package qbf

import (
	"context"
	"errors"
	"math"

	"github.com/satspec/satspec"
)

// What the steps of a game cost, in the ticks of its players' solvers.
const (
	moveTicks  = 30
	givenTicks = 2
)

// turnTicks is the shortest turn, about a millisecond. The game has the first, so a tiny
// formula pays for one method only.
const turnTicks = 1 << 16

// searchShare is how many ticks of the search take about as long as one of the game.
const searchShare = 3

var errDecided = errors.New("the search has decided the formula")

// turns is the context of a game. Whenever the game polls it, the search catches up. Both
// count work and never time, so that runs repeat.
type turns struct {
	context.Context
	*work
	matrix *matrix
	record bool
	alone  bool    // the game has all turns
	search *search // nil before its first turn
	spent  int64   // the game's ticks at the search's last turn
}

func (t *turns) Err() error {
	if t.moving != nil {
		t.count(t.moving)
	}
	if !t.alone && t.ticks >= t.spent+turnTicks+t.spent/16 {
		t.spent = t.ticks
		t.searchUntil(searchShare*t.ticks, false)
	}
	if t.search != nil && t.search.answer != satspec.Unknown {
		return errDecided
	}
	return t.Context.Err()
}

func (t *turns) runSearch(eager bool) { t.searchUntil(math.MaxInt64, eager) }

func (t *turns) searchUntil(ticks int64, eager bool) {
	if t.search == nil && !t.stopped {
		t.search = newSearch(t.work, t.matrix, t.record, eager)
	}
	if !t.stopped {
		t.search.run(ticks)
	}
}
