package reports_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/joshdk/go-junit"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/reports"
)

// rounds is a benchmark of one file and solver.
func rounds(replays ...[]satspec.Result) reports.Report { return report("bench", replays...) }

func took(letters string, seconds ...float64) []satspec.Result {
	return replay("a", "x", letters, seconds...)
}

func limited(r reports.Report, formula, sequence float64) reports.Report {
	r.TimeoutSeconds, r.SequenceSeconds = formula, sequence
	return r
}

func faults(c reports.Comparison) string {
	var found []string
	for _, r := range c.Results {
		if r.Verdict == satspec.Fail && !r.Known {
			found = append(found, string(r.Fault))
		}
	}
	return strings.Join(found, " ")
}

func TestCompare(t *testing.T) {
	for name, c := range map[string]struct {
		old, now reports.Report
		faults   string
		status   int
	}{
		"the same":            {rounds(took("uS", 1, 2)), rounds(took("uS", 1, 2)), "", 0},
		"twice 100 ms":        {rounds(took("uu", 0.1, 1)), rounds(took("uu", 0.2, 1)), "slowdown", 1},
		"under the floor":     {rounds(took("u", 0.001)), rounds(took("u", 0.05)), "", 0},
		"under the threshold": {rounds(took("u", 100)), rounds(took("u", 140)), "", 0},
		"faster":              {rounds(took("uT", 9, 9)), rounds(took("uu", 1, 30)), "", 0},
		"slow in some rounds": {rounds(took("u", 1)), rounds(took("u", 3), took("u", 1.1), took("T", 9)), "", 0},
		"slow in all rounds":  {rounds(took("u", 5), took("u", 1), took("u", 4)), rounds(took("u", 3), took("u", 2)), "slowdown", 1},

		"a changed answer":      {rounds(took("us")), rounds(took("su")), "changed-answer changed-answer", 1},
		"gives up":              {rounds(took("uu")), rounds(took("u?")), "changed-answer", 1},
		"a wrong answer mended": {rounds(took("UW")), rounds(took("UU")), "", 0},
		"a fault of its own":    {rounds(took("UW")), rounds(took("UW")), "wrong-answer", 1},
		"a known fault":         {rounds(took("UK-")), rounds(took("UK-")), "", 0},

		"a new time-out":          {limited(rounds(took("uuu", 1, 1, 1)), 5, 0), limited(rounds(took("uT-", 1, 5)), 5, 0), "timeout", 1},
		"a new memout":            {rounds(took("uu")), rounds(took("uM")), "memout", 1},
		"an old time-out":         {rounds(took("uT-", 1, 5)), rounds(took("uT-", 1, 5)), "", 0},
		"near the limit":          {limited(rounds(took("uuu", 1, 4.5, 1)), 5, 0), limited(rounds(took("uT-", 1, 5)), 5, 0), "", 0},
		"a tighter limit":         {limited(rounds(took("uu", 0, 3)), 5, 0), limited(rounds(took("uT", 0, 1)), 1, 0), "timeout", 1},
		"near the sequence's end": {limited(rounds(took("uuu", 8, 1, 0.5)), 0, 10), limited(rounds(took("uT-", 9.9, 0.1)), 0, 10), "", 0},
		"far from its end":        {limited(rounds(took("uu", 1, 1)), 0, 10), limited(rounds(took("uT", 1, 9)), 0, 10), "timeout", 1},
		"rounds that end apart":   {rounds(took("uu", 1, 1)), rounds(took("T-", 5), took("uT", 1, 5), took("T-", 5)), "timeout", 1},

		"interrupted as asked": {rounds(took("uu")), rounds(took("-u", 1e-6)), "", 0},
		"now skipped":          {rounds(took("uu")), rounds(took("u-")), "", 3},
		"cut short":            {rounds(took("uu")), rounds(took("u")), "", 3},
		"a file is gone":       {rounds(took("u"), replay("b", "x", "u")), rounds(took("u")), "", 3},
		"a file is new":        {rounds(took("u")), rounds(took("u"), replay("b", "x", "u")), "", 0},
		"other files":          {rounds(took("u")), rounds(replay("b", "x", "S")), "", 3},
		"another solver":       {rounds(took("u")), rounds(replay("a", "y", "S")), "", 3},
		"nothing solved":       {rounds(took("T")), rounds(took("S")), "", 3},
		"nothing at all":       {rounds(), rounds(), "", 3},
	} {
		before := slices.Clone(c.now.Results)
		got := reports.Compare(c.old, c.now, reports.CompareOptions{})
		if faults(got) != c.faults || got.ExitStatus() != c.status || !slices.Equal(before, c.now.Results) {
			t.Errorf("%s: faults %q, status %d, notes %q", name, faults(got), got.ExitStatus(), got.Notes)
		}
	}
}

func TestCompareOptions(t *testing.T) {
	old, now := rounds(took("uu", 1, 0.001)), rounds(replay("a", "y", "uu", 1.2, 0.01))
	for opt, want := range map[reports.CompareOptions]string{
		{PairSolvers: true}:                                          "",
		{PairSolvers: true, Threshold: 0.1}:                          "slowdown",
		{PairSolvers: true, Threshold: 0.1, Floor: time.Second}:      "",
		{PairSolvers: true, Threshold: 0.1, Floor: time.Millisecond}: "slowdown slowdown",
	} {
		if got := reports.Compare(old, now, opt); faults(got) != want || got.Compared != 2 || len(got.Notes) != 1 {
			t.Errorf("%+v: got %+v", opt, got)
		}
	}
}

func TestWaitingForACoreIsNoSlowdown(t *testing.T) {
	old, now := rounds(took("uu", 1, 1)), rounds(took("uu", 3, 3))
	now.Results[0].WaitSeconds, now.Results[1].WaitSeconds = 2, 1
	if got := reports.Compare(old, now, reports.CompareOptions{}); faults(got) != "slowdown" || got.Results[1].Fault == "" {
		t.Errorf("got %+v", got.Results)
	}
}

func TestCompareSaysWhatDiffers(t *testing.T) {
	old := report("bench", replay("changed", "x", "u"), replay("gone", "x", "u"), replay("here/moved", "x", "u", 1))
	now := report("bench", replay("changed", "x", "S"), replay("new", "y", "u"), replay("there/moved", "x", "u", 3))
	now.Files[0].Digest, now.Files[2].Digest = "other", old.Files[2].Digest
	now.Machine.CPU, now.TimeoutSeconds = "abacus", 9
	c := reports.Compare(old, now, reports.CompareOptions{})
	var b strings.Builder
	must(0, reports.WriteComparison(&b, c))
	wantIn(t, b.String(), "the machines differ", "abacus", "the limits differ",
		"with other formulas than in the baseline: changed note", "there/moved (was here/moved)",
		"files differ; only in the baseline: gone note", "files differ; only in the new run: new note",
		"solvers differ; only in the new run: y", "not compared: 2 formulas", "1 formula compared: 1 failed")
}

func TestRegressionsInJUnitAndJSON(t *testing.T) {
	c := reports.Compare(rounds(took("uuu", 0.25, 1, 2)), rounds(took("usT", 0.5, 3, 60)), reports.CompareOptions{})
	cases := readJUnit(t, c.Report)
	for i, want := range [][2]string{
		{"slowdown", "2.0 times as slow: unsat after 500 ms; the baseline has unsat after 250 ms"},
		{"changed-answer", "sat after 3 s; the baseline has unsat after 1 s"},
		{"timeout", "no answer after 60 s; the baseline has unsat after 2 s"},
	} {
		if failure, _ := errors.AsType[junit.Error](cases[i].Error); cases[i].Status != junit.StatusFailed || failure.Type != want[0] || !strings.Contains(failure.Body, want[1]) {
			t.Errorf("got %+v, want %q", failure, want)
		}
	}
	file := render(reports.WriteJSON, c.Report)
	if strings.Count(file, `"fault":"timeout"`) != 2 || strings.Count(file, `"fault":"wrong-answer"`) != 1 {
		t.Errorf("faults beyond the fixed list in\n%s", file)
	}
	if got := must(reports.Read(save(t, "r", file))); !slices.Equal(got.Results, c.Results) {
		t.Errorf("read back as %+v", got.Results)
	}
}
