version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - errorlint
    - gocritic
    - gosec
    - misspell
    - nilerr
    - nolintlint
    - revive
    - rowserrcheck
    - sqlclosecheck
    - unconvert
    - unparam
  settings:
    misspell:
      mode: restricted
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      enable-default-rules: true
      rules:
        # Package names such as http_server, and types such as auth.AuthManager, are weedbox's convention.
        - name: var-naming
          arguments: [[], [], [{skip-package-name-checks: true}]]
        - name: exported
          arguments: [disable-stuttering-check]
        - name: unused-parameter
          arguments: [{allow-regex: "^(_|t$)"}]
        - name: dot-imports
          arguments:
            - allowed-packages: [github.com/latchkey/latchkey/internal/apptest]
    staticcheck:
      dot-import-whitelist: [github.com/latchkey/latchkey/internal/apptest]
  exclusions:
    presets: [std-error-handling]
    rules:
      # Tests hold made-up credentials, and run the binary and read files by computed names.
      - path: _test\.go$|internal/apptest/
        linters: [gosec]
        text: G101|G204|G304|G70[234]|G710
      # They also make other systems' hashes, and seed their random data.
      - path: modules/transfer/.*_test\.go$
        linters: [gosec]
        text: G115|G404|G407|G505

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
