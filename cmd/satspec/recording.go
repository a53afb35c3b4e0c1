package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"

	"github.com/spf13/cobra"

	"github.com/satspec/satspec/fixtures"
	"github.com/satspec/satspec/internal/files/textio"
	"github.com/satspec/satspec/internal/solver/recorder"
	"github.com/satspec/satspec/internal/solver/recorder/calllog"
)

// recording turns the logs of one run into instruction files.
type recording struct {
	cmd *cobra.Command
	out string

	files, solves int
	idle          int            // instances without a solve
	unsolved      int            // clauses after an instance's last solve
	numbers       map[string]int // the last one given, by program
}

// notef prints beside the program's own output.
func (r *recording) notef(format string, args ...any) {
	r.cmd.PrintErrln("satspec:", visible(fmt.Sprintf(format, args...)))
}

func (r *recording) String() string {
	line := fmt.Sprintf("%s: files: %d, solves: %d", r.out, r.files, r.solves)
	if r.idle > 0 {
		line += fmt.Sprint("; left out: solvers that never solved: ", r.idle)
	}
	if r.unsolved > 0 {
		line += fmt.Sprint("; left out: clauses after a solver's last solve: ", r.unsolved)
	}
	return line
}

// convert removes each log that it has converted.
func (r *recording) convert(folder string) error {
	logs, err := recorder.Logs(folder)
	for _, log := range logs {
		if failed := r.convertLog(log); failed != nil {
			err = errors.Join(err, fmt.Errorf("a solver of %s: %w", log.Program, failed))
		} else {
			err = errors.Join(err, os.Remove(log.Path))
		}
	}
	return err
}

func (r *recording) convertLog(log recorder.Log) error {
	file, err := os.Open(log.Path)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // only read
	calls, staged := calllog.NewReader(file), filepath.Join(filepath.Dir(log.Path), "staged")
	if err := fixtures.WriteFile(staged, fixtures.Satspec, calls.Steps); calls.Solves == 0 {
		r.idle++
		return nil
	} else if err != nil {
		return err
	}
	path, err := r.publish(staged, log.Program)
	if err != nil {
		return err
	}
	r.files, r.solves, r.unsolved = r.files+1, r.solves+calls.Solves, r.unsolved+calls.Unsolved
	shrink := textio.ShellJoin("satspec", "shrink", textio.AsOperand(path), "-o", "small.satspec") + " --solver ipasir:LIBRARY"
	switch {
	case log.Lost:
		r.notef("%s lacks the later calls, which could not be written", path)
	case log.Running:
		r.notef("%s may lack later calls: its process is still running", path)
	case calls.Unanswered:
		r.notef("%s ends with the solve that was running. If the solver is at fault: %s", path, shrink)
	case calls.InEdit:
		r.notef("%s ends with the call that was running, and a solve. If the solver is at fault: %s", path, shrink)
	}
	if calls.Illegal > 0 {
		r.notef("%s leaves out calls with no legal literal, and clauses that were open at a solve count later: %d in all", path, calls.Illegal)
	}
	return nil
}

var oddInNames = regexp.MustCompile(`[^\pL\pN_.+-]+|^[-.]+`)

// publish gives a file the program's first free number. A link never replaces a file,
// not even that of a run side by side.
func (r *recording) publish(staged, program string) (string, error) {
	name := cmp.Or(oddInNames.ReplaceAllString(program, "_"), "solver")
	if r.numbers == nil {
		r.numbers = map[string]int{}
	}
	for {
		r.numbers[name]++
		path := filepath.Join(r.out, fmt.Sprintf("%s-%d.satspec", name, r.numbers[name]))
		switch err := os.Link(staged, path); {
		case err == nil:
			return path, os.Remove(staged)
		case !errors.Is(err, fs.ErrExist): // some file systems have no links
			if _, err := os.Lstat(path); err != nil {
				return path, os.Rename(staged, path)
			}
		}
	}
}
