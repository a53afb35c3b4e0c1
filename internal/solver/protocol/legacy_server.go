package protocol

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/call"
	"github.com/satspec/satspec/internal/solver/query"
)

// legacyStep gathers the requests of a client that sends no lists, up to their solve.
type legacyStep struct {
	query.Query
	probed   bool // the solve gets the longer reply
	askLater bool
}

func (s *server) handleLegacy(op int32, args []satspec.Lit) error {
	q := &s.legacy
	switch op {
	case opSet:
		setting, err := call.ParseSetting(string(call.FromWords[byte](args)))
		s.settings = append(s.settings, setting)
		return err
	case opNew:
		q.Settings, s.settings = s.settings, nil
		return s.run(&call.List{Calls: call.Start(0, args[0].Var(), q.Settings)})
	case opRelease:
		if err := s.run(&call.List{Calls: []call.Call{call.Of(call.Release)}}); err != nil {
			return err
		}
		fallthrough
	case opReady:
		s.out.words(0)
		return s.send()
	case opProbe:
		q.Reread, q.Early, q.Twin = args[0]&probeReread != 0, args[0]&probeEarly != 0, args[0]&probeTwin != 0
		q.MaxLength, q.Patience, q.Last, q.probed = int(args[1]), time.Duration(args[2])*time.Microsecond, args[3:], true
	case opAssume:
		q.Assumptions = args
	case opAsk, opAskLater:
		q.AskAfter, _ = call.Decode(args[0])
		q.Ask, q.askLater = args[1:], op == opAskLater
	case opSolve:
		q.Interrupt, q.Learnt = int(args[0]), args[1] > 0
		return s.solveLegacy()
	default:
		for kind, request := range editRequests {
			if request == op {
				q.Edits = append(q.Edits, call.Of(kind, args...))
				return nil
			}
		}
		return fmt.Errorf("unknown request %d", op)
	}
	return nil
}

func (s *server) solveLegacy() error {
	q, can := s.legacy, s.instance.Abilities().Ability&^call.Polling // no request asks for that
	s.legacy = legacyStep{Query: query.Query{Settings: q.Settings}}
	list := &call.List{Calls: q.Compile(nil, can)}
	if q.askLater { // the calls after the solves wait for their literals
		for list.Calls[len(list.Calls)-1].Kind != call.Solve {
			list.Calls = list.Calls[:len(list.Calls)-1]
		}
	}
	if err := s.run(list); err != nil {
		return err
	}
	if q.askLater {
		q.Ask = s.fetchAsk(query.Read(list.Calls).Answer == q.AskAfter)
		rest := &call.List{Calls: q.Compile(nil, can)[len(list.Calls):]}
		if err := s.run(rest); err != nil {
			return err
		}
		list.Calls = slices.Concat(list.Calls, rest.Calls)
	}
	reply := query.Read(list.Calls)
	s.out.words(int32(call.Code(reply.Answer)))
	s.putTimes(list.Usage)
	putList(s.out, reply.Values)
	putList(s.out, reply.Failed)
	putList(s.out, reply.Learnt)
	if q.probed {
		s.out.words(int32(reply.LearntCount))
		putList(s.out, reply.Again.Values)
		putList(s.out, reply.Again.Failed)
		s.out.words(int32(call.Code(reply.TwinAnswer)))
		putList(s.out, reply.TwinValues)
	}
	return s.send()
}

// fetchAsk tells the client whether it is to send the literals to ask for, and reads those.
func (s *server) fetchAsk(wanted bool) []satspec.Lit {
	if !wanted {
		s.out.words(0)
		return nil
	}
	s.out.words(1)
	_ = s.send() // a broken pipe shows as the reply is sent
	s.in.word()
	args := s.in.list(math.MaxInt32)
	return args[min(len(args), 1):]
}
