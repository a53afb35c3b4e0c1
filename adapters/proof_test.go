//go:build linux

package adapters_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/adapters/ipasir"
	"github.com/satspec/satspec/fixtures"
	"github.com/satspec/satspec/internal/replay"
	"github.com/satspec/satspec/internal/testonly/replaytest"
	"github.com/satspec/satspec/internal/testonly/testenv"
	"github.com/satspec/satspec/internal/testonly/twisted"
)

// With no oracle and no expectation, only a solver's own proof can make an Unsat answer pass.
func TestOwnProofsSettleTheCorpus(t *testing.T) {
	inputs, err := replay.ReadInputs(t.Context(), nil, fixtures.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"builtin", "cadical", "picosat", "cryptominisat"} {
		t.Run(name, func(t *testing.T) {
			batch := replay.Batch{Inputs: inputs, Solvers: []satspec.Adapter{installed(t, name)}, Options: replay.Options{Proofs: true}}
			results, err := batch.Run(t.Context(), nil, func(satspec.Result) error { return nil })
			proved := 0
			for _, r := range results {
				if r.Verdict == satspec.Fail || r.Answer == satspec.Unsat && r.Coverage.MissingProofs == 0 && r.Check != satspec.ByProof {
					t.Error(r)
				}
				if r.Check == satspec.ByProof {
					proved++
				}
			}
			if err != nil || proved < 300 {
				t.Errorf("%d answers are proved; error %v", proved, err)
			}
		})
	}
}

const allSigns = "1 2 3 0; 1 2 -3 0; 1 -2 3 0; 1 -2 -3 0; -1 2 3 0; -1 2 -3 0; -1 -2 3 0; -1 -2 -3 0; solve"

func TestAMissingProofIsCounted(t *testing.T) {
	for _, solver := range []satspec.Adapter{installed(t, "minisat"), ipasir.Adapter(twisted.Library(t), twisted.Flags...)} {
		r := replaytest.Expect(t, replaytest.Parse(t, "proof drat;"+allSigns), solver, replaytest.Options(), "pass")
		if said := summary(t, solver, r); !strings.Contains(said, "passed over 1 proof that it does not give") {
			t.Errorf("%s: %s", solver.Name, said)
		}
	}
}

func TestALibrarysOwnProof(t *testing.T) {
	solver := ipasir.Adapter(toy(t, "-DPROOF"))
	for text, want := range map[string]string{"1 2 0\n1 0\n2 0\n0\n": "pass", "0\n": "bad-proof", "1 2 0\n": "bad-proof", "1 2 what": "bad-proof"} {
		t.Setenv("PROOF", text)
		if r := replaytest.Expect(t, replaytest.Parse(t, "proof drat;"+allSigns), solver, replaytest.Options(), want)[0]; r.Answer != satspec.Unsat {
			t.Error(r)
		}
	}
	t.Setenv("PROOF", "0\n")
	r := replaytest.Expect(t, replaytest.Parse(t, "proof drat; 1 2 0; solve; solve"), solver, replaytest.Options(), "bad-proof pass")
	if r[1].Coverage.SkippedProofs != 1 {
		t.Errorf("the rest of a bad proof is not counted: %+v", r[1].Coverage)
	}
}

func TestThePrintedProgramWritesTheProof(t *testing.T) {
	installed(t, "cadical")
	text := "p satspec 1\nproof drat\n" + strings.ReplaceAll(allSigns, ";", "\n") + "\nend\n"
	program := exec.Command(testenv.CC(t, "case", "-Wall", "-Wextra", "-Werror", writeC(t, []byte(text), "ipasir"), "-lcadical"))
	program.Dir = t.TempDir()
	out, err := program.CombinedOutput()
	if proof, _ := os.ReadFile(filepath.Join(program.Dir, "case.proof")); err != nil || !strings.Contains(string(proof), "\n0\n") {
		t.Errorf("%v\n%s\nthe proof: %q", err, out, proof)
	}
}
