# Finds out early when a release of Ginkgo, Gomega, chromedp or cdproto breaks Biloba.
name: Latest dependencies

on:
  schedule:
    - cron: "17 5 * * 1" # Mondays
  workflow_dispatch:

permissions:
  contents: read

jobs:
  latest:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    # Debian, because it packages the headless shell. --init reaps Chrome's helper processes.
    container:
      image: golang:1.26-bookworm
      options: --init --shm-size=1g
    env:
      GOTOOLCHAIN: auto # A new release may need a newer Go than the image has.
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: make latest GINKGO_FLAGS=--no-color
