GO ?= go
PYTHON ?= python3
GOLANGCI_LINT ?= $(GO) run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

export CGO_ENABLED ?= 0

.PHONY: build install test test-page lint lint-page match-quality bench bench-scale

build:
	$(GO) build -trimpath -o bin/citewalk ./cmd/citewalk

install:
	$(GO) install -trimpath ./cmd/citewalk

test:
	$(GO) test ./...

lint:
	$(GO) vet ./...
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

# PARTS picks among reader, build, size, query, exact, process, hepth, night, match and serve.
# Scale 1 needs 15 GB in WORK, and hepth needs $CITEWALK_REALDATA. ARGS=-h lists more settings.
bench: build $(VENV)/installed
	$(GO) run ./cmd/internal/bench -scale $(SCALE) -work '$(WORK)' $(ARGS) $(PARTS)

# Loads a tenth of SCALE, SCALE and ten times it.
bench-scale: build
	$(GO) run ./cmd/internal/bench -scale $(SCALE) -work '$(WORK)' $(ARGS) growth
