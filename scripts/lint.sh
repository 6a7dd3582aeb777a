#!/usr/bin/env bash
# Runs every linter on every Go module and all JavaScript, and fails if any of them does.
set -euo pipefail
cd "$(dirname "$0")/.."

version=2.15.0
tools=${XDG_CACHE_HOME:-$HOME/.cache}/biloba-tools
if [ "$("$tools/golangci-lint" version --short 2>/dev/null)" != "$version" ]; then
  echo "Building golangci-lint $version in $tools"
  GOBIN=$tools go install "github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$version"
fi

status=0
check() {
  echo "+ $*"
  "$@" || status=1
}

root=$PWD
while IFS= read -r mod; do
  cd "$root/$(dirname "$mod")"
  echo "In $(go list -m):"
  # ./... leaves out testdata, which holds the suites that specs run as child processes.
  packages=(./...)
  while IFS= read -r dir; do
    packages+=("$dir")
  done < <(find . -name node_modules -prune -o -path '*/testdata/*.go' -exec dirname {} \; | sort -u |
    while IFS= read -r dir; do [ "$(cd "$dir" && go env GOMOD)" != "$(go env GOMOD)" ] || echo "$dir"; done)
  # nomsgpack leaves out the part of Gin that is slowest to compile.
  check go vet -tags childsuite,pool,races,soak,nomsgpack "${packages[@]}"
  check "$tools/golangci-lint" run --config "$root/.golangci.yml" --build-tags nomsgpack "${packages[@]}"
done < <(find . \( -name node_modules -o -name testdata -o -name .git \) -prune -o -name go.mod -print)
cd "$root"

check go run ./cmd/biloba vet ./examples/...

if command -v npm >/dev/null 2>&1; then
  scripts/setup.sh npm
  check npm run --silent lint
  check npm run --silent typecheck
else
  echo "Linting the JavaScript needs Node and npm." >&2
  status=1
fi
exit $status
