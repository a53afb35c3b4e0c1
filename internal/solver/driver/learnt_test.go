package driver

import (
	"slices"
	"testing"

	"github.com/satspec/satspec"
)

func TestSampleSpansTheSolve(t *testing.T) {
	var r reservoir
	const total = 10_000
	for i := range satspec.Lit(total) {
		r.offer([]satspec.Lit{i + 1})
	}
	sample, count := r.take()
	var quarters [4]int
	for clause := range sample.All() {
		quarters[4*(clause[0]-1)/total]++
	}
	if count != total || len(sample) != 2*MaxLearnt || slices.Min(quarters[:]) < MaxLearnt/8 || !slices.Contains(sample, total) {
		t.Errorf("%d clauses, of which the quarters have %v", count, quarters)
	}
}
