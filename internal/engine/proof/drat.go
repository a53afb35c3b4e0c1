package proof

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/satspec/satspec"
)

// CheckDRAT returns nil if a proof in DRAT, binary or text, refutes the clauses.
func CheckDRAT(ctx context.Context, clauses satspec.Clauses, proof io.Reader) error {
	p, ids := NewPropagator(len(clauses)/2), map[string][]uint32{}
	var sorted []satspec.Lit
	name := func(clause []satspec.Lit) string {
		sorted = append(sorted[:0], clause...)
		slices.Sort(sorted)
		text, _ := binary.Append(nil, binary.LittleEndian, slices.Compact(sorted))
		return string(text)
	}
	add := func(clause []satspec.Lit) {
		if id := p.Add(clause); id != 0 {
			key := name(clause)
			ids[key] = append(ids[key], id)
		}
	}
	for clause := range clauses.All() {
		if add(clause); ctx.Err() != nil {
			return ctx.Err()
		}
	}
	steps := newStepReader(proof)
	for n := 1; !p.refuted && ctx.Err() == nil; n++ {
		switch deletion, clause, err := steps.next(); {
		case errors.Is(err, io.EOF):
			return errors.New("the proof ends without a contradiction")
		case err != nil:
			return fmt.Errorf("proof step %d: %w", n, err)
		case deletion: // a clause that is not there was not worth keeping
			key := name(clause)
			if copies := ids[key]; len(copies) > 0 {
				if p.Delete(copies[0]); len(copies) == 1 {
					delete(ids, key)
				} else {
					ids[key] = copies[1:]
				}
			}
		case !p.Redundant(clause):
			return fmt.Errorf("proof step %d, clause %.200s: it does not follow", n, fmt.Sprint(clause))
		default:
			add(clause)
		}
	}
	return ctx.Err()
}

// stepReader reads the steps of a proof.
type stepReader struct {
	*bufio.Reader
	binary bool
	clause []satspec.Lit
}

// newStepReader tells the two forms apart by the zero byte that ends each binary step.
func newStepReader(r io.Reader) *stepReader {
	s := &stepReader{Reader: bufio.NewReaderSize(r, 1<<16)}
	start, _ := s.Peek(1 << 16)
	s.binary = bytes.HasPrefix(start, []byte("a")) || bytes.IndexByte(start, 0) >= 0
	return s
}

func (s *stepReader) next() (deletion bool, clause []satspec.Lit, err error) {
	read := s.textNumber
	if s.binary {
		read = s.binaryNumber
		var kind byte
		if kind, err = s.ReadByte(); err == nil && kind != 'a' && kind != 'd' {
			err = fmt.Errorf("it starts with the byte %#x", kind)
		}
		deletion = kind == 'd'
	}
	for s.clause = s.clause[:0]; err == nil; {
		var number int64
		switch number, err = read(); {
		case errors.Is(err, errDeletion) && len(s.clause) == 0:
			deletion, err = true, nil
		case err != nil:
		case number == 0:
			return deletion, s.clause, nil
		case max(number, -number) > math.MaxInt32:
			err = fmt.Errorf("%d is no literal", number)
		default:
			s.clause = append(s.clause, satspec.Lit(number))
		}
	}
	return false, nil, err
}

var errDeletion = errors.New(`a clause has a "d"`)

func (s *stepReader) binaryNumber() (int64, error) {
	code, err := binary.ReadUvarint(s)
	return int64(code>>1) * (1 - 2*int64(code&1)), err
}

func (s *stepReader) textNumber() (int64, error) {
	var word []byte
	for len(word) < 32 {
		b, err := s.ReadByte()
		if (err != nil || b <= ' ') && len(word) > 0 {
			break
		}
		if err != nil {
			return 0, err
		}
		if b > ' ' {
			word = append(word, b)
		}
	}
	if string(word) == "d" {
		return 0, errDeletion
	}
	return strconv.ParseInt(string(word), 10, 33)
}
