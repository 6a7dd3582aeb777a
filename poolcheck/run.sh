#!/usr/bin/env bash
# Runs this folder's tests against browserless, on loopback, with the installed Chromium.
# Its arguments go to go test.
set -euo pipefail
cd "$(dirname "$0")"

die() { echo "$*" >&2; exit 1; }

command -v node >/dev/null || die "browserless needs Node 24 or later, and there is no node on the PATH."
version=$(node -p process.versions.node)
[ "${version%%.*}" -ge 24 ] || die "browserless needs Node 24 or later, and the node on the PATH is $version."
[ "$(uname)" = Linux ] || die "The pool check runs on Linux only."
chromium=$(command -v "${BILOBA_CHROME:-chromium}") || die "There is no ${BILOBA_CHROME:-chromium}. Install Chromium, or set BILOBA_CHROME to a full browser."

# The packages stay out of the tree. Without their install scripts, none downloads a browser.
home=${XDG_CACHE_HOME:-$HOME/.cache}/biloba-tools/poolcheck
if ! cmp -s package-lock.json "$home/installed-lock"; then
  mkdir -p "$home"
  cp package.json package-lock.json "$home"
  (cd "$home" && npm ci --ignore-scripts --no-audit --no-fund)
  cp package-lock.json "$home/installed-lock"
fi
browserless=$home/node_modules/@browserless.io/browserless

work=$(mktemp -d)
pool=
trap '[ -z "$pool" ] || { kill "$pool" && wait "$pool"; } || true; rm -rf "$work"' EXIT

# browserless starts the Chromium that Playwright would have downloaded. This one can resolve no other host.
export PLAYWRIGHT_BROWSERS_PATH=$work/browsers
expected=$(cd "$browserless" && node -p 'require("playwright-core").chromium.executablePath()')
mkdir -p "$(dirname "$expected")" "$work/routes"
printf '#!/usr/bin/env bash\nexec %q --host-resolver-rules="MAP * ~NOTFOUND, EXCLUDE 127.0.0.1" "$@"\n' "$chromium" >"$expected"
chmod +x "$expected"
# It refuses to start with the routes of a browser that is not installed.
ln -s "$browserless/build/routes/chromium" "$work/routes"

port=$(node -e 'const s = require("net").createServer().listen(0, "127.0.0.1", () => { console.log(String(s.address().port)); s.close() })')
token=$(node -p 'crypto.randomUUID()')
(cd "$browserless" && exec env -i PATH="$PATH" HOME="$work" TMPDIR="$work" PLAYWRIGHT_BROWSERS_PATH="$PLAYWRIGHT_BROWSERS_PATH" \
  ROUTES="$work/routes" HOST=127.0.0.1 PORT="$port" TOKEN="$token" CONCURRENT=2 node build/index.js) >"$work/log" 2>&1 &
pool=$!
until (: <"/dev/tcp/127.0.0.1/$port") 2>/dev/null; do
  kill -0 "$pool" 2>/dev/null || die "browserless did not start: $(cat "$work/log")"
  sleep 0.2
done

url="ws://127.0.0.1:$port?token=$token"
status=0
BILOBA_CHROME_URL=$url go test -tags=pool -count=1 -skip='Popups|Seats' "$@" . || status=1
# With long sessions, no seat is freed by the pool's limit.
BILOBA_CHROME_URL="$url&timeout=600000" go test -tags=pool -count=1 -parallel=3 -skip=SessionLimit "$@" . || status=1
exit $status
