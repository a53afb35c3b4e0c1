package main

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/satspec/satspec/reports"
)

func compareCommand() *cobra.Command {
	var (
		files merged
		opt   reports.CompareOptions
	)
	cmd := &cobra.Command{
		Use:   "compare OLD NEW",
		Short: "Fail on changed answers, new time-outs and slowdowns",
		Long: `Compare holds one result file against an older one, formula by formula. A
slowdown must pass both the threshold and the floor. Of several rounds, the
fastest counts, so bench --repeat is the remedy for a noisy machine.

Exit status: 1 for a regression or a fault; 3 if NEW leaves out formulas that OLD
solved, or nothing could be compared.`,
		Example: `  satspec bench problems/ --solver cadical --repeat 3 --json new.jsonl
  satspec compare main.jsonl new.jsonl --junit regressions.xml
  satspec compare minisat.jsonl mine.jsonl --pair-solvers --threshold 0.2 --floor 1s`,
		Args: cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, paths []string) error {
			if !(opt.Threshold > 0) || opt.Floor <= 0 {
				return errors.New("--threshold and --floor must be above 0")
			}
			if err := files.check(paths); err != nil {
				return err
			}
			old, err := reports.ReadContext(cmd.Context(), paths[0])
			if err != nil {
				return err
			}
			now, err := reports.ReadContext(cmd.Context(), paths[1])
			if err != nil {
				return err
			}
			c := reports.Compare(old, now, opt)
			return files.finish(cmd, c.Report, func(w io.Writer, _ reports.Report) error { return reports.WriteComparison(w, c) })
		},
	}
	files.register(cmd.Flags())
	cmd.Flags().Float64Var(&opt.Threshold, "threshold", reports.DefaultThreshold, "allow a formula this `FRACTION` more time")
	cmd.Flags().DurationVar(&opt.Floor, "floor", reports.DefaultFloor, "allow a formula this `DURATION` more time")
	cmd.Flags().BoolVar(&opt.PairSolvers, "pair-solvers", false, "match solvers by their order, not by their names")
	return cmd
}
