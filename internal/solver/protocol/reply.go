package protocol

import (
	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/driver"
)

const maxLearntWords = 1 << 24

func (c *client) readReply(q *driver.Query, reply *driver.Reply) (violation *driver.Failure) {
	if reply.Answer, violation = c.readAnswer(); violation != nil {
		return violation
	}
	reply.Load, reply.Solve, reply.CPU = c.in.duration(), c.in.duration(), c.in.duration()
	if reply.Reading, violation = c.readReading(q, reply.Answer == q.AskAfter); violation != nil {
		return violation
	}
	reply.Learnt = getList[satspec.Lit](c.in, maxLearntWords)
	if !probes(c.abilities, q) {
		return nil
	}
	reply.LearntCount = int(c.in.word())
	if reply.Again, violation = c.readReading(q, q.Reread && reply.Answer == q.AskAfter); violation != nil {
		return violation
	}
	if reply.TwinAnswer, violation = c.readAnswer(); violation != nil {
		return violation
	}
	literals := len(q.Last)
	for range q.Last.All() {
		literals--
	}
	reply.TwinValues, violation = c.readValues(literals, q.Twin && reply.TwinAnswer == satspec.Sat)
	return violation
}

func (c *client) readAnswer() (satspec.Answer, *driver.Failure) {
	switch code := c.in.word(); code {
	case codeSat:
		return satspec.Sat, nil
	case codeUnsat:
		return satspec.Unsat, nil
	case codeUnknown:
		return satspec.Unknown, nil
	default:
		return satspec.Unknown, driver.Failf(satspec.Contract, "solve returned %d, which is not 10, 20 or 0", code)
	}
}

func (c *client) readReading(q *driver.Query, asked bool) (r driver.Reading, violation *driver.Failure) {
	if r.Values, violation = c.readValues(len(q.Ask), asked); violation == nil {
		r.Failed = getList[satspec.Lit](c.in, len(q.Assumptions))
	}
	return r, violation
}

// readValues returns nil unless values were asked for, and the worker has them.
func (c *client) readValues(count int, asked bool) ([]satspec.Lit, *driver.Failure) {
	switch values := getList[satspec.Lit](c.in, count); {
	case c.in.err != nil || !asked || !c.abilities.Models:
		return nil, nil
	case len(values) != count:
		return nil, driver.Failf(satspec.Contract, "the worker gave %d values for %d literals", len(values), count)
	default:
		return values, nil
	}
}
