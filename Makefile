GO ?= go
PYTHON ?= python3
GOLANGCI_LINT ?= $(GO) run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
GORELEASER ?= $(GO) run github.com/goreleaser/goreleaser/v2@v2.17.0

export CGO_ENABLED ?= 0

.PHONY: build install release test test-race test-page lint lint-page build-beam lint-beam cluster-test flink-test fit fit-match match-quality bench bench-scale bench-cluster

build:
	$(GO) build -trimpath -o bin/citewalk ./cmd/citewalk

install:
	$(GO) install -trimpath ./cmd/citewalk

CITEWALK_VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)

# Writes archives and their checksums to bin/release, and publishes nothing.
release: build
	mkdir -p bin/completions
	bin/citewalk completion bash > bin/completions/citewalk.bash
	bin/citewalk completion zsh > bin/completions/_citewalk
	bin/citewalk completion fish > bin/completions/citewalk.fish
	bin/citewalk completion powershell > bin/completions/citewalk.ps1
	CITEWALK_VERSION='$(CITEWALK_VERSION)' $(GORELEASER) release --snapshot --clean $(ARGS)

test:
	$(GO) test ./...

# Needs a C compiler. It leaves out the tests on real data, and the exhaustive ones of damage and
# of the solver's accuracy, which would take many minutes. `make test` runs them all.
test-race:
	CGO_ENABLED=1 CITEWALK_REALDATA= $(GO) test -race -skip 'FlippedByte|FindTheTop|TestForecast' ./cmd/citewalk/internal/server ./store/... ./engine/...

lint:
	$(GO) vet ./...
	$(GO) run ./cmd/internal/lint
	$(GOLANGCI_LINT) run
	$(GO) mod tidy -diff

PAGE := cmd/citewalk/internal/web

$(PAGE)/node_modules/.package-lock.json: $(PAGE)/package-lock.json
	cd $(PAGE) && npm ci --no-audit --no-fund

# Needs Node.js 20 or later.
lint-page: $(PAGE)/node_modules/.package-lock.json
	cd $(PAGE) && npm run --silent lint

# Fails without Chromium, where `make test` skips these tests.
test-page:
	CITEWALK_REQUIRE_BROWSER=1 $(GO) test ./cmd/citewalk/internal/browsertest

BEAM := cmd/citewalk-beam

# The cluster job is a module of its own, which the targets above leave out.
build-beam:
	$(GO) build -C $(BEAM) -trimpath -o ../../bin/citewalk-beam

lint-beam:
	cd $(BEAM) && $(GO) vet ./... && $(GOLANGCI_LINT) run && $(GO) mod tidy -diff

cluster-test:
	$(GO) test -C $(BEAM) -count=1 -skip Flink

bin/flink-classpath: $(BEAM)/pom.xml
	mvn --batch-mode --quiet --file $< dependency:build-classpath -Dmdep.outputFile='$(CURDIR)/$@'

# Needs Java 17 and Maven, which fetches Flink and Beam's job server.
flink-test: bin/flink-classpath
	CITEWALK_FLINK_CLASSPATH='$(CURDIR)/$<' $(GO) test -C $(BEAM) -count=1 -timeout 30m -run Flink -v

GRAPHS ?= hepth hepph aan vis archaeology ml
FIT := bin/fit

# Fits blend and explore to the graphs in $CITEWALK_REALDATA/graphs, and measures each graph
# with a model that was fitted to the others. docs/blend.md has the method.
fit: build
	rm -rf $(FIT) && mkdir -p $(FIT)
	for g in $(GRAPHS); do \
		bin/citewalk --data $(FIT)/$$g ingest --curated "$$CITEWALK_REALDATA/graphs/$$g.jsonl.gz" >/dev/null && \
		bin/citewalk --data $(FIT)/$$g build >/dev/null || exit; \
	done
	$(GO) run ./engine/internal/fit -o engine/internal/fitted/model.json -across $(FIT) $(ARGS) $(addprefix $(FIT)/,$(GRAPHS))

# Fits the matcher's weights to the labelled sets in $CITEWALK_REALDATA/match, and measures each
# set with weights that were fitted to the others. ARGS=-errors lists the pairs that it gets wrong.
fit-match:
	$(GO) run ./merge/internal/fit -data "$$CITEWALK_REALDATA/match" -write . $(ARGS)

PEERS := fixtures/peers
VENV := $(PEERS)/.venv

$(VENV)/installed: $(PEERS)/requirements.txt
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --disable-pip-version-check -r $<
	touch $@

# Needs Python 3.11 or later, and the labelled sets in $CITEWALK_REALDATA/match.
# ARGS narrows it, as in ARGS='--sets stroke --tools citewalk splink --limit 60'.
match-quality: build $(VENV)/installed
	$(VENV)/bin/python $(PEERS)/match_quality.py bin/citewalk $(ARGS)

SCALE ?= 1
WORK ?= bin/bench

# PARTS picks among reader, build, size, walk, query, exact, process, check, explore, text, bleve, night, nights, match and serve.
# Scale 1 needs 30 GB in WORK, and walk, explore, text and bleve need $CITEWALK_REALDATA. ARGS=-h lists more settings.
bench: build $(VENV)/installed
	$(GO) run ./cmd/internal/bench -scale $(SCALE) -work '$(WORK)' $(ARGS) $(PARTS)

# Loads a tenth of SCALE, SCALE and ten times it.
bench-scale: build
	$(GO) run ./cmd/internal/bench -scale $(SCALE) -work '$(WORK)' $(ARGS) growth

# Runs the cluster job on Prism beside a local build.
bench-cluster: build build-beam
	$(GO) run ./cmd/internal/bench -scale $(SCALE) -work '$(WORK)' $(ARGS) cluster
