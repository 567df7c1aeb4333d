# `make help` lists the targets. A comment after ## is a target's help text.

BINARY  := bin/amf-router
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null)
LDFLAGS := -X github.com/amf-router/amf-router/internal/platform/version.stamp=$(VERSION)
# A folder with 3GPP's OpenAPI files, captures and recordings. Tests that need it skip without it.
AMF_ROUTER_SHARED ?= $(abspath ../shared)
export AMF_ROUTER_SHARED

TESTFLAGS ?=
FUZZTIME  ?= 1m

# The chart's default image. IMAGE_FLAGS may give --build-arg GO_IMAGE=... or BASE_IMAGE=...
IMAGE       ?= localhost/amf-router:dev
IMAGE_TOOL  ?= $(shell docker info >/dev/null 2>&1 && echo docker || echo buildah)
IMAGE_FLAGS ?=

# Where `make kubelet` keeps its guest's files.
KUBELET_GUEST ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/amf-router/kubelet-guest

.DEFAULT_GOAL := help
.PHONY: help build image demo test lint generate fuzz acceptance interop bench bench-peers bench-storm bench-scale chaos kubelet

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  %-12s %s\n", $$1, $$2}' $(MAKEFILE_LIST)

build: ## Build bin/amf-router
	CGO_ENABLED=0 go build -trimpath -ldflags '$(LDFLAGS)' -o $(BINARY) ./cmd/amf-router

image: ## Build the container image, with Docker if it runs and else with buildah
	$(IMAGE_TOOL) build $(IMAGE_FLAGS) --build-arg VERSION='$(VERSION)' --tag $(IMAGE) .

demo: build ## Show a tour of real exchanges with a simulated core
	$(BINARY) demo

test: ## Run the tests; those that lack a program say so and skip
	go test $(TESTFLAGS) ./...

lint: ## Run go vet, golangci-lint and buf lint
	go vet ./...
	golangci-lint run ./...
	buf lint
	buf format --diff --exit-code

generate: ## Generate the Go code of the protos (needs buf)
	buf generate
	buf generate --template internal/node/store/recordpb/buf.gen.yaml

fuzz: ## Run every fuzz target for FUZZTIME
	@set -e; for file in $$(git grep -l '^func Fuzz' -- '*_test.go'); do \
		for target in $$(sed -n 's/^func \(Fuzz[A-Za-z0-9_]*\).*/\1/p' $$file); do \
			echo "$$target in $$file"; \
			go test ./$$(dirname $$file) -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME); \
		done; \
	done

acceptance: build ## Run the black-box checks in AMF_ROUTER_SHARED (needs Python and redis-server)
	$(AMF_ROUTER_SHARED)/acceptance/check $(BINARY)
	$(AMF_ROUTER_SHARED)/acceptance/live $(BINARY)

interop: ## Run sessions through a running core: NRF=URL [SCP=URL SUPI=...]; see docs/cores.md
	go run ./test/interop -nrf '$(NRF)' -scp '$(SCP)' -core '$(CORE)' -config '$(CONFIG)' -engine '$(ENGINE)' \
		-supi '$(SUPI)' -snssai '$(SNSSAI)' -dnn '$(DNN)' $(if $(TAC),-tac '$(TAC)') $(if $(DELEGATED),-delegated='$(DELEGATED)')

bench: build ## Measure the router's cost beside a bare relay (needs Linux and redis-server)
	@go run ./test/bench -binary $(BINARY) $(BENCHFLAGS)

bench-peers: build ## Measure the whole AMF's cost: [OPEN5GS_AMF=PATH] to compare with Open5GS's
	@go run ./test/bench peers -binary $(BINARY) -open5gs '$(OPEN5GS_AMF)' $(BENCHFLAGS)

bench-storm: build ## Have 100,000 UEs register at once
	@go run ./test/bench storm -binary $(BINARY) $(BENCHFLAGS)

bench-scale: build ## Measure the whole AMF's CPU time and memory with a million UEs
	@go run ./test/bench scale -binary $(BINARY) $(BENCHFLAGS)

chaos: build ## Break routers, nodes, gNBs, Redis and NFs under load: [SEED=1]; needs redis-server
	go run ./test/chaos -binary $(BINARY) $(if $(SEED),-seed '$(SEED)')

kubelet: $(KUBELET_GUEST)/vmlinuz ## Install and upgrade the chart under a kubelet in a QEMU guest; see docs/development.md
	AMF_ROUTER_NO_SKIP=1 go test -tags kubelet ./test/deploy -run UnderAKubelet -v -count 1 -timeout 2h -guest '$(abspath $(KUBELET_GUEST))' $(TESTFLAGS)

$(KUBELET_GUEST)/vmlinuz:
	.ci/fetch-kubelet-guest '$(KUBELET_GUEST)'
