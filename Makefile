GO ?= go
GOLANGCI_LINT ?= $(GO) run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

export CGO_ENABLED ?= 0

.PHONY: build install test lint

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
