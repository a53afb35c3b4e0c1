package replay

import (
	"context"
	"os"
	"os/exec"
	"strings"
	"time"
)

// commitVariables are those of GitHub, GitLab, Jenkins, Buildkite, CircleCI, Azure,
// Bitbucket, Travis, Drone and Cirrus.
var commitVariables = strings.Fields(`GITHUB_SHA CI_COMMIT_SHA GIT_COMMIT BUILDKITE_COMMIT CIRCLE_SHA1 BUILD_SOURCEVERSION
	BITBUCKET_COMMIT TRAVIS_COMMIT DRONE_COMMIT_SHA CIRRUS_CHANGE_IN_REPO`)

// Commit returns the commit that a CI service or git says is being tested, or "".
func Commit(ctx context.Context) string {
	for _, name := range commitVariables {
		if commit := strings.TrimSpace(os.Getenv(name)); commit != "" && commit != "HEAD" { // as Buildkite may have it
			return commit
		}
	}
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	commit, _ := exec.CommandContext(ctx, "git", "rev-parse", "--verify", "--quiet", "HEAD").Output() // then there is none
	return strings.TrimSpace(string(commit))
}
