package protocol

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/driver"
)

// Main serves the adapter as a worker process, and exits.
func Main(adapter satspec.Adapter) {
	err := errors.New("this program is a satspec worker: run it with satspec run --solver worker:PATH")
	requests, replies := os.NewFile(requestFD, "requests"), os.NewFile(replyFD, "replies")
	if isPipe(requests) && isPipe(replies) {
		tellAtQuit()
		err = serve(adapter, requests, replies)
	}
	status := 0
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		status = 2
	}
	os.Exit(status)
}

// tellAtQuit replaces the runtime's dump of all goroutines by the solver's stack.
func tellAtQuit() {
	quit := make(chan os.Signal, 1)
	signal.Notify(quit, syscall.SIGQUIT)
	go func() {
		<-quit
		fmt.Fprintf(os.Stderr, "\n%s\n", driver.Running())
		os.Exit(2)
	}()
}

func isPipe(f *os.File) bool {
	info, err := f.Stat()
	return err == nil && info.Mode()&os.ModeNamedPipe != 0
}

// server answers requests with a Go solver.
type server struct {
	adapter  satspec.Adapter
	instance driver.Instance
	settings []satspec.Setting // for the next solver
	probed   bool              // the next solve gets the longer reply
	query    driver.Query
	in       *decoder
	out      encoder
}

func serve(adapter satspec.Adapter, requests io.Reader, replies io.Writer) error {
	s := &server{adapter: adapter, in: newDecoder(requests), out: newEncoder(replies)}
	if err := s.greet(); err != nil {
		return err
	}
	for {
		op := s.in.word()
		args := getList[satspec.Lit](s.in, math.MaxInt32)
		if errors.Is(s.in.err, io.EOF) {
			return nil
		} else if s.in.err != nil {
			return s.in.err
		}
		if err := s.handle(op, args); err != nil {
			return err
		}
	}
}

// greet makes the first solver early, since only a solver shows its abilities.
func (s *server) greet() error {
	var err error
	if s.instance, err = driver.New(context.Background(), s.adapter, driver.Limits{}); err != nil {
		return err
	}
	a, bits := s.instance.Abilities(), int32(hasReady|hasBacktraces)
	a.Melts, a.RunsAhead = false, false // these requests are not served
	for bit, ability := range abilityBits(&a) {
		if *ability {
			bits |= bit
		}
	}
	if len(a.Options) > 0 {
		bits |= hasOptions
	}
	if len(a.Warnings) > 0 {
		bits |= hasWarnings
	}
	s.out.words(magic, version, bits)
	s.out.text(s.adapter.Name[:min(len(s.adapter.Name), maxNameBytes)])
	return s.out.Flush()
}

func (s *server) handle(op int32, args []satspec.Lit) (err error) {
	q := &s.query
	switch op {
	case opNew:
		setup := driver.Setup{Reserve: args[0].Var(), Settings: s.settings}
		s.settings, err = nil, s.instance.Start(context.Background(), setup, driver.Limits{})
	case opSet:
		var setting satspec.Setting
		setting, err = driver.ParseSetting(textOf(args))
		s.settings = append(s.settings, setting)
	case opOptions:
		s.out.text(formatOptions(s.instance.Abilities().Options))
		err = s.out.Flush()
	case opWarnings:
		s.out.text(strings.Join(s.instance.Abilities().Warnings, "\n"))
		err = s.out.Flush()
	case opReady:
		err = s.acknowledge(nil)
	case opProbe:
		q.Reread, q.Early, q.Twin = args[0]&probeReread != 0, args[0]&probeEarly != 0, args[0]&probeTwin != 0
		q.MaxLength, q.Patience, q.Last, s.probed = int(args[1]), time.Duration(args[2])*time.Microsecond, args[3:], true
	case opAdd:
		q.Edits = append(q.Edits, satspec.Edit{Op: satspec.OpAdd, Clauses: args})
	case opPush:
		q.Edits = append(q.Edits, satspec.Edit{Op: satspec.OpPush})
	case opPop:
		q.Edits = append(q.Edits, satspec.Edit{Op: satspec.OpPop})
	case opBlock:
		q.Edits = append(q.Edits, satspec.Edit{Op: satspec.OpBlock, Level: int(args[0]), Quantifier: satspec.Quantifier(args[1])})
	case opBind:
		bind := satspec.Edit{Op: satspec.OpBind, Level: int(args[0])}
		for _, l := range args[1:] {
			bind.Vars = append(bind.Vars, l.Var())
		}
		q.Edits = append(q.Edits, bind)
	case opAssume:
		q.Assumptions = args
	case opAsk, opAskLater:
		if q.AskLater = nil; op == opAskLater {
			q.AskLater = s.askNow
		}
		q.AskAfter, q.Ask = satspec.Sat, args[1:]
		if args[0] == codeUnsat {
			q.AskAfter = satspec.Unsat
		}
	case opSolve:
		q.Interrupt, q.Learnt = int(args[0]), args[1] > 0
		err = s.solve()
	case opRelease:
		err = s.acknowledge(s.instance.Release(driver.Limits{}))
	default:
		err = fmt.Errorf("unknown request %d", op)
	}
	return err
}

// askNow fetches the literals, in the middle of a solve request.
func (s *server) askNow() {
	s.out.words(1)
	_ = s.out.Flush() // a broken pipe shows as the reply is sent
	s.in.word()
	if args := getList[satspec.Lit](s.in, math.MaxInt32); len(args) > 0 {
		s.query.Ask = args[1:]
	}
	s.query.AskLater = nil
}

func (s *server) solve() error {
	before := cpuTime()
	reply, err := s.instance.Query(context.Background(), &s.query)
	if err != nil {
		return err
	}
	if s.query.AskLater != nil {
		s.out.words(0)
	}
	s.query = driver.Query{}
	s.out.words(codeOf(reply.Answer))
	s.out.duration(reply.Load)
	s.out.duration(reply.Solve)
	s.out.duration(max(0, cpuTime()-before-reply.Load))
	putList(s.out, reply.Values)
	putList(s.out, reply.Failed)
	putList(s.out, reply.Learnt)
	if s.probed {
		s.out.words(int32(min(reply.LearntCount, math.MaxInt32)))
		putList(s.out, reply.Again.Values)
		putList(s.out, reply.Again.Failed)
		s.out.words(codeOf(reply.TwinAnswer))
		putList(s.out, reply.TwinValues)
	}
	s.probed = false
	return s.out.Flush()
}

// acknowledge replies to a request that has not failed.
func (s *server) acknowledge(err error) error {
	if err != nil {
		return err
	}
	s.out.words(0)
	return s.out.Flush()
}
