# `make image` builds this with Docker or buildah.

# GO_IMAGE needs Go, a shell and a CA bundle. BASE_IMAGE needs nothing.
ARG GO_IMAGE=docker.io/library/golang:1.26
ARG BASE_IMAGE=scratch

# Go cross-compiles, so an image for another platform needs no emulation.
FROM --platform=$BUILDPLATFORM $GO_IMAGE AS build
ARG TARGETOS
ARG TARGETARCH
ARG VERSION
WORKDIR /src
COPY . .
RUN --mount=type=cache,target=/go/pkg/mod --mount=type=cache,target=/root/.cache/go-build \
    CGO_ENABLED=0 GOOS=$TARGETOS GOARCH=$TARGETARCH go build -trimpath \
    -ldflags "-s -w -X github.com/amf-router/amf-router/internal/platform/version.stamp=$VERSION" \
    -o /out/amf-router ./cmd/amf-router

FROM $BASE_IMAGE
ARG VERSION
LABEL org.opencontainers.image.title="amf-router" \
      org.opencontainers.image.description="The NAS transport part of a 5G AMF" \
      org.opencontainers.image.licenses="Apache-2.0" \
      org.opencontainers.image.version="$VERSION"
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /src/LICENSE /usr/share/doc/amf-router/
COPY --from=build /out/amf-router /usr/local/bin/
ENV PATH=/usr/local/bin:/usr/bin:/bin
# A number, since runAsNonRoot cannot check a name.
USER 65532:65532
# gRPC, the SBI, metrics with the probes, and N2
EXPOSE 50051 7777 9464 38412/sctp
ENTRYPOINT ["amf-router"]
CMD ["serve", "--config", "/etc/amf-router/config.yaml"]
