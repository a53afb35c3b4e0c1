// Package protocol is the worker protocol of docs/protocol.md: the client that
// drives a worker process, and the server for a solver written in Go.
package protocol

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"time"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/solver/driver"
)

const (
	magic   = 0x57544153 // "SATW"
	version = 1

	requestFD = 3
	replyFD   = 4
)

// The requests.
const (
	opNew = iota + 1
	opAdd
	opPush
	opPop
	opBlock
	opBind
	opAssume
	opAsk
	opSolve
	opRelease
	opReady
	opProbe
	opOptions
	opSet
	opMelt
	opAskLater
	opAhead
	opWarnings
)

// The flags of a probe request.
const (
	probeReread = 1 << iota
	probeEarly
	probeTwin
)

// The abilities in a greeting.
const (
	hasModels = 1 << iota
	hasCores
	hasFrames
	hasPrefixes
	hasLearnt
	hasInterrupts
	hasReady
	hasProbes
	hasIPASIR
	hasOptions
	hasAnyFirstBlock
	hasMelt
	hasAskLater
	hasAhead
	hasBacktraces
	hasWarnings
)

// abilityBits pairs the bits of a greeting with the fields of a.
func abilityBits(a *driver.Abilities) map[int32]*bool {
	return map[int32]*bool{
		hasModels: &a.Models, hasCores: &a.Cores, hasFrames: &a.Frames, hasPrefixes: &a.Prefixes, hasLearnt: &a.Learnt,
		hasInterrupts: &a.Interrupts, hasProbes: &a.Probes, hasIPASIR: &a.IPASIR, hasAnyFirstBlock: &a.AnyFirstBlock,
		hasMelt: &a.Melts, hasAskLater: &a.AsksLater, hasAhead: &a.RunsAhead,
	}
}

// The answers, as IPASIR numbers them.
const (
	codeUnknown = 0
	codeSat     = 10
	codeUnsat   = 20
)

func codeOf(answer satspec.Answer) int32 {
	switch answer {
	case satspec.Sat:
		return codeSat
	case satspec.Unsat:
		return codeUnsat
	}
	return int32(answer) // 0, or an illegal value for the client to report
}

var errGarbled = errors.New("a list has an impossible length")

// encoder writes little-endian words. Errors show at Flush.
type encoder struct{ *bufio.Writer }

func newEncoder(w io.Writer) encoder { return encoder{bufio.NewWriterSize(w, 1<<16)} }

func (e encoder) words(words ...int32) { putWords(e, words) }

func (e encoder) duration(d time.Duration) { e.words(int32(d), int32(d>>32)) }

func putWords[W ~int32](e encoder, words []W) {
	for len(words) > 0 {
		if e.Available() < 4 && e.Flush() != nil {
			return
		}
		count := min(len(words), e.Available()/4)
		buffer := e.AvailableBuffer()
		for _, w := range words[:count] {
			buffer = binary.LittleEndian.AppendUint32(buffer, uint32(w))
		}
		_, _ = e.Write(buffer)
		words = words[count:]
	}
}

func putList[W ~int32](e encoder, list []W) {
	e.words(int32(len(list)))
	putWords(e, list)
}

// text writes a list with a word for each byte.
func (e encoder) text(s string) {
	e.words(int32(len(s)))
	for _, b := range []byte(s) {
		e.words(int32(b))
	}
}

func textOf[W ~int32](words []W) string {
	text := make([]byte, len(words))
	for i, w := range words {
		text[i] = byte(w)
	}
	return string(text)
}

// decoder reads little-endian words. After an error it reads zeros.
type decoder struct {
	r   *bufio.Reader
	err error
}

func newDecoder(r io.Reader) *decoder { return &decoder{r: bufio.NewReaderSize(r, 1<<16)} }

func (d *decoder) word() int32 {
	if d.err != nil {
		return 0
	}
	var bytes []byte
	if bytes, d.err = d.r.Peek(4); d.err != nil {
		return 0
	}
	word := int32(binary.LittleEndian.Uint32(bytes))
	_, _ = d.r.Discard(4)
	return word
}

func (d *decoder) duration() time.Duration {
	low, high := d.word(), d.word()
	return time.Duration(high)<<32 | time.Duration(uint32(low))
}

// getList reads a list of at most limit words. Its memory follows the words that
// arrive, not the length that is claimed.
func getList[W ~int32](d *decoder, limit int) []W {
	count := int(d.word())
	if count < 0 || count > limit {
		d.err = errGarbled
		return nil
	}
	list := make([]W, 0, min(count, 1<<16))
	for len(list) < count && d.err == nil {
		list = append(list, W(d.word()))
	}
	return list
}
