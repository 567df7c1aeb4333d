package telemetry

import (
	"context"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

// Observers tells each of its members in turn.
type Observers []relay.Observer

// Routing implements [relay.Observer].
func (all Observers) Routing(ctx context.Context, ue nf.UEID) context.Context {
	for _, o := range all {
		ctx = o.Routing(ctx, ue)
	}
	return ctx
}

// Routed implements [relay.Observer].
func (all Observers) Routed(ctx context.Context, ue nf.UEID, result *relay.Result, start time.Time) {
	for _, o := range all {
		o.Routed(ctx, ue, result, start)
	}
}

// Failed implements [relay.Observer].
func (all Observers) Failed(ctx context.Context, ue nf.UEID, err error) {
	for _, o := range all {
		o.Failed(ctx, ue, err)
	}
}

// Called implements [relay.Observer].
func (all Observers) Called(ctx context.Context, call relay.Call) {
	for _, o := range all {
		o.Called(ctx, call)
	}
}

// Transferred implements [relay.Observer].
func (all Observers) Transferred(transfer *nf.Transfer, start time.Time, cause nf.TransferCause, err error) {
	for _, o := range all {
		o.Transferred(transfer, start, cause, err)
	}
}

// Queued implements [relay.Observer].
func (all Observers) Queued(event *uectx.Event) {
	for _, o := range all {
		o.Queued(event)
	}
}

// Established implements [relay.Observer].
func (all Observers) Established(e *lifecycle.Establishment) {
	for _, o := range all {
		o.Established(e)
	}
}

// Noted implements [relay.Observer].
func (all Observers) Noted(note lifecycle.Note) {
	for _, o := range all {
		o.Noted(note)
	}
}
