package varmap

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/satspec/satspec"
)

func TestAgreesWithGoMap(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var m Map[int]
	want := map[satspec.Var]int{}
	for range 100_000 {
		v := satspec.Var(1 + rng.Int32N(1<<rng.IntN(31)))
		want[v] = rng.IntN(4)
		m.Set(v, want[v])
	}
	for v, value := range want {
		if got := m.Get(v); got != value {
			t.Fatalf("variable %d has %d, want %d", v, got, value)
		}
	}
}

func TestHighVariableTakesLittleMemory(t *testing.T) {
	var m Map[bool]
	m.Set(math.MaxInt32, true)
	if !m.Get(math.MaxInt32) || len(m.dense) > slack {
		t.Fatalf("value %v, array of %d", m.Get(math.MaxInt32), len(m.dense))
	}
}
