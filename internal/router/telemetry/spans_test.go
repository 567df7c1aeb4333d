package telemetry

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	otlp "go.opentelemetry.io/proto/otlp/trace/v1"
	"google.golang.org/protobuf/proto"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/logging"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/platform/testenv"
)

// export sends the spans that a function causes to a collector with this handler.
func export(t *testing.T, o SpanOptions, collector http.HandlerFunc, cause func(*Spans)) {
	t.Helper()
	routes := http.NewServeMux()
	routes.Handle("POST /v1/traces", collector)
	server := httptest.NewServer(routes)
	defer server.Close()
	o.Endpoint = server.URL
	spans, err := NewSpans(t.Context(), o)
	testenv.Must(t, err)
	cause(spans)
	testenv.Must(t, spans.Shutdown(t.Context()))
}

// collect returns the spans in the order in which they ended.
func collect(t *testing.T, o SpanOptions, cause func(*Spans)) (spans []*otlp.Span) {
	t.Helper()
	o.Logs = NewLogs(logging.New(t.Output(), infoLevel()))
	export(t, o, func(_ http.ResponseWriter, r *http.Request) {
		var data otlp.TracesData // the same on the wire as an export request
		body, _ := io.ReadAll(r.Body)
		if err := proto.Unmarshal(body, &data); err != nil {
			t.Error(err)
			return
		}
		spans = append(spans, data.ResourceSpans[0].ScopeSpans[0].Spans...)
	}, cause)
	return spans
}

func attributeOf(span *otlp.Span, key string) string {
	for _, attribute := range span.Attributes {
		if attribute.Key == key {
			return attribute.Value.GetStringValue()
		}
	}
	return ""
}

func TestSpansReachTheCollector(t *testing.T) {
	reject := notSubscribed(t)
	spans := collect(t, SpanOptions{SampleRatio: 1, MaskSUPI: true}, func(s *Spans) {
		route(s, reject, create(fmt.Errorf("%w: no %s", nf.ErrRefused, ue)))
		s.Failed(s.Routing(t.Context(), ue), ue, recordstore.ErrUnavailable)
	})
	if len(spans) != 3 {
		t.Fatalf("got %v, want a call and two payloads", spans)
	}
	call, payload, failure := spans[0], spans[1], spans[2]
	if call.Name != "CreateSMContext" || !bytes.Equal(call.ParentSpanId, payload.SpanId) || call.Status.Code != otlp.Status_STATUS_CODE_ERROR {
		t.Errorf("the call is %v, want a failed child of the payload", call)
	}
	for key, want := range map[string]string{"amf.ue": "imsi-***001", "amf.code": "dnn_not_subscribed", "amf.reason": reject.Decision.Reason()} {
		if got := attributeOf(payload, key); got != want {
			t.Errorf("%s is %q, want %q", key, got, want)
		}
	}
	if failure.Status.Message != recordstore.ErrUnavailable.Error() {
		t.Errorf("the failure is %v", failure)
	}
	if all := fmt.Sprint(spans); strings.Contains(all, string(ue)) {
		t.Errorf("the SUPI shows in %s", all)
	}
}

func TestSampleRatioOfZeroExportsNothing(t *testing.T) {
	if spans := collect(t, SpanOptions{}, func(s *Spans) { route(s, forwarded(t), create(nil)) }); spans != nil {
		t.Errorf("got %v", spans)
	}
}

func TestACollectorsRefusalIsLogged(t *testing.T) {
	got := logged(t, infoLevel(), func(logs *Logs) {
		export(t, SpanOptions{SampleRatio: 1, Logs: logs}, http.NotFound, func(s *Spans) { route(s, forwarded(t)) })
	})
	if len(got) != 1 || got[0]["msg"] != "spans were not exported" {
		t.Errorf("got %v", got)
	}
}
