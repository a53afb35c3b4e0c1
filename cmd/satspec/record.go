package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/satspec/satspec/internal/files/textio"
	"github.com/satspec/satspec/internal/solver/process"
	"github.com/satspec/satspec/internal/solver/recorder"
	"github.com/satspec/satspec/internal/solver/recorder/calllog"
	"github.com/spf13/cobra"
)

func recordCommand() *cobra.Command {
	var (
		out       string
		linkFlags bool
	)
	cmd := &cobra.Command{
		Use:   "record --out DIR -- PROGRAM [ARGS...]",
		Short: "Run a program, and write down what it asks of its IPASIR solver or CaDiCaL",
		Long: `Record runs a program, and writes an instruction file for each solver instance
that it or a child process makes. The program's input, output and exit status pass
through. If it crashes or is killed, its files end with the solve that was running.
If calls may be missing, record says so, and exits with 3 where the program gave 0.

A shared IPASIR library needs nothing more. For a static one, and for CaDiCaL's
own C or C++ API, put the output of --link-flags on the link line before the
library. A Go program calls record.Wrap.`,
		Example: `  satspec record --out calls -- ./planner problem.pddl
  c++ planner.o $(satspec record --link-flags) libsolver.a -o planner`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if linkFlags && len(args) == 0 {
				flags, err := recorder.LinkFlags()
				if err == nil {
					say(cmd, "%s", flags)
				}
				return err
			}
			if linkFlags || out == "" || len(args) == 0 {
				return fmt.Errorf("want %s, or --link-flags alone", cmd.UseLine())
			}
			return recordRun(cmd, out, exec.Command(args[0], args[1:]...))
		},
		DisableFlagsInUseLine: true,
	}
	cmd.Flags().SetInterspersed(false)
	cmd.Flags().StringVarP(&out, "out", "o", "", "the `DIR` for the files; those in it stay")
	cmd.Flags().BoolVar(&linkFlags, "link-flags", false, "print the flags that link the recorder to a static library")
	return cmd
}

// logsPrefix starts the name of a run's hidden folder, which goes on with its process's id.
const logsPrefix = ".satspec-record-"

func recordRun(cmd *cobra.Command, out string, program *exec.Cmd) error {
	if program.Err != nil {
		return program.Err
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return fmt.Errorf("cannot write %w", textio.Describe(out, err))
	}
	if err := recoverLogs(cmd, out); err != nil {
		return err
	}
	logs, err := os.MkdirTemp(out, fmt.Sprintf("%s%d-", logsPrefix, os.Getpid()))
	if err != nil {
		return fmt.Errorf("cannot write %w", textio.Describe(out, err))
	}
	if err := calllog.CreateGaps(logs); err != nil {
		return errors.Join(fmt.Errorf("cannot write %w", textio.Describe(out, err)), os.RemoveAll(logs))
	}
	absolute, _ := filepath.Abs(logs)
	preload, done, noPreload := recorder.Preload() // a Go program needs none
	defer done()
	program.Env = slices.Concat(os.Environ(), preload, []string{calllog.Variable + "=" + absolute})
	status, signalled, err := recorder.Run(program)
	if err != nil {
		return errors.Join(err, os.RemoveAll(logs))
	}
	r := recording{cmd: cmd, out: out}
	r.readGaps(logs)
	if err := r.convert(logs); err != nil {
		return err
	}
	if signalled {
		r.notef("the program was ended by a signal: %v", syscall.Signal(status-128))
	}
	if r.files+r.idle > 0 {
		if err := recorder.Unlinked(program.Path); err != nil {
			r.incompletef("the recording may be incomplete: %v", err)
		}
	}
	switch {
	case r.files > 0:
		r.notef("recorded %s", &r)
	case r.incomplete:
		r.notef("nothing was recorded")
	case r.idle > 0:
		r.notef("nothing was recorded: the program made a solver, but never asked it to solve")
	case noPreload != nil:
		r.incompletef("nothing was recorded: %v", noPreload)
	default:
		why, sure := recorder.WhyNothing(program.Path)
		r.incomplete = !sure
		r.notef("nothing was recorded: %s", why)
	}
	if status == 0 && r.incomplete {
		return exitUnchecked
	} else if status != 0 {
		return exitStatus(status)
	}
	return nil
}

// recoverLogs converts what is left of runs in which satspec itself was killed, or could not
// write its files.
func recoverLogs(cmd *cobra.Command, out string) error {
	entries, err := os.ReadDir(out)
	for _, entry := range entries {
		var pid int
		if _, scanErr := fmt.Sscanf(entry.Name(), logsPrefix+"%d-", &pid); scanErr != nil || process.Exists(pid) {
			continue
		}
		r, logs := recording{cmd: cmd, out: out}, filepath.Join(out, entry.Name())
		if _, err := os.Stat(calllog.GapsFile(logs)); err == nil { // an earlier release made none
			r.readGaps(logs)
		}
		if err := r.convert(logs); err != nil {
			warn(cmd)(err.Error())
		} else if r.files > 0 {
			r.notef("recovered from an earlier run: %s", &r)
		}
	}
	return err
}
