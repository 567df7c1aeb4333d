package grpcapi

import (
	uectx "github.com/amf-router/amf-router/internal/context"
)

// Observer hears what a server does, for logs and metrics. It must not block. A
// node's name and an error's text come from callers, so they make no metric label.
type Observer interface {
	// Attached and Detached bracket a node's stream. why is nil if the node left in order.
	Attached(node string)
	Detached(node string, why error)
	// Failed reports a call, or a request on a stream, that ended in an error; a
	// full queue is ("SendUplink", "overloaded"). Both names come from fixed sets:
	// the methods of the API, and its error reasons in lower case.
	Failed(method, reason string, err error)
	// EventSent reports an event on its way to a node, and a repeat too.
	EventSent(kind uectx.EventKind)
	// Changed reports an operator's change.
	Changed(change Change)
}

// NopObserver hears nothing. Embed it to implement a part of [Observer].
type NopObserver struct{}

// Attached implements [Observer].
func (NopObserver) Attached(string) {}

// Detached implements [Observer].
func (NopObserver) Detached(string, error) {}

// Failed implements [Observer].
func (NopObserver) Failed(string, string, error) {}

// EventSent implements [Observer].
func (NopObserver) EventSent(uectx.EventKind) {}

// Changed implements [Observer].
func (NopObserver) Changed(Change) {}
