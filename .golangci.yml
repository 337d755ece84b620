version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - gocritic
    - intrange
    - misspell
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
    - wastedassign
  settings:
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    nolintlint:
      require-explanation: true
      require-specific: true
    # In lax mode the longest matching prefix decides, so each rule denies the
    # whole module and then allows the folders that may be imported.
    depguard:
      rules:
        ingest:
          list-mode: lax
          files: ["${base-path}/ingest/**"]
          allow:
            - github.com/citewalk/citewalk/ingest
            - github.com/citewalk/citewalk/fixtures
          deny:
            - { pkg: github.com/citewalk/citewalk, desc: ingest imports no other stage }
        store:
          list-mode: lax
          files: ["${base-path}/store/**"]
          allow:
            - github.com/citewalk/citewalk/ingest
            - github.com/citewalk/citewalk/store
            - github.com/citewalk/citewalk/fixtures
          deny:
            - { pkg: github.com/citewalk/citewalk, desc: store imports only ingest }
        merge:
          list-mode: lax
          files: ["${base-path}/merge/**"]
          allow:
            - github.com/citewalk/citewalk/ingest
            - github.com/citewalk/citewalk/store
            - github.com/citewalk/citewalk/merge
            - github.com/citewalk/citewalk/fixtures
          deny:
            - { pkg: github.com/citewalk/citewalk, desc: merge imports only ingest and store }
        engine:
          list-mode: lax
          files: ["${base-path}/engine/**", "!$test"]
          allow:
            - github.com/citewalk/citewalk/ingest
            - github.com/citewalk/citewalk/store
            - github.com/citewalk/citewalk/merge/match
            - github.com/citewalk/citewalk/engine
          deny:
            - { pkg: github.com/citewalk/citewalk, desc: "engine imports only ingest, store and merge/match" }
        engine-tests:
          list-mode: lax
          files: ["${base-path}/engine/**"]
          deny:
            - { pkg: github.com/citewalk/citewalk/cmd, desc: nothing imports cmd }
        fixtures:
          list-mode: lax
          files: ["${base-path}/fixtures/**"]
          allow:
            - github.com/citewalk/citewalk/ingest
            - github.com/citewalk/citewalk/fixtures
          deny:
            - { pkg: github.com/citewalk/citewalk, desc: fixtures import only ingest }
        fixtures-are-for-tests:
          list-mode: lax
          files:
            - "${base-path}/{ingest,store,merge}/**"
            - "!$test"
            - "!**/*test/*.go" # packages of test helpers
          deny:
            - { pkg: github.com/citewalk/citewalk/fixtures, desc: only tests and cmd import fixtures }
  exclusions:
    rules:
      - linters: [errcheck]
        source: '^\s*defer (.*\.Close\(\)|os\.RemoveAll\()'

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/citewalk/citewalk]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
