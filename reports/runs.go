package reports

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
)

// ReadRuns reads the result files of many runs, and returns those in the order of their
// start. It merges the shards of each run. One without a label gets its file's path.
func ReadRuns(ctx context.Context, paths ...string) ([]Report, error) {
	if len(paths) == 0 {
		return nil, errors.New("no result file given")
	}
	files, err := inParallel(paths, func(path string) ([]*part, error) { return readParts(ctx, path) })
	if err != nil {
		return nil, err
	}
	parts := slices.Concat(files...)
	slices.SortStableFunc(parts, func(a, b *part) int { return a.Started.Compare(b.Started) })
	return inParallel(groupShards(parts), func(shards []*part) (Report, error) {
		first := *shards[0]
		run, err := merge(shards)
		run.Label, run.Started = cmp.Or(first.Label, first.path), first.Started
		for _, shard := range shards {
			shard.Results = nil // there may be gigabytes
		}
		return run, err
	})
}

// groupShards gives a shard to the newest run that it could be of, unless that one has it already.
func groupShards(parts []*part) (runs [][]*part) {
	for _, p := range parts {
		at := len(runs) - 1
		for at >= 0 && p.Shards > 0 && (runs[at][0].Label != p.Label || !runs[at][0].splitsLike(p.Header)) {
			at--
		}
		if at < 0 || p.Shards == 0 || slices.ContainsFunc(runs[at], func(q *part) bool { return q.Shard == p.Shard }) {
			at, runs = len(runs), append(runs, nil)
		}
		runs[at] = append(runs[at], p)
	}
	return runs
}

// inParallel returns the error of the first input that has one.
func inParallel[In, Out any](inputs []In, work func(In) (Out, error)) ([]Out, error) {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	outputs, errs := make([]Out, len(inputs)), make([]error, len(inputs))
	for i, input := range inputs {
		group.Go(func() error {
			outputs[i], errs[i] = work(input)
			return nil
		})
	}
	_ = group.Wait() // they are in errs
	return outputs, cmp.Or(errs...)
}
