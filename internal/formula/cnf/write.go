package cnf

import (
	"bufio"
	"fmt"
	"io"
	"strconv"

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
	for _, b := range Alternating(f.Prefix) {
		WriteList(out, string(b.Quantifier), b.Vars)
		Printf(out, "\n")
	}
	WriteClauses(out, f.Clauses)
	return out.Flush()
}

// WriteClauses writes a line for each clause.
func WriteClauses(w *bufio.Writer, clauses satspec.Clauses) {
	for clause := range clauses.All() {
		_, _ = w.Write(append(appendList(w.AvailableBuffer(), clause), '\n'))
	}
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
