package fuzz_test

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/fixtures"
	"github.com/satspec/satspec/internal/testonly/testenv"
)

func FuzzParseDIMACS(f *testing.F) {
	fuzzParser(f, "p cnf ", "3 2\nc x\n1 -2\n0 3 0\n%\n0\n", "3 2\r\ne 1 0\r\na 2 3 0\r\n0\r\n1 2", "1 1\n1 0\n0\n")
}

func FuzzParseQueries(f *testing.F) {
	fuzzParser(f, "p cnf", " 2 2\n1 2 0\na -1 0\n-2 0\na 0\n", "\na 1 0\n1 0\n", " 0 0\na 1 0\n", " 2 1\na 1 0\nd 2 1 0\nx1 2 0\n")
}

func FuzzParseHeadless(f *testing.F) {
	fuzzParser(f, "1 0\n", "", "0\n2 -1 0\n%\n0\n", "a 1 0\n2 0\na -2 0\n")
}

func FuzzParseCallLog(f *testing.F) {
	fuzzParser(f, "c Solver::", "solve( -1 2 )\n1 0\nc Solver::simplify(  )\nc Solver::solve() called\n", "new_vars( 1 )\n1 0\nc Solver::solve(1)")
}

func FuzzParseLingeling(f *testing.F) {
	fuzzParser(f, "init\noption seed 0\n", "add 1\nadd 0\nassume -1\nsat\nreturn 20\nfailed -1\nreturn 1\nsimp 0\nreturn 0\nsat\nrelease\n")
}

func FuzzParseSatspec(f *testing.F) {
	fuzzParser(f, "p satspec 1\n", "block 1 e 1 0\nblock 2 a 2 0\nbind 1 3 0\npush\n1 2 0\nsolve assume -1 0 expect sat\npop\ndrop 2 0\n"+
		"solve name \"a\\n\" values -4 0 learnt interrupt 2\nreset\nsolve\nend\n")
}

func FuzzParseXCNF(f *testing.F) {
	fuzzParser(f, "p cnf 3\n+\n", "1 2 0\n<\n-1 0\nX\np cnf 3\n>\n+\n3 0\nX\n")
}

func FuzzParseICNF(f *testing.F) {
	fuzzParser(f, "p inccnf", "\n1 2 0\na -1 0\n3 0\na 0\n", " 2 1\n0\n")
}

func FuzzParseInteraction(f *testing.F) {
	fuzzParser(f, "p icnf\n", "i 1 0\nq 2 0\ni -2 0\ns UNSATISFIABLE\nu 2 0\nq 0\ns UNKNOWN\na 0\ns SATISFIABLE\nv 1 0\n")
}

func FuzzParseProof(f *testing.F) {
	fuzzParser(f, "p ", "lidrup\ni 1 1 2 0\nq -1 0\nl 2 2 1 0 1 0\nw 1 0\nr 1 0\nd 2 0\ns UNSATISFIABLE\nU 2\nu -1 -2 0 1 0\nu 1 0 0\n",
		"idrup\ni 1 0\nq 0\ns UNKNOWN\ne 1 0\nl 1 0\nd 1 0\nq 0\ns SATISFIABLE\nm 1 0\n")
}

func FuzzParseHeadlessProof(f *testing.F) {
	fuzzParser(f, "i 1 ", "2 0\nq 0\ns SATISFIABLE\nm 2 0\nd 1 0\ni 2 -2 0\nq 0\ns UNSATISFIABLE\nu 0 1 2 0\n", "2 0\nq 0\ni 2 0\nq 0\nl 2 0\ni -1 0\n")
}

func FuzzParseDIMSPEC(f *testing.F) {
	fuzzParser(f, "i cnf ", "2 1\n1 0\nu cnf 2 0\nt cnf 4 1\n-1 4 0\ng cnf 2 1\n2 0\n")
}

func FuzzParseTrace(f *testing.F) {
	fuzzParser(f, "init\n", "set elim 0\nlimit conflicts 1\nadd 1\nadd 0\nassume 2\nconstrain -1\nconstrain 0\nsolve\nval 1\nreset_assumptions\nreset\n0 init\n1 solve 10\n")
}

// FuzzParseAnything also reaches the detection of formats, encodings and compression.
func FuzzParseAnything(f *testing.F) {
	fuzzParser(f, "", "", "\xff\xfeq\x00 \x000\x00", "\xef\xbb\xbfi 0\rq 0\rs UNKNOWN", "\x1f\x8b\x08", "BZh9", "\xfd7zXZ\x00", "\x28\xb5\x2f\xfd",
		"\x5d\x00\x00\x01\x00\xff\xff\xff\xff\xff\xff\xff\xff\x00\x38", "#QCIR-G14\n", "aag 0 0 0 0 0\n", "h 1 0\n")
}

// fuzzParser reads any bytes after the start of a format. They must give an error
// that names the file, or legal steps that survive being written and read.
func fuzzParser(f *testing.F, start string, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, rest string) {
		steps, err := readText(start + rest)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "input:") {
				t.Fatalf("the error has no place: %v", err)
			}
			return
		}
		again := mustCollect(t, rewritten(t, steps))
		for i := range min(len(steps), len(again)) {
			again[i].Line = steps[i].Line
		}
		if !reflect.DeepEqual(again, steps) {
			t.Fatalf("%v came back as %v", steps, again)
		}
	})
}

func readText(text string) ([]satspec.Step, error) {
	return collectSteps(fixtures.Read(strings.NewReader(text), "input", fixtures.Options{Steps: 20}))
}

// FuzzRepeatedText checks that analysis, which skips the text that a file shares
// with the one before it, reads what the parser reads in each file alone.
func FuzzRepeatedText(f *testing.F) {
	f.Add(uint8(3), uint8(3), "1 2 0\n", "3 0\n", "-3 0\n", "c\n4 0\n")
	f.Add(uint8(3), uint8(1), "1 0\n0\n2 0", "\n", "5 0", "")
	f.Add(uint8(2), uint8(2), "e 1 0\n1 0 ", "", "c ", "2 0\n3")
	f.Fuzz(func(t *testing.T, countA, countB uint8, head, onlyA, onlyB, tail string) {
		header := func(count uint8) string { return "p cnf 9 " + string('0'+count%10) + "\n" }
		texts := []string{header(countA) + head + onlyA + tail, header(countB) + head + onlyB + tail}
		texts = append(texts, texts[0])
		got, err := analyseTexts(t, texts, fixtures.Options{})

		var want []satspec.Formula
		for _, text := range texts {
			steps, alone := readText(text)
			if alone != nil {
				if _, place, _ := strings.Cut(alone.Error(), ":"); err == nil || !strings.HasSuffix(err.Error(), place) {
					t.Fatalf("alone the error is %v, but in analysis it is %v", alone, err)
				}
				return
			}
			want = append(want, testenv.Formulas(t, steps)...)
		}
		if err != nil {
			t.Fatal(err)
		}
		sameFormulas(t, testenv.Formulas(t, got), want)
	})
}

// FuzzIncrements holds a job of two increments to the iCNF file that has both.
func FuzzIncrements(f *testing.F) {
	f.Add("1 2 0\n", "-1", "", "-1 2")
	f.Add("0\n", "", "c\n3 0 4 0\n", "4")
	f.Fuzz(func(t *testing.T, clauses0, query0, clauses1, query1 string) {
		parts := []string{clauses0 + "\na " + query0 + " 0\n", clauses1 + "\na " + query1 + " 0\n"}
		whole, err := readText("p inccnf\n" + parts[0] + parts[1])
		dir := t.TempDir()
		for i, part := range parts {
			if err := os.WriteFile(filepath.Join(dir, fmt.Sprintf("job-%d.cnf", i)), []byte("p cnf\n"+part), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		job, jobErr := collectSteps(fixtures.ReadFile(t.Context(), dir, fixtures.Options{}))
		if err != nil || strings.ContainsAny(clauses0+clauses1, "aS") || strings.Trim(query0+query1, " -123456789") != "" {
			return
		}
		if jobErr != nil {
			t.Fatal(jobErr)
		}
		sameFormulas(t, testenv.Formulas(t, job), testenv.Formulas(t, whole))
	})
}
