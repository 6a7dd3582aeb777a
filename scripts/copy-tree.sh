#!/usr/bin/env bash
# Copies the working tree, with its uncommitted changes but without what git ignores, into the folder $1.
set -euo pipefail
(cd "$(dirname "$0")/.." && git ls-files -z --cached --others --exclude-standard |
  while IFS= read -r -d '' file; do [ ! -e "$file" ] || printf '%s\0' "$file"; done |
  tar --null -T - -cf -) | tar -xf - -C "$1"
