#!/bin/sh
# Usage, in a git checkout: dashboard.sh RESULTS.jsonl [BRANCH]
# Adds a run to a branch of origin that holds only results, and renews its index.html.
set -eu
results=$1 branch=${2:-satspec-results}
folder=$(mktemp -d)
trap 'rm -rf "$folder"; git worktree prune' EXIT
there() { git -C "$folder" "$@"; }
commit() { there -c user.name=satspec -c user.email=satspec@localhost commit-tree -m "Add a run" "$@" "$(there write-tree)"; }

# By its content, a run that is added again replaces itself.
name=runs/$(git hash-object -- "$results").jsonl.gz
git worktree add --quiet --no-checkout --detach "$folder"

# A push fails if another job was quicker. Then its run is taken in too.
for _ in 1 2 3 4 5; do
  found=$(git ls-remote origin "refs/heads/$branch")
  if [ -n "$found" ]; then
    git fetch --quiet origin "refs/heads/$branch"
    there reset --quiet --hard "$(git rev-parse FETCH_HEAD)"
  fi
  mkdir -p "$folder/runs"
  gzip -n <"$results" >"$folder/$name"
  (cd "$folder" && satspec history runs/*.jsonl.gz --html index.html)
  there add --force runs index.html
  made=$(commit ${found:+-p HEAD})
  if git push --quiet origin "$made:refs/heads/$branch"; then exit; fi
  sleep 1
done
exit 1
