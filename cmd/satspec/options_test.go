//go:build linux

package main

import (
	"os"
	"testing"

	"github.com/satspec/satspec/adapters/cadical"
	"github.com/satspec/satspec/internal/testonly/testenv"
)

func TestOptionFlags(t *testing.T) {
	testenv.Installed(t, cadical.Adapter())
	inFolderWith(t, map[string]string{"a.satspec": "p satspec 1\noption elim 0\n-1 0\nsolve\nsolve values -1 0\nend\n"})
	const two = " a.satspec --solver a=cadical --solver b=cadical --option elimint=5 --option b:elimint=7"
	wantIn(t, expectStatus(t, 0, "satspec bench --steps 1 --fresh --json out.jsonl"+two), "\na elimint=5: checked", "\nfresh:b elimint=7: checked")
	if text, _ := os.ReadFile("out.jsonl"); len(readReport(t).Setups) != 4 {
		t.Errorf("%s", text)
	}
	wantIn(t, expectStatus(t, 1, "satspec run"+two), "repeat: satspec run --solver b=cadical --option elimint=5 --option elimint=7 --focus 2 a.satspec")
	wantIn(t, expectStatus(t, 0, "satspec run a.satspec"), "passed over 1 option that it does not take")
	wantIn(t, expectStatus(t, 0, "satspec solvers --options cadical | tr -s ' '"), "\nelimint 1..2000000000 2000 yes elimination interval", "\nverbose 0..3 0 no ")
	for flags, want := range map[string]string{
		"--solver cadical --option elm=0":       `no option "elm"; the nearest are elim, `,
		"--solver cadical --option elim=2":      "elim=2 is out of range: it takes 0..1",
		"--solver cadical --option elim=0.5":    "out of range",
		"--solver cadical --option elim=off":    "no number",
		"--solver cadical --option elim":        "not NAME=VALUE",
		"--solver cadical --option x:elim=0":    `no solver is called "x"`,
		"--option elim=0":                       "has no options",
		"--solver a=cadical --solver a=builtin": "given twice",
	} {
		wantIn(t, expectStatus(t, 2, "satspec run a.satspec "+flags), want)
	}
}
