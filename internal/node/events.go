package node

import (
	"context"
	"errors"
	"fmt"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/node/connection"
	"github.com/amf-router/amf-router/internal/node/gmm"
)

// maxDeliveries bounds the connections that one downlink is offered to.
const maxDeliveries = 3

// outagePause is the time between two attempts at an event while Redis or the router is away.
const outagePause = 250 * time.Millisecond

var errOutage = errors.New("the UE's record or the router cannot be reached")

// asOutage marks an error of [Node.withUE] that says nothing about the UE.
func asOutage(err error) error {
	if !mayRecover(err) || isUnreadable(err) || errors.Is(err, errUnreachable) {
		return err
	}
	return fmt.Errorf("%w: %w", errOutage, err)
}

// handleEvent does what the router asks. An error gives the event back, which the router
// takes for a failure at the UE. So an outage is waited out, for as long as the event lasts.
func (n *Node) handleEvent(ctx context.Context, event *pb.Event) error {
	for {
		err := n.attemptEvent(ctx, event)
		if !errors.Is(err, errOutage) || time.Until(event.ExpireTime.AsTime()) < outagePause {
			return err
		}
		select {
		case <-time.After(outagePause):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (n *Node) attemptEvent(ctx context.Context, event *pb.Event) error {
	id := nf.UEID(event.UeId)
	switch kind := event.Kind.(type) {
	case *pb.Event_Downlink:
		d := downlinkOf(kind.Downlink.Nas, kind.Downlink.N2, kind.Downlink.Session)
		if d.RoutingID = kind.Downlink.RoutingId; event.ExpireTime != nil {
			d.expires = event.ExpireTime.AsTime()
		}
		return n.deliver(ctx, id, d)
	case *pb.Event_Page:
		return asOutage(n.pageForRouter(id, event.ServingNode == "", kind.Page.GetStatusOutdated()))
	case *pb.Event_ReleaseConnection:
		n.stepIfConnected(id, connection.Release{Cause: ngap.CauseNormalRelease})
	case *pb.Event_SessionReleased:
		n.stepIfConnected(id, connection.SessionsEnded{Sessions: []connection.Session{sessionOf(kind.SessionReleased.Session)}})
	case *pb.Event_Deregister:
		reason := gmm.ByOperator
		if kind.Deregister.ReregistrationRequired {
			reason = gmm.ReregistrationRequired
		}
		known, err := n.deregister(id, reason)
		if err == nil && !known && event.ServingNode == "" {
			err = n.reconcile(id)
		}
		return asOutage(err)
	default:
		return fmt.Errorf("an event of the kind %T is not known", kind)
	}
	return nil
}

func (n *Node) stepIfConnected(id nf.UEID, event connection.Event) {
	if u := n.ues.serving(id); u != nil {
		u.post(func() { u.stepN2(event) })
	}
}

// deliver returns nil once a gNB has the downlink. If the UE has no connection
// the router has been told so first, and then keeps the downlink and pages.
func (n *Node) deliver(ctx context.Context, id nf.UEID, d downlink) error {
	written := make(chan error, 1)
	d.written = written
	for range maxDeliveries {
		u := n.ues.serving(id)
		if u == nil {
			if err := n.reconcile(id); err != nil {
				return asOutage(err)
			}
			if u = n.ues.serving(id); u == nil {
				break
			}
		}
		u.post(func() { u.hold(d) })
		select {
		case err := <-written:
			if !errors.Is(err, errNotConnected) && !errors.Is(err, errAssociationClosed) {
				return err
			}
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return errNotConnected
}
