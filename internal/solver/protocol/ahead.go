package protocol

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"os"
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

// journal is a file that a worker maps into its memory, for its early replies.
type journal struct {
	file *os.File
	text []byte
}

const (
	journalBytes = 1 << 16
	replyWords   = 10 // of an early reply, beside its failed assumptions
)

// newJournal returns nil if there is no room for one. It writes the whole file, since a
// full disk would else look like a crash of the worker.
func newJournal() *journal {
	file, err := os.CreateTemp("", "satspec-journal-")
	if err != nil {
		return nil
	}
	_ = os.Remove(file.Name())
	j := &journal{file, make([]byte, journalBytes)}
	if _, err := file.Write(j.text); err != nil {
		j.close()
		return nil
	}
	return j
}

func (j *journal) close() {
	if j != nil {
		_ = j.file.Close() // it has no name
	}
}

// fitting returns the first of the lists, whose replies are sure to fit.
func (j *journal) fitting(ahead satspec.Clauses) satspec.Clauses {
	end, room := 0, journalBytes/4-2
	for list := range ahead.All() {
		if room -= replyWords + len(list); j == nil || room < 0 {
			break
		}
		end += len(list) + 1
	}
	return ahead[:end]
}

// take returns the replies with their count, and empties the journal.
func (j *journal) take() (in *decoder, count int) {
	n, _ := j.file.ReadAt(j.text, 0) // the decoder meets any loss
	_, _ = j.file.WriteAt(make([]byte, 4), 0)
	in = &decoder{r: bufio.NewReader(bytes.NewReader(j.text[:n]))}
	return in, int(in.word())
}

// readEarly waits until the worker has done with an ahead request, so that it is idle while
// answers are checked. A failure belongs to the first solve that has no reply.
func (c *client) readEarly(ctx context.Context, ahead satspec.Clauses, limits driver.Limits) {
	lists, start, mark := slices.Collect(ahead.All()), time.Now(), c.process.Meter.Start()
	limits.Slack = time.Duration(len(lists)) * quickSolve
	var waits bool
	peak, err := c.listen(ctx, limits, func() *driver.Failure {
		waits = c.in.word() != 0
		return nil
	})
	in, count := c.journal.take()
	elapsed, pipe := time.Since(start), c.in
	c.in, c.early = in, c.earlyRoom[:0]
	for i := 0; i < min(count, len(lists)); i++ {
		c.early = append(c.early, earlyReply{assumptions: lists[i]})
		e := &c.early[i]
		if violation := c.readReply(&driver.Query{Assumptions: lists[i], AskAfter: satspec.Sat}, &e.reply); violation != nil {
			e.err = violation
		} else if in.err != nil {
			e.err = garbled(in.err)
		}
		e.reply.PeakBytes, e.reply.Wait = peak, c.process.Meter.Wait(mark, e.reply.Solve-e.reply.CPU)
		elapsed -= e.reply.Solve
	}
	switch c.in = pipe; {
	case (err != nil || waits) && len(c.early) < len(lists):
		usage := driver.Usage{Solve: elapsed, Wait: c.process.Meter.Wait(mark, elapsed), PeakBytes: peak}
		c.early = append(c.early, earlyReply{lists[len(c.early)], driver.Reply{Usage: usage}, err, waits})
	case err != nil:
		c.early[len(c.early)-1].err = err
	}
	c.earlyRoom = c.early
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
