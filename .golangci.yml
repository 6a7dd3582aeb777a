version: "2"

run:
  tests: true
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

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
