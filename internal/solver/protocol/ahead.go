package protocol

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/driver"
)

// quickSolve is the time below which a round trip costs a good part of a solve.
const quickSolve = time.Millisecond

// earlyReply is what came of a solve that the worker made before it was asked for.
type earlyReply struct {
	assumptions []satspec.Lit
	reply       driver.Reply
	err         error
	waits       bool // the answer is Sat, and the reply comes after an ask
}

// goesOn reports whether a worker takes the next list of an ahead request after this reply.
func goesOn(r *driver.Reply) bool { return r.Answer == satspec.Unsat && r.Solve < quickSolve }

// readEarly reads the replies to an ahead request, each under the limits. So the worker is
// idle while answers are checked, and a failure belongs to one solve.
func (c *client) readEarly(ctx context.Context, ahead satspec.Clauses, limits driver.Limits) {
	for assumptions := range ahead.All() {
		e := earlyReply{assumptions: assumptions}
		start, mark := time.Now(), c.process.Meter.Start()
		e.reply.PeakBytes, e.err = c.listen(ctx, limits, func() *driver.Failure {
			if e.waits = c.in.word() != 0; e.waits {
				return nil
			}
			return c.readReply(&driver.Query{Assumptions: assumptions, AskAfter: satspec.Sat}, &e.reply)
		})
		if e.err != nil || e.waits {
			e.reply.Solve = time.Since(start)
		}
		e.reply.Wait = c.process.Meter.Wait(mark, e.reply.Solve-e.reply.CPU)
		if c.early = append(c.early, e); e.err != nil || !goesOn(&e.reply) {
			return
		}
	}
}

// takeEarly is Query for one that the worker has solved already.
func (c *client) takeEarly(ctx context.Context, q *driver.Query) (driver.Reply, error) {
	e := c.early[0]
	if c.early = c.early[1:]; len(q.Edits) > 0 || q.AskLater == nil || !slices.Equal(q.Assumptions, e.assumptions) {
		return driver.Reply{}, errors.New("the query is not the one that was announced")
	}
	if e.waits && e.err == nil {
		e.reply.PeakBytes, e.err = c.listen(ctx, q.Limits, func() *driver.Failure {
			c.askNow(q)
			return c.readReply(q, &e.reply)
		})
		e.reply.Wait = max(min(e.reply.Wait, e.reply.Solve-e.reply.CPU), 0)
	}
	return e.reply, e.err
}

// dropEarly forgets the replies that no one has asked for, and frees a worker that waits.
func (c *client) dropEarly(limits driver.Limits) {
	for len(c.early) > 0 {
		q := &driver.Query{Assumptions: c.early[0].assumptions, AskAfter: satspec.Sat, AskLater: func() {}, Limits: limits}
		_, _ = c.takeEarly(context.Background(), q)
	}
}
