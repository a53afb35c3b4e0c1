package record_test

import (
	"testing"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/adapters/record"
	"github.com/satspec/satspec/internal/solver/call"
	"github.com/satspec/satspec/internal/solver/driver"
	"github.com/satspec/satspec/internal/solver/recorder/calllog"
	"github.com/satspec/satspec/internal/testonly/faulty"
)

func TestARecordedSolverKeepsItsAbilities(t *testing.T) {
	t.Setenv(calllog.Variable, t.TempDir())
	for _, name := range faulty.Names() {
		adapter, _ := faulty.Named(name)
		want, _ := driver.Describe(t.Context(), adapter)
		got, err := driver.Describe(t.Context(), satspec.Adapter{New: func() (satspec.Solver, error) {
			solver, err := adapter.New()
			return record.Wrap(solver), err
		}})
		const kept = call.Models | call.Cores | call.Frames | call.Prefixes | call.Learning
		if err != nil || (got.Ability^want.Ability)&kept != 0 || len(got.Options) != len(want.Options) {
			t.Errorf("%s: got %v, want %v; %v", adapter.Name, got.Names(), want.Names(), err)
		}
	}
}
