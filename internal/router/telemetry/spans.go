package telemetry

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"time"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/exporters/otlp/otlptrace/otlptracehttp"
	"go.opentelemetry.io/otel/sdk/resource"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/trace"
	"go.uber.org/zap"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/logging"
	"github.com/amf-router/amf-router/internal/router/relay"
)

// SpanOptions says where spans go.
type SpanOptions struct {
	// Endpoint is the URL of a collector that takes OTLP over HTTP.
	Endpoint    string
	SampleRatio float64
	Version     string
	MaskSUPI    bool
	// Logs hears of spans that could not be exported.
	Logs *Logs
}

// Spans exports an OpenTelemetry span for each payload, with a child for each
// call to an NF.
type Spans struct {
	relay.NopObserver
	provider *sdktrace.TracerProvider
	tracer   trace.Tracer
	mask     bool
}

// NewSpans returns an observer that exports in the background, and drops spans
// rather than wait for the collector.
func NewSpans(ctx context.Context, o SpanOptions) (*Spans, error) {
	endpoint, err := url.Parse(o.Endpoint)
	if err != nil || endpoint.Scheme != "http" && endpoint.Scheme != "https" {
		return nil, fmt.Errorf("%q is not the http or https URL of a collector, such as http://127.0.0.1:4318", o.Endpoint)
	}
	endpoint.Path = cmp.Or(endpoint.Path, "/v1/traces")
	exporter, err := otlptracehttp.New(ctx, otlptracehttp.WithEndpointURL(endpoint.String()))
	if err != nil {
		return nil, err
	}
	provider := sdktrace.NewTracerProvider(
		sdktrace.WithBatcher(loggingExporter{exporter, o.Logs}),
		sdktrace.WithSampler(sdktrace.ParentBased(sdktrace.TraceIDRatioBased(o.SampleRatio))),
		sdktrace.WithResource(resource.NewSchemaless(attribute.String("service.name", "amf-router"), attribute.String("service.version", o.Version))),
	)
	return &Spans{provider: provider, tracer: provider.Tracer("amf-router"), mask: o.MaskSUPI}, nil
}

// loggingExporter keeps failures from OpenTelemetry's global handler, which
// would write lines of its own format into the log.
type loggingExporter struct {
	sdktrace.SpanExporter
	logs *Logs
}

func (e loggingExporter) ExportSpans(ctx context.Context, spans []sdktrace.ReadOnlySpan) error {
	if err := e.SpanExporter.ExportSpans(ctx, spans); err != nil {
		e.logs.sampled.Warn("spans were not exported", zap.Int("spans", len(spans)), zap.Error(err))
	}
	return nil
}

// Shutdown exports what is left.
func (s *Spans) Shutdown(ctx context.Context) error { return s.provider.Shutdown(ctx) }

func (s *Spans) masked(text string) string {
	if s.mask {
		return string(logging.MaskIdentities([]byte(text)))
	}
	return text
}

// Routing implements [relay.Observer].
func (s *Spans) Routing(ctx context.Context, ue nf.UEID) context.Context {
	ctx, span := s.tracer.Start(ctx, "route payload", trace.WithSpanKind(trace.SpanKindServer))
	if span.IsRecording() {
		span.SetAttributes(attribute.String("amf.ue", s.masked(string(ue))))
	}
	return ctx
}

// Routed implements [relay.Observer].
func (s *Spans) Routed(ctx context.Context, _ nf.UEID, result *relay.Result, _ time.Time) {
	span, d := trace.SpanFromContext(ctx), &result.Decision
	if span.IsRecording() {
		span.SetAttributes(
			attribute.String("amf.payload_type", result.Payload.PayloadContainerType.Label()),
			attribute.String("amf.outcome", string(d.Outcome)),
			attribute.String("amf.rule", string(d.Rule)),
			attribute.String("amf.code", string(d.Code)),
			attribute.Int("amf.cause", int(d.Cause)),
			attribute.String("amf.reason", s.masked(d.Reason())),
		)
	}
	span.End()
}

// Failed implements [relay.Observer].
func (s *Spans) Failed(ctx context.Context, _ nf.UEID, err error) {
	s.end(trace.SpanFromContext(ctx), err)
}

// Called implements [relay.Observer].
func (s *Spans) Called(ctx context.Context, call relay.Call) {
	_, span := s.tracer.Start(ctx, call.Operation, trace.WithSpanKind(trace.SpanKindClient), trace.WithTimestamp(call.Start),
		trace.WithAttributes(attribute.String("amf.nf", string(call.NF)), attribute.String("amf.target", call.Target)))
	s.end(span, call.Err)
}

func (s *Spans) end(span trace.Span, err error) {
	if err != nil {
		span.SetStatus(codes.Error, s.masked(err.Error()))
	}
	span.End()
}
