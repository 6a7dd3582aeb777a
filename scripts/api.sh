#!/usr/bin/env bash
# Fails if package biloba has changed incompatibly since api/biloba.export was recorded.
# With "record" it then records the present API, so that what was added is kept too.
set -euo pipefail
cd "$(dirname "$0")/.."

version=v0.0.0-20261121134650-e1094eeca1b5
tools=${XDG_CACHE_HOME:-$HOME/.cache}/biloba-tools
go version -m "$tools/apidiff" 2>/dev/null | grep -qF "$version" || GOBIN=$tools go install "golang.org/x/exp/cmd/apidiff@$version"

GOFLAGS="$(go env GOFLAGS) -trimpath" # The record holds file names.
export GOFLAGS
record=api/biloba.export

breaks=$("$tools/apidiff" -incompatible "$record" .)
if [ -n "$breaks" ]; then
  printf 'These changes would break programs that use Biloba:\n%s\n' "$breaks" >&2
  exit 1
fi
if [ "${1:-}" = record ]; then
  "$tools/apidiff" -w "$record" .
elif additions=$("$tools/apidiff" "$record" .) && [ -n "$additions" ]; then
  printf '%s\nEach exported name is permanent. If these are meant, run: scripts/api.sh record\n' "$additions" >&2
  exit 1
fi
echo "The API is as recorded."
