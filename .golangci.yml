version: "2"

run:
  tests: true
  build-tags: [childsuite, races, soak]
  allow-parallel-runners: true

linters:
  default: standard
  enable:
    - ginkgolinter
    - revive
  settings:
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
