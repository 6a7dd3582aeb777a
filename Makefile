GINKGO := go run github.com/onsi/ginkgo/v2/ginkgo

# One process a core, but at least two, so that the specs always share a Chrome, and at most eight.
PROCS ?= $(shell n=$$(getconf _NPROCESSORS_ONLN 2>/dev/null || echo 2); echo $$((n < 2 ? 2 : n > 8 ? 8 : n)))

# Extra Ginkgo flags, as in: make test GINKGO_FLAGS='--focus=Dialogs'
GINKGO_FLAGS ?=

# The bundler of the page's JavaScript is a module of its own, so that users do not depend on esbuild.
BUNDLER := internal/pagescript/bundler

# Unlike go, ginkgo looks inside other modules and inside testdata, where some suites fail on purpose.
# The tag leaves out the part of Gin that is slowest to compile, which the module in frameworks/ does not use.
RUN_TESTS = $(GINKGO) -r --skip-package=testdata,node_modules,bench,$(BUNDLER) --tags=nomsgpack --procs=$(PROCS) --race --randomize-all --randomize-suites --keep-going --fail-on-pending --timeout=30m $(GINKGO_FLAGS)

.PHONY: pool-check races api cross-compile bench soak streak test latest check-generated demo lint install-check

test:
	@scripts/setup.sh test
	$(RUN_TESTS)

# The specs with this Ginkgo label also run on other browsers. To run all the specs there: make browsers SAMPLE=
SAMPLE ?= browsers
RUN_SAMPLE = $(GINKGO) --tags=nomsgpack --procs=$(PROCS) --randomize-all --fail-on-empty --label-filter='$(SAMPLE)' $(GINKGO_FLAGS) ./biloba_fixture_test

.PHONY: browsers oldest-chrome full-chrome
browsers: oldest-chrome full-chrome

oldest-chrome:
	@scripts/setup.sh test
	scripts/oldest-chrome.sh $(RUN_SAMPLE)

FULL_CHROME ?= chromium

full-chrome:
	@scripts/setup.sh test
	BILOBA_CHROME='$(FULL_CHROME)' $(RUN_SAMPLE)

# Runs the tests on the newest Ginkgo, Gomega, chromedp and cdproto, in a copy of the tree.
latest:
	@scripts/setup.sh test
	scripts/with-latest.sh $(RUN_TESTS)

# Fails if the committed JavaScript bundle is stale, or if the bundler's own tests fail.
check-generated:
	scripts/check-generated.sh
	go test -C $(BUNDLER) -count=1 ./...

demo:
	@scripts/setup.sh browser
	$(GINKGO) -p $(GINKGO_FLAGS) ./examples

lint:
	@scripts/lint.sh

install-check:
	@scripts/setup.sh browser
	scripts/install-check.sh

soak:
	@scripts/setup.sh browser
	scripts/under-load.sh $(GINKGO) --procs=4 --randomize-all --tags=soak --timeout=1h $(GINKGO_FLAGS) ./soak

# Runs tests against a real browser pool, which needs Node 24. Flags of go test, as in: make pool-check POOL_FLAGS='-v -run Seats'
POOL_FLAGS ?=

pool-check:
	poolcheck/run.sh $(POOL_FLAGS)

RUNS ?= 20

streak:
	@scripts/setup.sh test
	scripts/under-load.sh scripts/streak.sh $(RUNS) $(GINKGO_FLAGS)

# Flags of the runner, as in: make bench BENCH_FLAGS='-sets short -tools biloba,playwright -rounds 1'
BENCH_FLAGS ?=

bench:
	@scripts/setup.sh browser
	@scripts/setup.sh node
	cd bench && go run ./runner $(BENCH_FLAGS)

api:
	scripts/api.sh

cross-compile:
	GOOS=darwin GOARCH=arm64 go build ./...
	GOOS=windows GOARCH=amd64 go build ./...

# Flags of the measurement, as in: make races RACES_FLAGS='-plain 10 -seeds 5'
RACES_FLAGS ?=

races:
	@scripts/setup.sh browser
	go run ./races/measure $(RACES_FLAGS)
