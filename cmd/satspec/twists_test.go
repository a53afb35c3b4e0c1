//go:build linux

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/satspec/satspec/internal/testonly/testenv"
	"github.com/satspec/satspec/internal/testonly/twisted"
)

// onTwisted returns a function that runs a command on the library with a twist.
func onTwisted(t *testing.T) (library string, run func(t *testing.T, status int, twist, line string) string) {
	library = twisted.Library(t)
	t.Setenv("SATSPEC_CACHE", t.TempDir())
	return library, func(t *testing.T, status int, twist, line string) string {
		t.Helper()
		return expectStatus(t, status, fmt.Sprintf("%s=%s satspec %s --solver ipasir:%s --cc-flags=-lcadical", twisted.Variable, twist, line, library))
	}
}

func wantIn(t *testing.T, out string, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(out, text) {
			t.Errorf("no %q in\n%s", text, out)
		}
	}
}

// Each fault is found and saved, and shows again under run and as a C program, both of
// which pass without the twist.
func TestFaultyTwists(t *testing.T) {
	library, run := onTwisted(t)
	for twist, text := range map[string]string{
		"learns-badly":          "does not follow",
		"learns-badly-late":     "does not follow",
		"too-long":              "but max_length is",
		"learn-data":            "the learn callback got another data pointer",
		"stale-data":            "the learn callback got another data pointer",
		"terminate-data":        "the terminate callback got another data pointer",
		"value-changes":         "its model is not one",
		"failed-forgets":        "bad-core",
		"add-drops-assumptions": "says sat",
		"adds-to-newest":        "says sat",
		"shares-model":          "bad-model",
	} {
		t.Run(twist, func(t *testing.T) {
			inFolderWith(t, nil)
			wantIn(t, run(t, 1, twist, "fuzz --seed 1 --cases 5000 --fail-fast --shrink-time 300ms"), text)
			wantIn(t, run(t, 1, twist, "run faults"), text)
			run(t, 0, "", "run faults")
			expectStatus(t, 0, "satspec convert faults -o case.c")
			program := testenv.CC(t, "case", append([]string{"-Wall", "-Wextra", "-Werror", "case.c", library}, twisted.Flags...)...)
			expectStatus(t, 1, twisted.Variable+"="+twist+" "+program)
			expectStatus(t, 0, program)
		})
	}
}

func TestCorpusTriesEveryAbility(t *testing.T) {
	_, run := onTwisted(t)
	inFolderWith(t, nil)
	for _, twist := range []string{"learns-badly", "learns-badly-late", "too-long", "learn-data", "terminate-data", "value-changes", "add-drops-assumptions", "adds-to-newest"} {
		run(t, 1, twist, "run")
	}
	for _, twist := range []string{"", "threads", "own-variables"} {
		out := run(t, 0, twist, "run --junit out.xml")
		junit, _ := os.ReadFile("out.xml")
		wantIn(t, out, " learnt clauses, ", " interrupts, ", "lacks push/pop, QBF")
		wantIn(t, string(junit), " learnt clauses, ")
		if strings.Contains(out, "over its own variables") != (twist == "own-variables") {
			t.Errorf("%q:\n%s", twist, out)
		}
	}
}

func TestLegalTwists(t *testing.T) {
	_, run := onTwisted(t)
	inFolderWith(t, nil)
	t.Setenv("DELAY", "1500000")
	for _, twist := range []string{"", "threads", "own-variables", "forks", "is-stopped", "starts-slowly"} {
		run(t, 0, twist, "fuzz --seed 1 --cases 300 --small --jobs 1 --timeout 1s --memory 500MB")
	}
	run(t, 0, "starts-slowly", "run builtin/frames --timeout 1s")
}

func TestHangsThatNeedMoreThanTheirCase(t *testing.T) {
	_, run := onTwisted(t)
	for twist, repeats := range map[string]bool{"hangs-once-in-8000": true, "hangs-from-41st": true, "sleeps-by-chance": false} {
		t.Run(twist, func(t *testing.T) {
			inFolderWith(t, nil)
			out := run(t, 1, twist, "fuzz --seed 1 --cases 20000 --small --jobs 1 --fail-fast --timeout 500ms --shrink-time 200ms")
			if files, _ := filepath.Glob("faults/*timeout*"); len(files) != 1 || strings.Contains(out, "did not repeat") == repeats {
				t.Fatalf("%q\n%s", files, out)
			}
			if repeats {
				wantIn(t, run(t, 1, twist, "run faults --timeout 500ms"), "timeout")
			}
		})
	}
}

func TestKnownCrashHidesNoOther(t *testing.T) {
	_, run := onTwisted(t)
	inFolderWith(t, map[string]string{"known": "crash text='the listed one'\n"})
	wantIn(t, run(t, 1, "aborts-and-segfaults", "fuzz --seed 1 --cases 200 --known known --shrink-time 0"), "known fault crash", "SIGSEGV")
	wantIn(t, run(t, 1, "warns-and-segfaults", "run builtin/frames --known known"), "SIGSEGV")
}

func TestRunGoesOnAfterAKnownCrash(t *testing.T) {
	_, run := onTwisted(t)
	text := "p satspec 1\npush\n"
	for i := 1; i < 100; i++ {
		text += fmt.Sprintf("%d 0\nsolve assume -%d 0\n", i, i/2+1)
	}
	inFolderWith(t, map[string]string{"known": "crash text='the listed one'\n", "a.satspec": text + "pop\n-1 0\nsolve expect sat\nend\n"})
	wantIn(t, run(t, 0, "aborts-and-segfaults", "run a.satspec --known known"), "100 formulas: 98 passed, 0 failed, 2 known to fail")
}

func TestOneHeapBugIsSavedOnce(t *testing.T) {
	_, run := onTwisted(t)
	inFolderWith(t, nil)
	out := run(t, 1, "damages-heap", "fuzz --seed 1 --cases 2000 --small --shrink-time 1s")
	if files, _ := filepath.Glob("faults/*"); len(files) > 3 {
		t.Errorf("%q\n%s", files, out)
	}
}

func TestBenchRefusesToResumeWithAnotherBuild(t *testing.T) {
	inFolderWith(t, map[string]string{"a.icnf": "p inccnf\na 0\n", "solver.sh": "exit 10\n"})
	const line = "satspec bench a.icnf --solver 'exec:sh solver.sh' --json out.jsonl"
	expectStatus(t, 0, line+" && sed -i '$d' out.jsonl && cp out.jsonl cut.jsonl")
	wantIn(t, expectStatus(t, 0, line), "resuming")
	wantIn(t, expectStatus(t, 2, "cp cut.jsonl out.jsonl; echo >> solver.sh; "+line), "has changed since")
}

// A worker takes quick queries on a large formula early, which must change no result.
func TestQueriesTakenEarly(t *testing.T) {
	_, run := onTwisted(t)
	text := "p inccnf\n"
	for v := 1; v < 600; v++ {
		text += fmt.Sprintln(-v, v+1, 0)
	}
	for v := 1; v <= 300; v++ {
		if text += fmt.Sprintln("a", v, -v-1, 0); v%90 == 0 {
			text += fmt.Sprintln("a", v, 0) + fmt.Sprintln(-v, v+2, 0)
		}
	}
	inFolderWith(t, map[string]string{"chain.icnf": text})
	wantIn(t, run(t, 0, "", "run chain.icnf"), "303 passed", "3 models, 300 cores")
	wantIn(t, run(t, 1, "aborts-and-segfaults", "run chain.icnf"), "step 35, ", "the listed one", "34 passed, 1 failed")
	wantIn(t, run(t, 0, "aborts-and-segfaults", "run chain.icnf --focus 34"), "1 passed")
	wantIn(t, run(t, 1, "hangs-at-200", "run chain.icnf --timeout 1s"), "step 200, ", "199 passed, 1 failed")
}
