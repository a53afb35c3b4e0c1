package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/satspec/satspec/adapters"
	"github.com/satspec/satspec/internal/solver/driver"
)

const otherSolvers = `
Also:
  ipasir:LIBRARY    any .a or .so with the IPASIR interface
  worker:PROGRAM    a program that speaks the worker protocol, such as gini or your Go solver
  exec:COMMAND      any (Q)DIMACS command, run once for each formula
  exec-qbf:COMMAND  the same, given quantified files without a trial
  fresh:NAME        any solver, with a new instance for each formula`

func solversCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "solvers [NAME...]",
		Short:   "List the solvers that can run here, and how to get the rest",
		Example: "  satspec solvers\n  satspec solvers ipasir:build/libmine.a",
		RunE: func(cmd *cobra.Command, names []string) error {
			footer := ""
			if len(names) == 0 {
				names, footer = adapters.Names(), otherSolvers+"\n"
			}
			table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0) // keeps its first error for Flush
			_, _ = fmt.Fprintln(table, "NAME\tVERSION\tABILITIES")
			for _, name := range names {
				adapter, err := adapters.Lookup(name, adapters.Options{})
				if err != nil {
					return err
				}
				_, _ = fmt.Fprintf(table, "%s\t%s\n", name, describeSolver(driver.Describe(cmd.Context(), adapter)))
			}
			_, _ = fmt.Fprint(table, footer)
			return errors.Join(table.Flush(), cmd.Context().Err())
		},
	}
}

func describeSolver(a driver.Abilities, err error) string {
	if err != nil {
		cause, _, _ := strings.Cut(err.Error(), "\n")
		return "-\tnot available: " + cause
	}
	able := append([]string{"SAT"}, a.Names()...)
	quoted := fmt.Sprintf("%q", cmp.Or(a.Version, "-"))
	return quoted[1:len(quoted)-1] + "\t" + strings.Join(able, ", ")
}
