version: "2"
linters:
  default: standard
  enable:
    - errorlint
    - exhaustive
    - gocritic
    - misspell
    - revive
    - unconvert
    - unparam
  settings:
    # A switch on the kind of an edit or a call names every kind, or has a default.
    exhaustive:
      default-signifies-exhaustive: true
      ignore-types: 'internal/engine/|gophersat|\.(Answer|Args|Basis|Cause)$'
    misspell:
      ignore-rules: [analyses]
    revive:
      rules:
        - name: context-as-argument
        - name: error-strings
        - name: exported
        - name: indent-error-flow
        - name: package-comments
        - name: receiver-naming
        - name: unused-parameter
        - name: var-naming
    staticcheck:
      dot-import-whitelist:
        - github.com/onsi/ginkgo/v2
        - github.com/onsi/gomega
run:
  allow-parallel-runners: true
formatters:
  enable: [gofmt]
