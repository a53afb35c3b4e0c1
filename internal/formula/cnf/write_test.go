package cnf_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/formula/cnf"
)

func TestLiteralsOfEveryLength(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var clauses satspec.Clauses
	var got, want strings.Builder
	for i := range int32(200_000) {
		a, b := satspec.Lit(i+1), -satspec.Lit(random.Int32()>>random.IntN(31)|1)
		clauses = append(clauses, a, b, 0)
		fmt.Fprintln(&want, a, b, 0)
	}
	if err := cnf.Write(&got, satspec.Formula{Clauses: clauses}); err != nil {
		t.Fatal(err)
	}
	if _, body, _ := strings.Cut(got.String(), "\n"); body != want.String() {
		t.Error("the text differs from fmt's")
	}
}
