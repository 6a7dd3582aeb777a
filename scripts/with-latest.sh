#!/usr/bin/env bash
# Runs a command in a copy of the working tree whose go.mod has the newest Ginkgo, Gomega, chromedp and cdproto.
# With a copy, the suites and modules that specs build get those versions too, and the checkout stays as it is.
# If the command fails, the copy is kept, with the screenshots and traces of the failed specs.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
if [ $# -eq 0 ]; then
  echo "usage: $0 COMMAND [ARGUMENT...]" >&2
  exit 2
fi
modules=(github.com/onsi/ginkgo/v2 github.com/onsi/gomega github.com/chromedp/chromedp github.com/chromedp/cdproto)

copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
"$root/scripts/copy-tree.sh" "$copy"
cd "$copy"
[ -e node_modules ] || [ ! -d "$root/node_modules" ] || ln -s "$root/node_modules" node_modules

export GOWORK=off
go get "${modules[@]/%/@latest}"
go mod tidy
go mod tidy -C frameworks # It takes the new versions from the module above it.
echo "Running with:"
go list -m "${modules[@]}"

"$@" || {
  status=$?
  trap - EXIT
  echo "The copy with these versions is kept in $copy" >&2
  exit $status
}
