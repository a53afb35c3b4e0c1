package reports

import (
	"fmt"
	"io"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/reports/internal/gate"
	"github.com/satspec/satspec/reports/internal/series"
	"github.com/satspec/satspec/reports/internal/text"
)

// WriteBenchfmt writes Go's benchmark format, for benchstat: a line for each file, solver
// and round. Its time is the sequence's, with loading. A round that left a formula unsolved
// has only the count of those it solved, since its time would look like a speed-up.
//
// The label is a comment: benchstat does not compare runs whose configurations differ.
func WriteBenchfmt(w io.Writer, r Report) error {
	var lines strings.Builder
	files, untimed := r.filesByName(), 0
	for _, s := range r.series() {
		for _, round := range s.ByRound() {
			values, timed := measure(round, files[s.File])
			if !timed {
				untimed++
			}
			fmt.Fprintf(&lines, "BenchmarkSequence/solver=%s/file=%s 1 %s\n", benchmarkName(s.Solver), benchmarkName(s.File), values)
		}
	}
	var head strings.Builder
	for line := range strings.Lines(r.Describe() + "\n" + r.caveats()) {
		head.WriteString("# " + line)
	}
	if untimed > 0 {
		fmt.Fprintf(&head, "# with unsolved formulas, and so without a time: %s\n", text.Count(untimed, "line"))
	}
	for _, c := range [][2]string{{"goos", r.Machine.OS}, {"goarch", r.Machine.Arch}, {"pkg", "satspec"}, {"cpu", r.Machine.CPU}} {
		if c[1] != "" {
			head.WriteString(c[0] + ": " + text.Line(c[1]) + "\n")
		}
	}
	return writeParagraphs(w, head.String()+"Unit solved/op better=higher\n", lines.String())
}

func measure(round []satspec.Result, file File) (values string, timed bool) {
	var total, solving float64
	var peak, solved int64
	for _, r := range round {
		total, solving, peak = total+gate.WithLoading(r), solving+gate.Spent(r), max(peak, r.PeakBytes)
		if series.Solved(r) {
			solved++
		}
	}
	timed = (len(round) >= file.Formulas || file.UntilSat && round[len(round)-1].Answer == satspec.Sat) &&
		!slices.ContainsFunc(round, func(r satspec.Result) bool { return !series.Solved(r) && !series.Interrupted(r) })
	if timed {
		values = fmt.Sprintf("%.0f ns/op %.0f load-ns/op ", total*1e9, (total-solving)*1e9)
	}
	if timed && peak > 0 {
		values += fmt.Sprintf("%d peak-B ", peak)
	}
	return values + fmt.Sprintf("%d solved/op", solved), timed
}

var likeCores = regexp.MustCompile(`-(\d+)$`)

// benchmarkName escapes as in a URL what has a meaning in a name: blanks, slashes and a
// last number, which would be read as a count of cores.
func benchmarkName(name string) string {
	return likeCores.ReplaceAllString(url.PathEscape(name), "%2D$1")
}
