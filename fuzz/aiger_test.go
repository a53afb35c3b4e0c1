package fuzz_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/satspec/satspec/fixtures/bmc"
	"github.com/satspec/satspec/internal/testonly/testenv"
)

// FuzzParseAIGER wants an error with its place, or a circuit that unrolls into
// legal steps.
func FuzzParseAIGER(f *testing.F) {
	f.Add([]byte("aag 5 1 2 1 2 1 1 1 1\n2\n4 8 4\n6 11 1\n8\n9\n3\n2\n8\n5\n6\n10 8 6\n8 2 4\ni0 go\nc\nx"))
	f.Add([]byte("aig 4 1 1 0 2 1 0 1\n8 4\n7\n1\n8\n\x02\x02\x01\x05"))
	f.Fuzz(func(t *testing.T, file []byte) {
		circuit, err := bmc.Read(bytes.NewReader(file), "circuit")
		if err != nil {
			if !strings.HasPrefix(err.Error(), "circuit:") {
				t.Fatalf("an error without its place: %v", err)
			}
			return
		}
		properties := circuit.Properties()
		for _, property := range []string{properties[0], properties[len(properties)-1]} {
			steps, err := circuit.Unroll(t.Context(), property, 3)
			if err != nil {
				t.Fatal(err)
			}
			if formulas := testenv.Formulas(t, mustCollect(t, steps)); len(formulas) != 3 {
				t.Fatalf("%d formulas", len(formulas))
			}
		}
	})
}
