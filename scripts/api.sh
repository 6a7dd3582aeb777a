#!/usr/bin/env bash
# Fails if a public package has changed incompatibly since its file in api/ was recorded.
# With "record" it then records the present API, so that what was added is kept too.
set -euo pipefail
cd "$(dirname "$0")/.."

version=v0.0.0-20261121134650-e1094eeca1b5
tools=${XDG_CACHE_HOME:-$HOME/.cache}/biloba-tools
go version -m "$tools/apidiff" 2>/dev/null | grep -qF "$version" || GOBIN=$tools go install "golang.org/x/exp/cmd/apidiff@$version"

GOFLAGS="$(go env GOFLAGS) -trimpath" # The record holds file names.
export GOFLAGS

# compare PACKAGE RECORD
compare() {
  local package=$1 record=$2 breaks additions=''
  if [ -f "$record" ]; then
    breaks=$("$tools/apidiff" -incompatible "$record" "$package")
    if [ -n "$breaks" ]; then
      printf 'These changes to %s would break programs that use Biloba:\n%s\n' "$package" "$breaks" >&2
      exit 1
    fi
    additions=$("$tools/apidiff" "$record" "$package")
  else
    additions="The package $package is new."
  fi
  if [ "$mode" = record ]; then
    "$tools/apidiff" -w "$record" "$package"
  elif [ -n "$additions" ]; then
    printf '%s\nEach exported name is permanent. If these are meant, run: scripts/api.sh record\n' "$additions" >&2
    exit 1
  fi
}

mode=${1:-}
compare . api/biloba.export
compare ./openapi api/openapi.export
echo "The API is as recorded."
