package proof

import (
	"bytes"
	"context"
	"errors"
	"io"

	"github.com/satspec/satspec"
)

// CheckDRAT returns nil if a proof in DRAT, binary or text, refutes the clauses.
func CheckDRAT(ctx context.Context, clauses satspec.Clauses, proof io.Reader) error {
	f := NewFollower(DRAT, false)
	f.live, f.source, f.text = false, proof, make([]byte, 0, 1<<16)
	f.fill()
	f.binary = bytes.HasPrefix(f.text, []byte("a")) || bytes.IndexByte(f.text, 0) >= 0
	for clause := range clauses.All() {
		f.Give(clause)
	}
	err := f.checkUntil(ctx, func() bool { return f.p.refuted })
	if errors.Is(err, io.EOF) {
		return f.reject(ruleNoRefutation, "")
	}
	return err
}
