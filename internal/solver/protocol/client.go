package protocol

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/driver"
	"github.com/satspec/satspec/internal/solver/process"
)

const (
	// chunkWords is about the size of one add request, so that the worker loads
	// one part of a large formula while the next is on its way.
	chunkWords = 1 << 13

	maxOptionBytes = 1 << 22
	maxNameBytes   = 1 << 10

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
	backtraces        bool
	saysReady         bool          // it takes the request ready
	startup           time.Duration // that its last solver took to make; 0 before the first
	live              bool          // the worker has a solver
	dead              bool
	journal           *journal
	early, earlyRoom  []earlyReply // to the next queries; their array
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
	c.process.Backtraces = c.backtraces
	mapped := process.MappedFiles(cmd.Process.Pid)
	c.abilities.Digest = func() string { return driver.DigestFiles(slices.Concat(process.CommandFiles(cmd), mapped)...) }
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
	journal := newJournal()
	if journal != nil {
		cmd.ExtraFiles = append(cmd.ExtraFiles, journal.file)
	}
	started, err := process.Start(cmd)
	if err != nil {
		journal.close()
		return nil, errors.Join(err, requests.Close(), replies.Close())
	}
	go func() {
		// A daemon that the solver has forked could keep the pipes open for ever.
		<-started.Exited()
		_ = requests.SetDeadline(time.Now())
		_ = replies.SetDeadline(time.Now().Add(time.Second))
	}()
	return &client{
		process: started, requests: requests, replies: replies, out: newEncoder(requests), in: newDecoder(replies), journal: journal,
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
	c.abilities.Version, c.saysReady = textOf(getList[int32](c.in, maxNameBytes)), bits&hasReady != 0
	for bit, ability := range abilityBits(&c.abilities) {
		*ability = bits&bit != 0
	}
	c.backtraces = bits&hasBacktraces != 0
	if bits&hasWarnings != 0 {
		c.abilities.Warnings = strings.Split(c.askText(opWarnings), "\n")
	}
	if bits&hasOptions == 0 {
		return nil
	}
	var err error
	if c.abilities.Options, err = parseOptions(c.askText(opOptions)); err != nil && c.in.err == nil {
		return driver.Failf(satspec.Contract, "%v", err)
	}
	return nil
}

func (c *client) askText(op int32) string {
	c.out.words(op, 0)
	c.flush()
	return textOf(getList[int32](c.in, maxOptionBytes))
}

// Record is [driver.Native.Record] for an instance of [Dial]. The copy is whole even if
// the worker dies as it reads.
func Record(instance driver.Instance, w io.Writer) {
	c := instance.(*client)
	c.abilities.AsksLater, c.abilities.RunsAhead = false, false
	c.out = newEncoder(io.MultiWriter(w, heedless{c.requests}))
}

// heedless hides the errors of a pipe. The reply that does not come shows them.
type heedless struct{ io.Writer }

func (h heedless) Write(text []byte) (int, error) {
	_, _ = h.Writer.Write(text)
	return len(text), nil
}

// exchange runs talk under the limits. If anything goes wrong, the worker is
// gone when it returns.
func (c *client) exchange(ctx context.Context, limits driver.Limits, talk func() *driver.Failure) (peak int64, err error) {
	c.process.ForgetOutput()
	return c.listen(ctx, limits, talk)
}

func garbled(err error) *driver.Failure {
	return driver.Failf(satspec.Contract, "the worker's reply is garbled: %v", err)
}

// listen is exchange for a worker that is at work already.
func (c *client) listen(ctx context.Context, limits driver.Limits, talk func() *driver.Failure) (peak int64, err error) {
	stop := c.process.Watch(ctx, limits)
	violation := talk()
	peak, cause := stop()
	if errors.Is(c.in.err, errGarbled) {
		violation = garbled(c.in.err)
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

func (c *client) Start(ctx context.Context, setup driver.Setup, limits driver.Limits) error {
	start := time.Now()
	if !c.saysReady && c.startup == 0 && limits.OwnTime {
		// Only the reply to a release shows that this worker's first solver is made.
		c.out.words(opNew, 1, 0)
		if c.live = true; c.Release(limits.ForStart()) != nil {
			return driver.AtStart(c.process.Failure())
		}
	}
	for _, s := range setup.Settings {
		c.out.words(opSet)
		c.out.text(s.String())
	}
	c.out.words(opNew, 1, int32(setup.Reserve))
	var err error
	if c.live = true; c.saysReady {
		err = c.await(ctx, opReady, limits.ForStart())
	}
	c.startup = time.Since(start) + 1
	return driver.AtStart(err)
}

// await makes a request whose reply is one word.
func (c *client) await(ctx context.Context, op int32, limits driver.Limits) error {
	_, err := c.exchange(ctx, limits, func() *driver.Failure {
		c.out.words(op, 0)
		c.flush()
		c.in.word()
		return nil
	})
	return err
}

func (c *client) Query(ctx context.Context, q *driver.Query) (driver.Reply, error) {
	if len(c.early) > 0 {
		return c.takeEarly(ctx, q)
	}
	var reply driver.Reply
	var ahead satspec.Clauses
	if q.Ahead != nil {
		ahead = c.journal.fitting(q.Ahead())
	}
	mark := c.process.Meter.Start()
	peak, err := c.exchange(ctx, q.LimitsAfter(c.startup), func() *driver.Failure {
		c.writeQuery(q, ahead)
		if q.AskLater != nil && c.in.word() != 0 {
			c.askNow(q)
		}
		return c.readReply(q, &reply)
	})
	idle := max(reply.Solve-reply.CPU, 0)
	waited := c.process.Meter.Wait(mark, idle+reply.Load)
	reply.PeakBytes, reply.Wait, reply.LoadWait = peak, min(waited, idle), max(waited-idle, 0)
	if err == nil && len(ahead) > 0 && goesOn(&reply) {
		c.readEarly(ctx, ahead, q.Limits)
	}
	return reply, err
}

// askNow answers a worker that waits to be told which values to read.
func (c *client) askNow(q *driver.Query) {
	q.AskLater()
	c.writeAsk(q)
	c.flush()
}

func (c *client) writeQuery(q *driver.Query, ahead satspec.Clauses) {
	if len(ahead) > 0 {
		c.out.words(opAhead)
		putList(c.out, ahead)
	}
	for _, e := range q.Edits {
		c.writeEdit(e)
	}
	if len(q.Melt) > 0 {
		c.out.words(opMelt)
		putList(c.out, q.Melt)
	}
	if probes(c.abilities, q) {
		c.out.words(opProbe, int32(3+len(q.Last)), probeFlags(q), int32(min(q.MaxLength, 1<<30)), int32(q.Patience.Microseconds()))
		putWords(c.out, q.Last)
	}
	c.out.words(opAssume)
	putList(c.out, q.Assumptions)
	if q.AskLater != nil {
		c.out.words(opAskLater, 1, codeOf(q.AskAfter))
	} else {
		c.writeAsk(q)
	}
	learnt := int32(0)
	if q.Learnt {
		learnt = driver.MaxLearnt
	}
	c.out.words(opSolve, 2, int32(min(q.Interrupt, 1<<30)), learnt)
	c.flush()
}

func (c *client) writeAsk(q *driver.Query) {
	c.out.words(opAsk, int32(1+len(q.Ask)), codeOf(q.AskAfter))
	putWords(c.out, q.Ask)
}

// probes reports whether q needs a probe request, and so gets the longer reply.
func probes(a driver.Abilities, q *driver.Query) bool {
	return a.Probes && (q.Learnt || q.Patience > 0 || probeFlags(q) != 0)
}

func probeFlags(q *driver.Query) (flags int32) {
	for i, set := range [...]bool{q.Reread, q.Early, q.Twin} {
		if set {
			flags |= 1 << i
		}
	}
	return flags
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

func (c *client) Release(limits driver.Limits) error {
	c.dropEarly(limits)
	if !c.live || c.dead {
		return nil
	}
	c.live = false
	return c.await(context.Background(), opRelease, limits)
}

func (c *client) Close(limits driver.Limits) error {
	err := c.Release(limits)
	_ = c.requests.Close()
	c.awaitExit(nil)
	_ = c.replies.Close()
	c.journal.close()
	if state, _ := c.process.State(); err == nil && !c.dead && !state.Success() {
		err = c.process.Failure()
	}
	c.dead = true
	return err
}
