#!/usr/bin/env bash
# Follows both install routes of README.md from a scratch module, and runs the README's spec.
# The commands and the spec are read from the README: each is the block after a <!-- name --> line.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

block() {
  awk -v mark="<!-- $1 -->" '
    $0 == mark { found = 1; next }
    found && /^```/ { if (inside) exit; inside = 1; next }
    inside { print; lines++ }
    END { if (!lines) { print "README.md has no block after " mark > "/dev/stderr"; exit 1 } }
  ' "$root/README.md"
}

# The URL is a local repository that holds the working tree, and a file that no other copy has.
export BILOBA_URL=file://$scratch/origin
mkdir "$scratch/origin"
"$root/scripts/copy-tree.sh" "$scratch/origin"
echo "$scratch" >"$scratch/origin/origin.txt"

# Leave the user's git settings alone, and let git reach nothing but local paths.
export GIT_CONFIG_GLOBAL=$scratch/gitconfig GOWORK=off
git config --global protocol.allow never
git config --global protocol.file.allow always
git -C "$scratch/origin" init -q -b main
git -C "$scratch/origin" add .
git -C "$scratch/origin" -c user.name=install-check -c user.email=install-check@localhost commit -q -m Snapshot

for route in checkout git-url; do
  echo "Install route: $route"
  mkdir -p "$scratch/$route/app"
  cd "$scratch/$route/app"
  go mod init example.com/app
  block spec >browser_test.go
  { block "install: $route"; block run; } >../steps.sh
  bash -euo pipefail ../steps.sh
  cmp "$scratch/origin/origin.txt" "$(go list -m -f '{{.Dir}}' github.com/onsi/biloba)/origin.txt"
  go test -count=1 . -ginkgo.fail-on-empty

  # The README's first screen, from an empty module.
  mkdir -p "$scratch/$route-first/app"
  cd "$scratch/$route-first/app"
  go mod init example.com/app
  { block "install: $route"; block "first suite"; } >../steps.sh
  bash -euo pipefail ../steps.sh
done
echo "Both install routes yield this code."
