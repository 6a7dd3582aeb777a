version: "2"

run:
  tests: true
  build-tags: [childsuite, pool, races, soak]
  allow-parallel-runners: true

linters:
  default: standard
  enable:
    - depguard
    - ginkgolinter
    - revive
  settings:
    # The layers of docs/contributing/architecture.md, from the top down. A name that ends in $ is one package.
    depguard:
      rules:
        # Package session.
        session:
          list-mode: lax
          files: ["**/internal/session/*.go", "!$test"]
          deny: &own-packages
            - pkg: github.com/onsi/biloba
              desc: "imports run one way: see docs/contributing/architecture.md"
          allow:
            - github.com/onsi/biloba/internal/chrome$
            - github.com/onsi/biloba/internal/chromedphook$
            - github.com/onsi/biloba/internal/clock$
            - github.com/onsi/biloba/internal/coverage$
            - github.com/onsi/biloba/internal/endpoint$
            - github.com/onsi/biloba/internal/engine$
            - github.com/onsi/biloba/internal/engine/
            - github.com/onsi/biloba/internal/env$
            - github.com/onsi/biloba/internal/evidence$
            - github.com/onsi/biloba/internal/explore$
            - github.com/onsi/biloba/internal/explain$
            - github.com/onsi/biloba/internal/ginkgohook$
            - github.com/onsi/biloba/internal/jsvalue$
            - github.com/onsi/biloba/internal/launch$
            - github.com/onsi/biloba/internal/lists$
            - github.com/onsi/biloba/internal/match$
            - github.com/onsi/biloba/internal/pagescript$
            - github.com/onsi/biloba/internal/query$
            - github.com/onsi/biloba/internal/secret$
            - github.com/onsi/biloba/internal/shake$
            - github.com/onsi/biloba/internal/shaker$
            - github.com/onsi/biloba/internal/shard$
            - github.com/onsi/biloba/internal/step$
            - github.com/onsi/biloba/internal/testrunner$
            - github.com/onsi/biloba/internal/text$
            - github.com/onsi/biloba/internal/watch$
        # A public feature imports no other.
        features:
          list-mode: lax
          files: ["**/internal/clock/*.go", "**/internal/evidence/*.go", "**/internal/explore/*.go", "**/internal/har/*.go", "**/internal/route/*.go", "**/internal/savedstate/*.go", "**/internal/shaker/*.go", "**/internal/trusted/*.go", "**/internal/upload/*.go", "**/internal/visual/*.go", "**/internal/watch/*.go", "!$test"]
          deny: *own-packages
          allow:
            - github.com/onsi/biloba/internal/applog$
            - github.com/onsi/biloba/internal/engine$
            - github.com/onsi/biloba/internal/engine/
            - github.com/onsi/biloba/internal/env$
            - github.com/onsi/biloba/internal/explain$
            - github.com/onsi/biloba/internal/explore$
            - github.com/onsi/biloba/internal/ginkgohook$
            - github.com/onsi/biloba/internal/jsvalue$
            - github.com/onsi/biloba/internal/lists$
            - github.com/onsi/biloba/internal/match$
            - github.com/onsi/biloba/internal/pagescript$
            - github.com/onsi/biloba/internal/pixels$
            - github.com/onsi/biloba/internal/query$
            - github.com/onsi/biloba/internal/secret$
            - github.com/onsi/biloba/internal/shake$
            - github.com/onsi/biloba/internal/source$
            - github.com/onsi/biloba/internal/step$
            - github.com/onsi/biloba/internal/testrunner$
            - github.com/onsi/biloba/internal/text$
            - github.com/onsi/biloba/internal/trace$
            - github.com/onsi/biloba/internal/view$
        # Calls: step, then view, then explain.
        step:
          list-mode: lax
          files: ["**/internal/step/*.go", "!$test"]
          deny: *own-packages
          allow:
            - github.com/onsi/biloba/internal/action$
            - github.com/onsi/biloba/internal/engine$
            - github.com/onsi/biloba/internal/engine/
            - github.com/onsi/biloba/internal/explain$
            - github.com/onsi/biloba/internal/ginkgohook$
            - github.com/onsi/biloba/internal/jsvalue$
            - github.com/onsi/biloba/internal/lists$
            - github.com/onsi/biloba/internal/match$
            - github.com/onsi/biloba/internal/pagescript$
            - github.com/onsi/biloba/internal/query$
            - github.com/onsi/biloba/internal/testrunner$
            - github.com/onsi/biloba/internal/text$
            - github.com/onsi/biloba/internal/view$
        view:
          list-mode: lax
          files: ["**/internal/view/*.go", "!$test"]
          deny: *own-packages
          allow:
            - github.com/onsi/biloba/internal/engine$
            - github.com/onsi/biloba/internal/engine/
            - github.com/onsi/biloba/internal/explain$
            - github.com/onsi/biloba/internal/jsvalue$
            - github.com/onsi/biloba/internal/lists$
            - github.com/onsi/biloba/internal/match$
            - github.com/onsi/biloba/internal/pagescript$
            - github.com/onsi/biloba/internal/query$
            - github.com/onsi/biloba/internal/text$
        explain:
          list-mode: lax
          files: ["**/internal/explain/*.go", "!$test"]
          deny: *own-packages
          allow:
            - github.com/onsi/biloba/internal/engine$
            - github.com/onsi/biloba/internal/engine/
            - github.com/onsi/biloba/internal/jsvalue$
            - github.com/onsi/biloba/internal/lists$
            - github.com/onsi/biloba/internal/match$
            - github.com/onsi/biloba/internal/pagescript$
            - github.com/onsi/biloba/internal/query$
            - github.com/onsi/biloba/internal/text$
        # The test runner knows nothing of the engine.
        test-runner:
          list-mode: lax
          files: ["**/internal/launch/*.go", "**/internal/testrunner/*.go", "**/internal/ginkgohook/*.go", "!$test"]
          deny: *own-packages
          allow:
            - github.com/onsi/biloba/internal/chrome$
            - github.com/onsi/biloba/internal/endpoint$
            - github.com/onsi/biloba/internal/ginkgohook$
            - github.com/onsi/biloba/internal/lists$
            - github.com/onsi/biloba/internal/shard$
            - github.com/onsi/biloba/internal/text$
        # The engine's features import each other, but never the engine itself.
        engine:
          list-mode: lax
          files: ["**/internal/engine/**", "!$test"]
          deny: *own-packages
          allow:
            - github.com/onsi/biloba/internal/coverage$
            - github.com/onsi/biloba/internal/engine/
            - github.com/onsi/biloba/internal/pixels$
            - github.com/onsi/biloba/internal/secret$
            - github.com/onsi/biloba/internal/text$
            - github.com/onsi/biloba/internal/wire$
        # What is behind the command.
        tools:
          list-mode: lax
          files: ["**/internal/hunt/*.go", "**/internal/report/*.go", "**/internal/vet/*.go", "!$test"]
          deny: *own-packages
          allow:
            - github.com/onsi/biloba/internal/action$
            - github.com/onsi/biloba/internal/coverage$
            - github.com/onsi/biloba/internal/shake$
            - github.com/onsi/biloba/internal/text$
        # The commands that open a tab.
        tab-tools:
          list-mode: lax
          files: ["**/internal/drive/*.go", "**/internal/record/*.go", "!$test"]
          deny: *own-packages
          allow:
            - github.com/onsi/biloba/internal/chrome$
            - github.com/onsi/biloba/internal/drive$
            - github.com/onsi/biloba/internal/endpoint$
            - github.com/onsi/biloba/internal/engine$
            - github.com/onsi/biloba/internal/engine/
            - github.com/onsi/biloba/internal/explain$
            - github.com/onsi/biloba/internal/explore$
            - github.com/onsi/biloba/internal/pagescript$
            - github.com/onsi/biloba/internal/savedstate$
            - github.com/onsi/biloba/internal/shake$
            - github.com/onsi/biloba/internal/text$
            - github.com/onsi/biloba/internal/wire$
        # Every other internal package, and so any new one until it is given a layer.
        base:
          list-mode: lax
          files:
            - "**/internal/**"
            - "!$test"
            - "!**/internal/{engine,pagescript/bundler}/**"
            - "!**/internal/{clock,drive,evidence,explain,explore,ginkgohook,har,hunt,launch,record,report,route,savedstate,session,shaker,step,testrunner,trusted,upload,vet,view,visual,watch}/*.go"
          deny: *own-packages
          allow:
            - github.com/onsi/biloba/internal/chromedphook$
            - github.com/onsi/biloba/internal/coverage$
            - github.com/onsi/biloba/internal/env$
            - github.com/onsi/biloba/internal/jsvalue$
            - github.com/onsi/biloba/internal/text$
        ginkgo:
          list-mode: lax
          files: ["**/internal/**", "${base-path}/*.go", "!**/internal/ginkgohook/*.go", "!$test"]
          deny:
            - pkg: github.com/onsi/ginkgo/v2$
              desc: "go through internal/ginkgohook"
    ginkgolinter:
      forbid-focus-container: true
    revive:
      rules:
        - name: exported
          # The public API has names such as BilobaConfigOption.
          arguments: [disable-stuttering-check]
        - name: package-comments
    staticcheck:
      dot-import-whitelist:
        - github.com/onsi/ginkgo/v2
        - github.com/onsi/gomega
  exclusions:
    rules:
      # A selector is a fixed value. It is the matcher that asks the page on each poll.
      - linters: [ginkgolinter]
        path-except: examples/
        text: use a function call in (Eventually|Consistently)
        source: (Eventually|Consistently)\(\w+\.(XPath|JSFunc|By[A-Z]\w*)\(

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
