package protocol

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"time"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/driver"
	"github.com/satspec/satspec/internal/solver/process"
)

const (
	// chunkWords is about the size of one add request, so that the worker loads
	// one part of a large formula while the next is on its way.
	chunkWords = 1 << 13

	maxNameBytes   = 1 << 10
	maxLearntWords = 1 << 24

	// lingerTime is how long a worker has to exit once its pipes are closed.
	lingerTime = 5 * time.Second
)

// client is a solver in a worker process.
type client struct {
	process           *process.Process
	requests, replies *os.File
	out               encoder
	in                *decoder
	abilities         driver.Abilities
	meter             driver.WaitMeter
	live              bool // the worker has a solver
	dead              bool
}

// Dial starts a worker, and waits for its greeting.
func Dial(cmd *exec.Cmd) (driver.Instance, error) {
	c, err := start(cmd)
	if err != nil {
		return nil, err
	}
	if _, err := c.exchange(context.Background(), driver.Limits{Time: driver.StartLimit / 2}, c.readGreeting); err != nil {
		_ = c.Close(driver.Limits{})
		// Not wrapped: this is a fault of the set-up, and no verdict on a solver.
		return nil, fmt.Errorf("%s did not start as a satspec worker: %v", cmd.Path, err) //nolint:errorlint
	}
	return c, nil
}

func start(cmd *exec.Cmd) (*client, error) {
	requestEnd, requests, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer requestEnd.Close() //nolint:errcheck // the worker has its own copy
	replies, replyEnd, err := os.Pipe()
	if err != nil {
		return nil, errors.Join(err, requests.Close())
	}
	defer replyEnd.Close() //nolint:errcheck // likewise

	cmd.ExtraFiles = []*os.File{requestFD - 3: requestEnd, replyFD - 3: replyEnd}
	started, err := process.Start(cmd)
	if err != nil {
		return nil, errors.Join(err, requests.Close(), replies.Close())
	}
	go func() {
		// A daemon that the solver has forked could keep the pipes open for ever.
		<-started.Exited()
		_ = requests.SetDeadline(time.Now())
		_ = replies.SetDeadline(time.Now().Add(time.Second))
	}()
	return &client{
		process: started, requests: requests, replies: replies, out: newEncoder(requests), in: newDecoder(replies),
		meter: driver.WaitMeter{PID: cmd.Process.Pid},
	}, nil
}

func (c *client) readGreeting() *driver.Failure {
	if word := c.in.word(); c.in.err == nil && word != magic {
		return driver.Failf(satspec.Contract, "its greeting starts with %#x", uint32(word))
	}
	if speaks := c.in.word(); c.in.err == nil && speaks != version {
		return driver.Failf(satspec.Contract, "it speaks protocol version %d, not %d", speaks, version)
	}
	bits := c.in.word()
	var name []byte
	for _, b := range getList[int32](c.in, maxNameBytes) {
		name = append(name, byte(b))
	}
	c.abilities = driver.Abilities{
		Version: string(name), Models: bits&hasModels != 0, Cores: bits&hasCores != 0,
		Frames: bits&hasFrames != 0, Prefixes: bits&hasPrefixes != 0, Learnt: bits&hasLearnt != 0,
	}
	return nil
}

// exchange runs talk under the limits. If anything goes wrong, the worker is
// gone when it returns.
func (c *client) exchange(ctx context.Context, limits driver.Limits, talk func() *driver.Failure) (peak int64, err error) {
	stop := c.process.Watch(ctx, limits)
	violation := talk()
	peak, cause := stop()
	if errors.Is(c.in.err, errGarbled) {
		violation = driver.Failf(satspec.Contract, "the worker's reply is garbled: %v", c.in.err)
	}
	switch {
	case violation != nil:
		c.process.Kill(violation)
	case c.in.err != nil:
		c.awaitExit(driver.Failf(satspec.Crash, "the worker closed its pipe"))
	case cause == nil:
		return peak, nil
	}
	c.dead = true
	return peak, c.process.Failure()
}

func (c *client) awaitExit(otherwise error) {
	select {
	case <-c.process.Exited():
	case <-time.After(lingerTime):
		c.process.Kill(otherwise)
		<-c.process.Exited()
	}
}

func (c *client) Abilities() driver.Abilities { return c.abilities }

func (c *client) Query(ctx context.Context, q *driver.Query) (driver.Reply, error) {
	var reply driver.Reply
	mark := c.meter.Start()
	peak, err := c.exchange(ctx, q.Limits, func() *driver.Failure {
		c.writeQuery(q)
		return c.readReply(q, &reply)
	})
	reply.PeakBytes, reply.Wait = peak, c.meter.Wait(mark, reply.Solve-reply.CPU)
	return reply, err
}

func (c *client) writeQuery(q *driver.Query) {
	if !c.live {
		c.out.words(opNew, 1, int32(q.Reserve))
		c.live = true
	}
	for _, e := range q.Edits {
		c.writeEdit(e)
	}
	c.out.words(opAssume)
	putList(c.out, q.Assumptions)
	c.out.words(opAsk, int32(1+len(q.Ask)), codeOf(q.AskAfter))
	putWords(c.out, q.Ask)
	learnt := int32(0)
	if q.Learnt {
		learnt = driver.MaxLearnt
	}
	c.out.words(opSolve, 2, int32(min(q.Interrupt, 1<<30)), learnt)
	c.flush()
}

func (c *client) flush() {
	if err := c.out.Flush(); err != nil {
		c.in.err = err
	}
}

func (c *client) writeEdit(e satspec.Edit) {
	switch e.Op {
	case satspec.OpAdd:
		for rest := e.Clauses; len(rest) > 0; {
			end := min(chunkWords, len(rest))
			for rest[end-1] != 0 {
				end++
			}
			c.out.words(opAdd)
			putList(c.out, rest[:end])
			rest = rest[end:]
		}
	case satspec.OpPush:
		c.out.words(opPush, 0)
	case satspec.OpPop:
		c.out.words(opPop, 0)
	case satspec.OpBlock:
		c.out.words(opBlock, 2, int32(e.Level), int32(e.Quantifier))
	case satspec.OpBind:
		c.out.words(opBind, int32(1+len(e.Vars)), int32(e.Level))
		putWords(c.out, e.Vars)
	}
}

func (c *client) readReply(q *driver.Query, reply *driver.Reply) *driver.Failure {
	switch code := c.in.word(); code {
	case codeSat:
		reply.Answer = satspec.Sat
	case codeUnsat:
		reply.Answer = satspec.Unsat
	case codeUnknown:
	default:
		return driver.Failf(satspec.Contract, "solve returned %d, which is not 10, 20 or 0", code)
	}
	reply.Load, reply.Solve, reply.CPU = c.in.duration(), c.in.duration(), c.in.duration()
	values := getList[satspec.Lit](c.in, len(q.Ask))
	reply.Failed = getList[satspec.Lit](c.in, len(q.Assumptions))
	reply.Learnt = getList[satspec.Lit](c.in, maxLearntWords)
	if c.in.err == nil && c.abilities.Models && reply.Answer == q.AskAfter {
		if len(values) != len(q.Ask) {
			return driver.Failf(satspec.Contract, "the worker gave %d values for %d literals", len(values), len(q.Ask))
		}
		reply.Values = values
	}
	return nil
}

func (c *client) Release(limits driver.Limits) error {
	if !c.live || c.dead {
		return nil
	}
	c.live = false
	_, err := c.exchange(context.Background(), limits, func() *driver.Failure {
		c.out.words(opRelease, 0)
		c.flush()
		c.in.word()
		return nil
	})
	return err
}

func (c *client) Close(limits driver.Limits) error {
	err := c.Release(limits)
	_ = c.requests.Close()
	c.awaitExit(nil)
	_ = c.replies.Close()
	if state, _ := c.process.State(); err == nil && !c.dead && !state.Success() {
		err = c.process.Failure()
	}
	c.dead = true
	return err
}

func codeOf(answer satspec.Answer) int32 {
	switch answer {
	case satspec.Sat:
		return codeSat
	case satspec.Unsat:
		return codeUnsat
	}
	return int32(answer) // 0, or an illegal value for the client to report
}
