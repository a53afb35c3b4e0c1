package local

import (
	"slices"
	"testing"

	"github.com/satspec/satspec"
)

func TestSampleSpansTheSolve(t *testing.T) {
	const size = 128
	r := reservoir{size: size}
	const total = 10_000
	for i := range satspec.Lit(total) {
		r.offer([]satspec.Lit{i + 1})
	}
	reply := r.take()
	sample, count := satspec.Clauses(reply[1:]), reply[0]
	var quarters [4]int
	for clause := range sample.All() {
		quarters[4*(clause[0]-1)/total]++
	}
	if count != total || len(sample) != 2*size || slices.Min(quarters[:]) < size/8 || !slices.Contains(sample, total) {
		t.Errorf("%d clauses, of which the quarters have %v", count, quarters)
	}
}
