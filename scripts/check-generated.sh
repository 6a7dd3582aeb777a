#!/usr/bin/env bash
# Fails if the committed JavaScript bundles are not what their sources give. It bundles in memory,
# so it changes no file and does not look at git.
set -euo pipefail
cd "$(dirname "$0")/.."

go run -C internal/pagescript/bundler . -check
