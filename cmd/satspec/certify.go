package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/satspec/satspec/fixtures"
	"github.com/satspec/satspec/internal/replay"
)

func certifyCommand() *cobra.Command {
	var (
		flags setup
		file  fileFlags
		steps count
	)
	cmd := &cobra.Command{
		Use:   "certify FILE",
		Short: "Store the oracle's answers in an instruction file",
		Long: `Certify decides each formula with the oracle, and writes the answers into the
file as its expectations. "satspec run --oracle expected" then checks a solver
against those, with no search.`,
		Example: `  satspec certify bounds.satspec
  satspec certify race.xcnf -o race.satspec --oracle cadical --timeout 1h`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			opt, err := flags.options(cmd)
			if err != nil {
				return err
			} else if opt.Oracle == nil {
				return errors.New("certify needs an oracle that searches")
			}
			opt.SpareCores = make(chan struct{}, runtime.GOMAXPROCS(0)-1)
			var certified replay.Certified
			total := 0
			err = fixtures.StreamExpectations(cmd.Context(), args[0], file.output, file.options(cmd), func(source fixtures.Sequence) (fixtures.Steps, error) {
				sequence, err := replay.Scan(cmd.Context(), source)
				if err != nil {
					return nil, err
				}
				total = min(sequence.Len(), cmp.Or(int(steps), sequence.Len()))
				certified, err = sequence.Certify(cmd.Context(), total, &opt, warn(cmd))
				if err != nil && cmd.Context().Err() != nil {
					warn(cmd)("interrupted; the answers so far are kept")
					err = nil
				}
				return certified.Steps(context.WithoutCancel(cmd.Context())), err
			})
			line := fmt.Sprintf("certified %d of %d formulas", total-certified.Undecided, total)
			if certified.Cached > 0 {
				line += fmt.Sprintf(", %d of them from the cache", certified.Cached)
			}
			if err == nil {
				err = file.summarise(cmd, line)
			}
			if err == nil && certified.Undecided > 0 {
				return exitUnchecked
			}
			return err
		},
	}
	cmd.Flags().StringVarP(&file.output, "output", "o", "", "the `FILE` to write (default: the input, if that is an instruction file)")
	cmd.Flags().Var(&steps, "steps", "certify only the first N formulas; the rest stay as they are")
	flags.registerOracle(cmd.Flags(), "builtin", replay.DefaultTimeout)
	flags.registerCache(cmd.Flags())
	return cmd
}
