//go:build linux

package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/satspec/satspec/internal/testonly/testenv"
)

// inRepository enters a checkout with one commit, outside any CI service. Its origin is ../origin.
func inRepository(t *testing.T) {
	testenv.Command(t, "git", "git")
	inFolderWith(t, nil)
	for _, entry := range os.Environ() {
		if name, _, _ := strings.Cut(entry, "="); regexp.MustCompile(`^GIT_|SHA|COMMIT|SOURCEVERSION|^CIRRUS`).MatchString(name) {
			t.Setenv(name, "")
			_ = os.Unsetenv(name)
		}
	}
	t.Setenv("GIT_CONFIG_GLOBAL", os.DevNull)
	expectStatus(t, 0, `set -e; git init -q --bare -b main origin; git clone -q origin work; cd work; echo x > source; git add source
		git -c user.name=t -c user.email=t@localhost commit -qm first; git push -q origin HEAD:main`)
	t.Chdir("work")
}

func TestLabels(t *testing.T) {
	inRepository(t)
	const run = "satspec run builtin/frames --json out.jsonl"
	for line, want := range map[string]string{
		run:                        strings.TrimSpace(expectStatus(t, 0, "git rev-parse HEAD")),
		"CI_COMMIT_SHA=abc " + run: "abc",
		"GITHUB_SHA=abc " + run + " --label '<v 2>'": "<v 2>",
		"GIT_DIR=nowhere " + run:                     "",
	} {
		if expectStatus(t, 0, line); readReport(t).Label != want {
			t.Errorf("%s: got %q, want %q", line, readReport(t).Label, want)
		}
	}
}

func TestDashboardRecipe(t *testing.T) {
	script, _ := filepath.Abs("../../docs/examples/dashboard.sh")
	inRepository(t)
	t.Setenv("SCRIPT", script)
	output := expectStatus(t, 0, `set -e; cd ..
		job() {
			git clone -q --depth 1 "file://$PWD/origin" job$1
			(cd job$1; satspec run builtin/leaking-assumptions --solver mine=$2 --label commit-$1 --json 'a run.jsonl' >/dev/null || true)
		}
		publish() { (cd job$1; sh "$SCRIPT" 'a run.jsonl'; test "$(git status --porcelain) $(git worktree list | wc -l)" = '?? "a run.jsonl" 1'); }
		for n in 1 2 3; do job $n builtin; publish $n; done
		for n in 4 5 6; do job $n gophersat; done
		publish 4 & first=$!; publish 6; wait $first; publish 5; publish 5
		echo '{' > job5/bad; if (cd job5; sh "$SCRIPT" bad); then exit 1; fi
		git -C origin ls-tree -r --name-only satspec-results | sed 's,/.*,,' | tr '\n' ' '
		git -C origin show satspec-results:index.html | grep -o 'failure since commit-.'`)
	if !strings.Contains(output, "index.html"+strings.Repeat(" runs", 6)+" failure since commit-4") {
		t.Error(output)
	}
}
