package textio

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/satspec/satspec/internal/testonly/testenv"
)

func TestShellReadsTheSameWords(t *testing.T) {
	words := []string{"plain", "", "a b", "it's", `"$HOME"`, "`id`", "a\nb", "*", "~", "=x", "#", `\`, "é;"}
	out, err := exec.Command(testenv.Command(t, "sh", "dash"), "-c", `printf '%s|' `+ShellJoin(words...)).Output()
	if got := strings.Split(strings.TrimSuffix(string(out), "|"), "|"); err != nil || !slices.Equal(got, words) {
		t.Errorf("got %q, %v", got, err)
	}
}
