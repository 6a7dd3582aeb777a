#!/usr/bin/env bash
# Runs a command with BILOBA_CHROME set to the oldest Chrome that Biloba supports. That is the headless shell in
# the npm package @sparticuz/chromium, which is unpacked into the cache folder on first use.
set -euo pipefail
cd "$(dirname "$0")/.."

if [ "$(uname -sm)" != "Linux x86_64" ]; then
  echo "Skipping the oldest Chrome: @sparticuz/chromium has it only for Linux on x86-64."
  exit 0
fi
package=node_modules/@sparticuz/chromium
if ! command -v node >/dev/null || [ ! -d "$package" ]; then
  echo "The oldest Chrome needs Node and the npm packages: run scripts/setup.sh node" >&2
  exit 1
fi

tools=${XDG_CACHE_HOME:-$HOME/.cache}/biloba-tools
dir=$tools/chrome-$(node -p "require('./$package/package.json').version")
if [ ! -d "$dir" ]; then
  unpack() { node -e 'process.stdin.pipe(require("zlib").createBrotliDecompress()).pipe(process.stdout)' <"$package/bin/$1.br"; }
  mkdir -p "$tools"
  partial=$(mktemp -d "$dir.XXXXXX")
  trap 'rm -rf "$partial"' EXIT
  unpack chromium >"$partial/chrome-headless-shell"
  unpack swiftshader.tar | tar -x --no-same-owner -C "$partial"
  chmod 755 "$partial" "$partial/chrome-headless-shell"
  mv -T "$partial" "$dir" || [ -d "$dir" ] # Another run may have been first.
fi

export BILOBA_CHROME=$dir/chrome-headless-shell
"$BILOBA_CHROME" --version
"$@"
