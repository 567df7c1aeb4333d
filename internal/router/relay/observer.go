package relay

import (
	"context"
	"fmt"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

// Observer hears what a relay does, for logs, metrics and traces. It is called
// on the path of the work, so it must not block, nor keep what it is given.
type Observer interface {
	// Routing announces a payload. The context that it returns is given to the
	// calls made for it, and to the Routed or Failed that ends it.
	Routing(ctx context.Context, ue nf.UEID) context.Context
	// Routed must not keep the result, whose memory is used again.
	Routed(ctx context.Context, ue nf.UEID, result *Result, start time.Time)
	Failed(ctx context.Context, ue nf.UEID, err error)

	Called(ctx context.Context, call Call)
	// Transferred reports a downlink that was offered, and its cause or refusal.
	Transferred(transfer *nf.Transfer, start time.Time, cause nf.TransferCause, err error)
	// Queued reports an event that has reached the outbox.
	Queued(event *uectx.Event)
	// Established reports what an SMF has made of a request for a new session.
	Established(e *lifecycle.Establishment)
	Noted(note lifecycle.Note)
}

// Call is a finished call to an NF.
type Call struct {
	UE        nf.UEID
	NF        nf.Type // empty for a failure notification, which any NF may ask for
	Target    string  // the instance's ID, if known
	Operation string  // the service operation, one of a fixed set
	// Purpose says what an UpdateSMContext is for, unless that is a UE's message.
	Purpose string
	Start   time.Time
	Err     error
}

// NopObserver hears nothing. Embed it to implement a part of [Observer].
type NopObserver struct{}

// Routing implements [Observer].
func (NopObserver) Routing(ctx context.Context, _ nf.UEID) context.Context { return ctx }

// Routed implements [Observer].
func (NopObserver) Routed(context.Context, nf.UEID, *Result, time.Time) {}

// Failed implements [Observer].
func (NopObserver) Failed(context.Context, nf.UEID, error) {}

// Called implements [Observer].
func (NopObserver) Called(context.Context, Call) {}

// Transferred implements [Observer].
func (NopObserver) Transferred(*nf.Transfer, time.Time, nf.TransferCause, error) {}

// Queued implements [Observer].
func (NopObserver) Queued(*uectx.Event) {}

// Established implements [Observer].
func (NopObserver) Established(*lifecycle.Establishment) {}

// Noted implements [Observer].
func (NopObserver) Noted(lifecycle.Note) {}

// call runs one call to an NF, and reports it.
func (r *Relay) call(ctx context.Context, c Call, do func() error) error {
	c.Start = time.Now()
	c.Err = do()
	r.observer.Called(ctx, c)
	return c.Err
}

// deferred reports the failure of work that something else will take up.
func (r *Relay) deferred(ue nf.UEID, what string, err error) {
	r.note(lifecycle.Deferred, ue, "%s: %v", what, err)
}

func (r *Relay) note(incident lifecycle.Incident, ue nf.UEID, format string, args ...any) {
	r.observer.Noted(lifecycle.Note{Incident: incident, UE: ue, Detail: fmt.Sprintf(format, args...)})
}
