//go:build linux

package suite_test

import (
	"os"
	"os/exec"
	"testing"

	"github.com/satspec/satspec"
	"github.com/satspec/satspec/adapters/builtin"
	"github.com/satspec/satspec/internal/testonly/testenv"
	"github.com/satspec/satspec/suite"
)

// The benchmark runs this test in a process of its own, on other files.
func TestBuiltinUnderGinkgo(t *testing.T) {
	config := suite.Config{Solvers: []satspec.Adapter{builtin.Adapter()}, Files: []string{"builtin/paper-example"}}
	if path := os.Getenv("SATSPEC_TEST_FILE"); path != "" {
		config.Files, config.JUnit = []string{path}, path+".xml"
	}
	suite.Run(t, config)
}

func BenchmarkRatioTenfoldUnderGinkgo(b *testing.B) {
	testenv.ReportGrowth(b, func(scale int) func() *exec.Cmd {
		path := testenv.SmallQueries(b, 10_000*scale)
		return func() *exec.Cmd {
			cmd := exec.Command(os.Args[0], "-test.run", "TestBuiltinUnderGinkgo")
			cmd.Env = append(cmd.Environ(), "SATSPEC_TEST_FILE="+path)
			return cmd
		}
	})
}
