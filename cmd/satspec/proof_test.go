//go:build unix

package main

import (
	"strings"
	"testing"

	"github.com/satspec/satspec/internal/testonly/testenv"
)

// No unit propagation refutes this.
const allSigns = "p cnf 3 8\n1 2 3 0\n1 2 -3 0\n1 -2 3 0\n1 -2 -3 0\n-1 2 3 0\n-1 2 -3 0\n-1 -2 3 0\n-1 -2 -3 0\n"

func TestAnOraclesProofCountsOnceChecked(t *testing.T) {
	testenv.Command(t, "cadical", "cadical")
	inFolderWith(t, map[string]string{"f.cnf": allSigns, "lies.sh": "echo 0 >\"$2\"; echo s UNSATISFIABLE; exit 20"})
	for oracle, want := range map[string]struct {
		status int
		text   string
	}{
		"drat:cadical":             {0, "1 proved"},
		"drat:cadical --no-binary": {0, "1 proved"},
		"exec:cadical":             {0, "1 confirmed"},
		"drat:sh lies.sh":          {3, "its proof does not hold"},
	} {
		if out := expectStatus(t, want.status, "satspec run f.cnf --no-cache --oracle '"+oracle+"'"); !strings.Contains(out, want.text) {
			t.Errorf("%s: no %q in\n%s", oracle, want.text, out)
		}
	}
}
