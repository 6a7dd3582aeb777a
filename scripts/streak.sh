#!/usr/bin/env bash
# Runs all tests $1 times, and stops at the first run that fails. Further arguments go to Ginkgo.
# The suites are compiled once: Ginkgo's --repeat would link them again for each run.
set -euo pipefail
cd "$(dirname "$0")/.."
runs=$1
shift

bin=$(mktemp -d)
suites=()
trap 'rm -rf "$bin" "${suites[@]}"' EXIT
go build -o "$bin/ginkgo" github.com/onsi/ginkgo/v2/ginkgo

# Ginkgo runs a compiled suite in the directory where it lies.
while read -r dir; do
  suites+=("$dir/streak.test")
  go test -c -o "$dir/streak.test" "$dir"
done < <(go list -f '{{if or .TestGoFiles .XTestGoFiles}}{{.Dir}}{{end}}' ./... | grep -v /node_modules/)

for run in $(seq "$runs"); do
  echo "=== run $run of $runs"
  "$bin/ginkgo" --procs=4 --randomize-all --randomize-suites --keep-going --fail-on-pending --timeout=30m "$@" "${suites[@]}"
done
echo "=== $runs runs in a row passed"
