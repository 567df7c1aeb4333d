version: "2"
run:
  build-tags: [kubelet]
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - gocritic
    - intrange
    - misspell
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - usestdlibvars
    - wastedassign
  settings:
    # What each folder may import of the project; tests and their helper packages are free. A path is a prefix, unless it ends in $.
    depguard:
      rules:
        platform:
          files: ["**/internal/platform/**", "!$test", "!**/*test/*.go"]
          list-mode: lax
          deny: &project [{pkg: github.com/amf-router/amf-router/, desc: "see Layout in docs/architecture.md"}]
          allow:
            - github.com/amf-router/amf-router/internal/platform
        nas:
          files: ["**/internal/nas/**", "!$test", "!**/*test/*.go"]
          list-mode: lax
          deny: *project
          allow:
            - github.com/amf-router/amf-router/internal/nas
        ngap:
          files: ["**/internal/ngap/**", "!$test", "!**/*test/*.go"]
          list-mode: lax
          deny: *project
          allow:
            - github.com/amf-router/amf-router/internal/ngap
            - github.com/amf-router/amf-router/internal/nas
        nf:
          files: ["**/internal/nf/**", "!$test", "!**/*test/*.go"]
          list-mode: lax
          deny: *project
          allow:
            - github.com/amf-router/amf-router/internal/nas
        sbi:
          files: ["**/internal/sbi/**", "!$test", "!**/*test/*.go"]
          list-mode: lax
          deny: *project
          allow:
            - github.com/amf-router/amf-router/internal/sbi
            - github.com/amf-router/amf-router/internal/nf
            - github.com/amf-router/amf-router/internal/nas
            - github.com/amf-router/amf-router/internal/platform
        config:
          files: ["**/internal/config/**", "!$test", "!**/*test/*.go"]
          list-mode: lax
          deny: *project
          allow:
            - github.com/amf-router/amf-router/internal/sbi
            - github.com/amf-router/amf-router/internal/nf
            - github.com/amf-router/amf-router/internal/nas
            - github.com/amf-router/amf-router/internal/platform
        context:
          files: ["**/internal/context/*.go", "!$test", "!**/*test/*.go"]
          list-mode: lax
          deny: *project
          allow:
            - github.com/amf-router/amf-router/internal/nf
            - github.com/amf-router/amf-router/internal/nas
        context-stores:
          files: ["**/internal/context/*/**", "!$test", "!**/*test/*.go"]
          list-mode: lax
          deny: *project
          allow:
            - github.com/amf-router/amf-router/internal/context
            - github.com/amf-router/amf-router/internal/nf
            - github.com/amf-router/amf-router/internal/nas
            - github.com/amf-router/amf-router/internal/platform
        smfselect:
          files: ["**/internal/smfselect/**", "!$test", "!**/*test/*.go"]
          list-mode: lax
          deny: *project
          allow:
            - github.com/amf-router/amf-router/internal/nf
            - github.com/amf-router/amf-router/internal/nas
        routing:
          files: ["**/internal/routing/**", "!$test", "!**/*test/*.go"]
          list-mode: lax
          deny: *project
          allow:
            - github.com/amf-router/amf-router/internal/routing
            - github.com/amf-router/amf-router/internal/context$
            - github.com/amf-router/amf-router/internal/smfselect
            - github.com/amf-router/amf-router/internal/nf
            - github.com/amf-router/amf-router/internal/nas
        router:
          files: ["**/internal/router/**", "!$test", "!**/*test/*.go"]
          list-mode: lax
          deny: *project
          allow:
            - github.com/amf-router/amf-router/internal/router
            - github.com/amf-router/amf-router/internal/routing
            - github.com/amf-router/amf-router/internal/smfselect
            - github.com/amf-router/amf-router/internal/context
            - github.com/amf-router/amf-router/internal/config
            - github.com/amf-router/amf-router/internal/sbi
            - github.com/amf-router/amf-router/internal/nf
            - github.com/amf-router/amf-router/internal/nas
            - github.com/amf-router/amf-router/internal/platform
            - github.com/amf-router/amf-router/api
        node:
          files: ["**/internal/node/**", "!$test", "!**/*test/*.go"]
          list-mode: lax
          deny: *project
          allow:
            - github.com/amf-router/amf-router/internal/node
            - github.com/amf-router/amf-router/internal/config
            - github.com/amf-router/amf-router/internal/sbi
            - github.com/amf-router/amf-router/internal/nf
            - github.com/amf-router/amf-router/internal/ngap
            - github.com/amf-router/amf-router/internal/nas
            - github.com/amf-router/amf-router/internal/platform
            - github.com/amf-router/amf-router/client
            - github.com/amf-router/amf-router/api
        client:
          files: ["**/client/*.go", "!$test", "!**/*test/*.go"]
          list-mode: lax
          deny: *project
          allow:
            - github.com/amf-router/amf-router/api
            - github.com/amf-router/amf-router/internal/platform
        public:
          files: ["**/api/**", "**/examples/**", "!$test", "!**/*test/*.go"]
          list-mode: lax
          deny: [{pkg: github.com/amf-router/amf-router/internal, desc: "others cannot import it"}]
    misspell:
      ignore-rules: [neighbour, neighbours]
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    generated: strict
    presets: [std-error-handling]
formatters:
  enable: [gofmt, goimports]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
