#!/usr/bin/env bash
# Installs what a make target needs, and does nothing when it is already there.
#
#   browser  the headless shell
#   test     also full Chromium, a virtual display with xdotool, a C compiler (for -race), Java (for Allure), lcov
#            and the npm packages
#   npm      the npm packages, if Node is installed
#   node     Node itself, then the npm packages
#
# System packages are installed on Debian only. Elsewhere Biloba finds or downloads a browser.
set -euo pipefail
cd "$(dirname "$0")/.."

has() { command -v "$1" >/dev/null 2>&1; }

on_debian() { grep -qsx 'ID=debian' /etc/os-release; }

# need COMMAND:PACKAGE... installs the package of each missing command.
need() {
  on_debian || return 0
  local pair missing=() root=(env)
  for pair in "$@"; do
    has "${pair%%:*}" || missing+=("${pair##*:}")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  if [ "$(id -u)" -ne 0 ]; then
    if ! has sudo; then
      echo "Cannot install packages without sudo. As root, run: apt-get install ${missing[*]}" >&2
      return 0
    fi
    root=(sudo env)
  fi
  echo "Installing ${missing[*]}"
  "${root[@]}" apt-get update -qq
  "${root[@]}" DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends \
    -o DPkg::Lock::Timeout=300 "${missing[@]}" >/dev/null
}

npm_packages() {
  if ! has node || ! has npm; then
    echo "Node or npm is missing, so the specs of npm widgets will skip." >&2
    return 0
  fi
  cmp -s package-lock.json node_modules/.installed-lock && return 0
  npm ci --ignore-scripts --no-audit --no-fund
  cp package-lock.json node_modules/.installed-lock
}

shell=chromium-headless-shell:chromium-headless-shell
case "${1:-}" in
  browser)
    [ -n "${BILOBA_CHROME:-}" ] || need "$shell"
    ;;
  test)
    need "$shell" chromium:chromium Xvfb:xvfb xauth:xauth xdotool:xdotool gcc:build-essential java:default-jre-headless genhtml:lcov
    npm_packages
    ;;
  npm)
    npm_packages
    ;;
  node)
    need make:make git:git node:nodejs npm:npm
    npm_packages
    ;;
  *)
    echo "usage: $0 browser|test|npm|node" >&2
    exit 2
    ;;
esac
