package cnf

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math/bits"
	"strconv"
	"strings"

	"github.com/satspec/satspec"
)

// Write writes f as DIMACS or QDIMACS, with an exact header.
func Write(w io.Writer, f satspec.Formula) error {
	top, clauses := Top(f.Clauses), 0
	for _, b := range f.Prefix {
		top = max(top, Top(b.Vars))
	}
	for range f.Clauses.All() {
		clauses++
	}
	out := bufio.NewWriterSize(w, 1<<16)
	Printf(out, "p cnf %d %d\n", top, clauses)
	blocks := Alternating(f.Prefix)
	if clauses == 0 && len(blocks) == 1 && f.Quantified() {
		blocks = nil // an "a" line alone reads as a query
	}
	for _, b := range blocks {
		WriteList(out, string(b.Quantifier), b.Vars)
		Printf(out, "\n")
	}
	WriteClauses(out, f.Clauses)
	return out.Flush()
}

// WriteClauses writes a line for each clause.
func WriteClauses(w *bufio.Writer, clauses satspec.Clauses) {
	const longest = len("-2147483647 ")
	for len(clauses) > 0 {
		if w.Available() < longest && w.Flush() != nil {
			return
		}
		text, count := w.AvailableBuffer(), min(len(clauses), max(w.Available()/longest, 1))
		for _, l := range clauses[:count] {
			if l == 0 {
				text = append(text, '0', '\n')
			} else {
				text = appendLiteral(text, l)
			}
		}
		_, _ = w.Write(text)
		clauses = clauses[count:]
	}
}

// appendLiteral appends l, which is not 0, and a blank. It makes eight digits at once.
func appendLiteral(text []byte, l satspec.Lit) []byte {
	n := uint64(l.Var())
	if n >= 1e8 {
		return append(strconv.AppendInt(text, int64(l), 10), ' ')
	}
	text = append(text, '-')[:len(text)+int(uint32(l)>>31)]
	fours := n/1e4 | n%1e4<<32
	hundreds := fours * 5243 >> 19 & 0x0000007f0000007f
	pairs := hundreds | (fours-100*hundreds)<<16
	tens := pairs * 103 >> 10 & 0x000f000f000f000f
	digits := tens | (pairs-10*tens)<<8
	zeros := bits.TrailingZeros64(digits) / 8
	text = binary.LittleEndian.AppendUint64(text, digits>>(8*zeros)|0x3030303030303030)
	return append(text[:len(text)-zeros], ' ')
}

// WriteList writes a word, a list and its 0, and leaves the line open.
func WriteList[T satspec.Lit | satspec.Var](w *bufio.Writer, word string, list []T) {
	_, _ = w.Write(appendList(append(append(w.AvailableBuffer(), word...), ' '), list))
}

// Printf writes formatted text. Like the functions above, it leaves errors in w, for
// its Flush to return.
func Printf(w *bufio.Writer, format string, args ...any) { _, _ = fmt.Fprintf(w, format, args...) }

func appendList[T satspec.Lit | satspec.Var](line []byte, list []T) []byte {
	for _, n := range list {
		line = append(strconv.AppendInt(line, int64(n), 10), ' ')
	}
	return append(line, '0')
}

// WriteComments writes a comment for each line of the texts.
func WriteComments(w *bufio.Writer, texts []string) {
	for _, text := range texts {
		for line := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == '\n' || r == '\r' }) {
			Printf(w, "c %s\n", line)
		}
	}
}
