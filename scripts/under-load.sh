#!/usr/bin/env bash
# Runs a command while one busy loop for each core competes with it.
set -u
loops=()
trap 'kill "${loops[@]}"' EXIT
for _ in $(seq "$(getconf _NPROCESSORS_ONLN)"); do
  (while kill -0 $$ 2>/dev/null; do :; done) &
  loops+=($!)
done
"$@"
