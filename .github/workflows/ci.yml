name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    # Debian, because it packages the headless shell. --init reaps Chrome's helper processes.
    container:
      image: golang:1.26-bookworm
      options: --init --shm-size=1g
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: actions/cache@v4
        with:
          path: |
            /go/pkg/mod
            ~/.cache/go-build
            ~/.cache/biloba-tools
          key: go-${{ hashFiles('**/go.sum', 'scripts/lint.sh') }}
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: bash .ci/run

  # These jobs have not been run yet. They use the runner's own Chrome.
  other-systems:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with:
          go-version: "1.26"
      - run: go run ./cmd/biloba install --if-missing
      - run: go run ./cmd/biloba doctor
      - run: go test . ./internal/env ./internal/outline ./internal/pixels ./internal/shake ./internal/text
      - run: go run github.com/onsi/ginkgo/v2/ginkgo -p ./examples
      - name: A sample of the browser specs
        run: >-
          go run github.com/onsi/ginkgo/v2/ginkgo -p
          --focus-file='/(click|dialogs|dom|forms|frames|keyboard|locators|navigation|outlines|tabs)_test.go'
          ./biloba_fixture_test
