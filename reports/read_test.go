package reports_test

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/internal/files/textio"
	"github.com/satspec/satspec/reports"
)

func twoByTwo() reports.Report {
	return report("bench", replay("a", "x", "uS", 1, 2), replay("a", "y", "uT", 3, 4), replay("b", "x", "UK"), replay("b", "y", "U-"))
}

func shard(t *testing.T, i, n int, results []satspec.Result) string {
	r := twoByTwo()
	r.Shard, r.Shards, r.Results = i, n, results
	return save(t, "shard.jsonl", render(reports.WriteJSON, r))
}

func TestLogIsReadBack(t *testing.T) {
	want := twoByTwo()
	fresh := reports.NewHeader("bench")
	want.Machine, want.Started = fresh.Machine, fresh.Started
	path := filepath.Join(t.TempDir(), "new", "folder", "r.jsonl")
	log := must(reports.CreateLog(path, want.Header))
	for i, r := range want.Results {
		must(0, log.Add(r))
		if got := must(reports.Read(path)); len(got.Results) != i+1 || got.Complete || !reports.Interrupted(path) {
			t.Fatalf("after %d results the file has %d, complete: %v", i+1, len(got.Results), got.Complete)
		}
	}
	must(0, log.Close(true))
	if got := must(reports.Read(path)); !reflect.DeepEqual(got, want) || reports.Interrupted(path) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
	if got := string(must(os.ReadFile(path))); got != render(reports.WriteJSON, want) {
		t.Errorf("WriteJSON differs from the log:\n%s", got)
	}
}

func TestOnlyFormulasHaveAStep(t *testing.T) {
	lines := slices.Collect(strings.Lines(render(reports.WriteJSON, twoByTwo())))
	for i, line := range lines {
		var record map[string]any
		must(0, json.Unmarshal([]byte(line), &record))
		for _, key := range []string{"file", "solver", "step", "answer", "verdict", "solve_seconds"} {
			if _, has := record[key]; has != (i > 0 && i < len(lines)-1) {
				t.Errorf("%s in %s", key, line)
			}
		}
	}
}

func TestShards(t *testing.T) {
	whole := twoByTwo()
	one, two, three := shard(t, 1, 3, whole.Results[4:]), shard(t, 2, 3, nil), shard(t, 3, 3, whole.Results[:4])
	joined := save(t, "all", string(slices.Concat(must(os.ReadFile(one)), must(os.ReadFile(two)), must(os.ReadFile(three)))))
	for _, paths := range [][]string{{one, two, three}, {three, one, two}, {joined}} {
		if got := must(reports.Read(paths...)); !reflect.DeepEqual(got, whole) {
			t.Errorf("got  %+v\nwant %+v", got, whole)
		}
	}

	partial := must(reports.Read(one, three))
	again := must(reports.Read(save(t, "merged", render(reports.WriteJSON, partial))))
	for _, r := range []reports.Report{partial, again} {
		if r.ExitStatus() != 3 || !slices.Equal(r.Notes, []string{"missing: shard 2/3"}) {
			t.Errorf("status %d, notes %q", r.ExitStatus(), r.Notes)
		}
	}
	wantIn(t, strings.Join(must(reports.Read(one, two, shard(t, 3, 4, nil))).Notes, ";"), "missing: shard 3/3 of the run in", "not all of one run")
	wantIn(t, must(reports.Read(shard(t, 1, 1<<30, nil))).Notes[0], "and 1073741803 more")

	_, err := reports.Read(one, two, three, two)
	wantError(t, err, "shard 2/3 is given twice")
}

func TestMergingRuns(t *testing.T) {
	path := func(r reports.Report) string { return save(t, "r", render(reports.WriteJSON, r)) }
	x, y := report("bench", replay("a", "x", "uu")), report("bench", replay("a", "y", "uS"), replay("b", "y", "S"))
	y.TimeoutSeconds, y.Machine.CPU = 5, "other"
	merged := must(reports.Read(path(x), path(y)))
	if len(merged.Files) != 2 || len(merged.Solvers) != 2 || !merged.Complete || merged.ExitStatus() != 1 {
		t.Errorf("got %+v", merged)
	}
	wantIn(t, render(reports.WriteSummary, merged), "different machines", "different limits", "a: step 2, solver x: wrong-answer", "but y says sat")

	_, err := reports.Read(path(x), path(x))
	wantError(t, err, "r:2: a: step 1, solver x is given twice")
	y.Files[0].Digest = "changed"
	_, err = reports.Read(path(x), path(y))
	wantError(t, err, "its a has other formulas")
}

func TestNoCutOffFileIsComplete(t *testing.T) {
	whole := strings.TrimSpace(render(reports.WriteJSON, report("run", replay("a", "x", "US"))))
	for size := range len(whole) {
		r, err := reports.Read(save(t, "cut", whole[:size]))
		if r.Complete || (err == nil) != (size >= strings.Index(whole, "\n")) {
			t.Fatalf("cut at %d: complete %v, error %v", size, r.Complete, err)
		}
	}
	lines := strings.SplitAfter(whole, "\n")
	if r := must(reports.Read(save(t, "gap", lines[0]+lines[2]+lines[3]))); r.Complete {
		t.Error("a lost line went unnoticed")
	}
}

func TestResultFilesAsPeopleSaveThem(t *testing.T) {
	want := twoByTwo()
	clean := render(reports.WriteJSON, want)
	packed := filepath.Join(t.TempDir(), "r.gz")
	must(0, textio.WriteFile(packed, func(w io.Writer) error { return reports.WriteJSON(w, want) }))
	lines := strings.SplitAfter(clean, "\n")
	for _, path := range []string{
		packed,
		save(t, "windows", "\ufeff"+strings.ReplaceAll(clean, "\n", "\r\n\r\n")),
		save(t, "utf16", "\xff\xfe"+strings.Join(strings.Split(clean, ""), "\x00")+"\x00"),
		save(t, "later", strings.Replace(clean, "\n", "\n{\"record\":\"weather\"}\n", 1)),
		save(t, "filtered", strings.Join(lines[1:len(lines)-2], "")),
	} {
		if got := must(reports.Read(path)); !got.Complete || !reflect.DeepEqual(got.Results, want.Results) {
			t.Errorf("%s: got %+v", path, got)
		}
	}
}

func TestDamagedResultFiles(t *testing.T) {
	clean := render(reports.WriteJSON, report("run", replay("a", "x", "S", 1)))
	for _, c := range [][3]string{
		{clean, "", "r: has no results"},
		{clean, "p cnf 1 1\n", "r:1: not a result file"},
		{clean, "{\"other\":1}\n", "r: has no results"},
		{`"version":1`, `"version":2`, "r:1: the file has format version 2"},
		{`"version":1`, `"version":1,"shard":3,"shards":2`, "r:1: there is no shard 3/2"},
		{`"step":1`, `"step":`, "r:2: damaged record"},
		{`"step":1`, `"step":"1"`, `r:2: damaged record: "step" can't be a JSON string`},
		{`"step":1`, `"step":0`, "r:2: step 0"},
		{`"step":1,`, ``, "r:2: a formula's record needs"},
		{`"solve_seconds":1`, `"seconds":1`, "r:2: a formula's record needs"},
		{`"solve_seconds":1`, `"solve_seconds":-1`, "r:2: a time is out of range"},
		{`"sat"`, `"yes"`, `r:2: damaged record: "yes" is not sat`},
		{`"pass"`, `"good"`, `r:2: the verdict "good"`},
	} {
		_, err := reports.Read(save(t, "r", strings.Replace(clean, c[0], c[1], 1)))
		wantError(t, err, c[2])
	}
}
