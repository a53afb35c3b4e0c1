//go:build linux

package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/satspec/satspec/internal/testonly/testenv"
)

// A recording is right, or record says that it is not and exits with another status than 0.
// Either way, the program does what it does without the recorder.
func TestARecordingIsRightOrRefused(t *testing.T) {
	t.Parallel()
	testenv.Command(t, "gcc", "gcc")
	sources, _ := filepath.Abs("testdata/recorded")
	common := t.TempDir()
	prelude := fmt.Sprintf(`set -e; S='%s'; C='%s'; cc() { gcc -w -O2 -fPIC "$@"; }; `, sources, common)
	expectStatus(t, 0, prelude+`cd "$C"; cc -c "$S/main.c" "$S/encoder.c" "$S/solver.c"; cc "$S/loader.c" -ldl -o loader; satspec record --link-flags > flags
		cc -shared solver.o -o first.so; cc -shared -DNAME='"second"' "$S/solver.c" -o second.so; cc main.o encoder.o "$C/first.so" -o app`)
	prelude += `F=$(cat "$C/flags"); `

	const (
		one     = "c solve 1 gave sat|1 0|solve"
		both    = "c solve 1 gave unsat|1 0|-1 0|solve"
		encoded = "c solve 1 gave sat|-1 0|solve"
		plugins = `cc -shared $X "$S/encoder.c" "$C/first.so" -o a.so; cc -shared $X "$S/encoder.c" "$C/second.so" -o b.so`
		lto     = `cc -fno-PIC -fPIE -flto $X -c "$S/solver.c" "$S/encoder.c"; gcc-ar rc l.a solver.o; cc $L "$C/main.o" encoder.o $F l.a -o app`
		onePart = `cat "$S/solver.c" "$S/encoder.c" > one.c; gcc -w $X "$C/main.o" $F one.c -o app`
	)
	for name, c := range map[string]struct {
		build, command string
		status         int
		printed, said  string // by the program, and by satspec
		files          []string
		replay         string // part of what satspec run says of the files
	}{
		"dlsym and a linked helper":   {build: plugins, command: `"$C/loader" helper "$C/first.so" ./a.so`, printed: "20\n", files: []string{both}},
		"a helper with its own copy":  {build: `cc -shared "$C/encoder.o" "$C/solver.o" -o a.so`, command: `"$C/loader" helper "$C/first.so" ./a.so`, printed: "20\n", files: []string{both}},
		"plug-ins":                    {build: plugins, command: `"$C/loader" plugins ./a.so ./b.so`, printed: "first 10\nsecond 10\n", files: []string{encoded, encoded}},
		"plug-ins without a PLT":      {build: "X='-fno-plt -Wl,-z,now -nostartfiles'; " + plugins, command: `"$C/loader" plugins ./a.so ./b.so`, printed: "first 10\nsecond 10\n", files: []string{encoded, encoded}},
		"plug-ins with deep binding":  {build: plugins, command: `"$C/loader" plugins ./a.so ./b.so deep`, printed: "first 10\nsecond 10\n", files: []string{encoded, encoded}},
		"a solver that calls itself":  {build: `cc -shared -DCALLS_ITSELF "$S/solver.c" -o s.so; cc "$C/main.o" "$C/encoder.o" ./s.so -o app`, command: "./app assume", printed: "10\n", files: []string{one + " assume 2 0"}},
		"a shared encoder":            {build: `cc -shared "$C/encoder.o" -o e.so; cc -rdynamic "$C/main.o" ./e.so $F "$C/solver.o" -o app`, command: "./app encode", printed: "20\n", files: []string{both}},
		"a static program":            {build: `cc -static "$C/main.o" "$C/encoder.o" $F "$C/solver.o" -o app`, command: "./app encode", printed: "20\n", files: []string{both}},
		"a profiled program":          {build: `cc -pg "$C/main.o" "$C/encoder.o" "$C/first.so" -o app`, command: "./app encode", printed: "20\n", files: []string{both}},
		"a program without PIE":       {build: `cc -no-pie "$C/main.o" "$C/encoder.o" $F "$C/first.so" -o app`, command: "./app encode", printed: "20\n", files: []string{both}},
		"LTO":                         {build: lto, command: "./app encode", printed: "20\n", files: []string{both}},
		"LTO, hidden":                 {build: "X=-fvisibility=hidden; L=$X; " + lto, command: "./app encode", printed: "20\n", files: []string{both}},
		"LTO, hidden unknown to link": {build: "X=-fvisibility=hidden; " + lto, command: "./app encode", status: 3, printed: "20\n", said: "add -fvisibility=hidden", files: []string{"c solve 1 gave unsat|1 0|solve"}},
		"one source file":             {build: onePart, command: "./app encode", status: 3, printed: "20\n", said: "calls ipasir_add directly", files: []string{"c solve 1 gave unsat|1 0|solve"}},
		"one source file, inlined":    {build: "X=-O3; " + onePart, command: "./app encode", status: 3, printed: "20\n", said: "gave unsat, but the recorded formula is sat", files: []string{"c solve 1 gave unsat|1 0|solve"}},
		"a wrong solver": {build: `cc -shared -DWRONG "$S/solver.c" -o s.so; cc "$C/main.o" "$C/encoder.o" ./s.so -o app`, command: "./app plain",
			printed: "20\n", said: "the solver gave unsat at solve 1", files: []string{"c solve 1 gave unsat|1 0|solve"}},
		"no descriptors": {command: `"$C/app" no-files`, status: 3, printed: "10\n", said: "could not write its log"},
		"a full log":     {command: `"$C/app" small-files`, status: 3, printed: "10\n", said: "lacks the later calls", files: []string{one}},
		"no environment": {command: `"$C/app" no-environment`, printed: "10\n", files: []string{one}},
		"questions": {command: `"$C/app" ask`, printed: "10\n", said: "does not allow at their place: 1", files: []string{one + " values 2 3 -2 0|c solve 2 gave unsat|" +
			"c the program then asked whether literals had failed that it had not assumed: [4]|solve assume -1 0"}},
		"an abort in a question":      {command: `"$C/app" abort`, status: 134, printed: "10\n", said: "the question that", files: []string{one + " values -1 0"}, replay: "1 failed"},
		"an abort in a late question": {command: `"$C/app" ask-late`, status: 134, printed: "10\n", said: "lacks the call that was running", files: []string{one}},
		"a terminated solve": {command: `"$C/app" terminate`, printed: "0 10\n", replay: "1 passed, 0 failed",
			files: []string{"c solve 1 gave no answer|1 0|solve assume 99 0 interrupt 5|c solve 2 gave sat|solve"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			inDir := prelude + "cd '" + dir + "'; "
			expectStatus(t, 0, inDir+cmp.Or(c.build, ":"))
			said := expectStatus(t, c.status, inDir+"satspec record --out calls -- "+c.command+" 2>&1 >printed")
			var files []string
			for line := range strings.Lines(recorded(t, filepath.Join(dir, "calls"))) {
				_, file, _ := strings.Cut(strings.TrimSpace(line), ": ")
				files = append(files, file)
			}
			if printed := expectStatus(t, 0, inDir+"cat printed"); printed != c.printed || !slices.Equal(files, c.files) || !strings.Contains(said, c.said) {
				t.Errorf("the program printed %q, the files are %q, and satspec said:\n%s", printed, files, said)
			}
			if c.replay == "" {
				return
			}
			if output := expectStatus(t, 0, inDir+`satspec run calls --timeout 20s --solver "ipasir:$C/first.so" || true`); !strings.Contains(output, c.replay) {
				t.Errorf("the replay gave:\n%s", output)
			}
		})
	}

	t.Run("a file that can't be written", func(t *testing.T) {
		t.Parallel()
		dir := t.TempDir()
		inDir := prelude + "cd '" + dir + "'; "
		if said := expectStatus(t, 2, inDir+`satspec record --out calls -- "$C/app" block`); !strings.Contains(said, "The calls are kept") {
			t.Errorf("satspec said:\n%s", said)
		}
		expectStatus(t, 0, inDir+`rmdir calls/.satspec-record-*/staged; satspec record --out calls -- "$C/app" encode`)
		if got := recorded(t, filepath.Join(dir, "calls")); got != "app-1.satspec: "+one+"\napp-2.satspec: "+both {
			t.Errorf("the next run left:\n%s", got)
		}
	})
}
