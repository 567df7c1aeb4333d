package node

// What the router is told of a UE's state.

import (
	"context"
	"errors"
	"time"

	"google.golang.org/protobuf/types/known/fieldmaskpb"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/node/connection"
	"github.com/amf-router/amf-router/internal/node/gmm"
)

// routerTime bounds a request to the router, with the wait for its stream.
const routerTime = 10 * time.Second

// routerView is what the router holds of the UE, as far as the connection knows.
type routerView struct {
	connected bool
	location  nf.Location
	// foreign says that it has the UE at another node.
	foreign bool
	// orphans says that user planes of an earlier connection may still be active.
	orphans bool
	// statusOutdated says that the UE was paged to be given the PDU session status.
	statusOutdated bool

	// activated wait for the ACCEPT, after which the router is to hear that the UE is connected.
	activated []connection.Downlink
	accepted  bool
}

// needsPut reports whether the router has lost the UE, or has it at another node.
func needsPut(err error) bool {
	reason := client.ReasonOf(err)
	return reason == pb.ErrorReason_ERROR_REASON_UNKNOWN_UE || reason == pb.ErrorReason_ERROR_REASON_WRONG_NODE
}

// mayRecover reports whether a request failed only because the router is away or busy.
func mayRecover(err error) bool {
	switch client.ReasonOf(err) {
	case pb.ErrorReason_ERROR_REASON_UNSPECIFIED, pb.ErrorReason_ERROR_REASON_OVERLOADED, pb.ErrorReason_ERROR_REASON_DRAINING,
		pb.ErrorReason_ERROR_REASON_STORE_UNAVAILABLE, pb.ErrorReason_ERROR_REASON_STORE_LOST:
		return err != nil
	}
	return false
}

// sharedDeadline is a context that the requests of one second share, since a
// timer for each would cost as much as the request.
type sharedDeadline struct {
	ctx     context.Context
	cancel  context.CancelFunc // left to the deadline, or to the node's end
	renewAt time.Time
}

// routerContext ends after routerTime, or up to a second later.
func (n *Node) routerContext() context.Context {
	d := n.routerDeadline.Load()
	if d == nil || time.Until(d.renewAt) < 0 {
		d = &sharedDeadline{renewAt: time.Now().Add(time.Second)}
		d.ctx, d.cancel = context.WithDeadline(n.ctx, d.renewAt.Add(routerTime))
		n.routerDeadline.Store(d)
	}
	return d.ctx
}

// orPut makes a request about a UE whose record this job has just written. If
// the router does not agree whose it is, it is put and the request made again.
func (u *ue) orPut(r *gmm.Registration, request func(context.Context) error) error {
	err := request(u.node.routerContext())
	if needsPut(err) {
		if err = u.put(r, false); err == nil {
			err = request(u.node.routerContext())
		}
	}
	return err
}

func (u *ue) location(r *gmm.Registration) nf.Location {
	if u.n2 == nil {
		return r.Location
	}
	return locationOf(u.n2.Location())
}

func (u *ue) put(r *gmm.Registration, fresh bool) error {
	location := u.location(r)
	mm := ueToProto(r, location, u.router.connected)
	mm.Node, mm.Smsf = u.node.options.Name, u.smsf
	err := u.node.router.PutUE(u.node.routerContext(), &pb.PutUERequest{Ue: mm, FreshRegistration: fresh})
	if err == nil {
		u.router.location, u.router.foreign = location, false
	}
	return err
}

var stateMask = &fieldmaskpb.FieldMask{Paths: []string{"three_gpp.cm_state", "location", "marks.non_allowed_area", "marks.high_priority"}}

// update states the UE's CM state and location.
func (u *ue) update(r *gmm.Registration) func(context.Context) error {
	return func(ctx context.Context) error {
		location := u.location(r)
		err := u.node.router.UpdateUE(ctx, &pb.UpdateUERequest{UeId: string(r.ID()), Ue: stateToProto(r, location, u.router.connected), UpdateMask: stateMask})
		if err == nil {
			u.router.location = location
		}
		return err
	}
}

// updateRouter leaves a UE that was idle so until its ACCEPT has gone. What
// waits for it then comes after the status sync, and each session is set up once.
func (u *ue) updateRouter(e gmm.UpdateRouter) (answer gmm.RouterUpdated) {
	r := u.mm.Registration()
	u.lock(r.ID())
	if e.Registered {
		u.radio = connection.RadioCapability{} // it may have changed, and the RAN asks the UE
		if e.Fresh || !r.SMS {
			u.smsf = ""
		}
	}
	if e.Fresh {
		u.router.connected, u.router.orphans = true, false
		u.dropHeld(errRegisteredAnew)
		u.sessionsEnded(allSessions)
	}
	if e.Registered || u.router.foreign {
		if answer.Err = u.put(r, e.Fresh); answer.Err != nil {
			return answer
		}
	}
	if answer.Err = u.deactivateOrphans(r); answer.Err != nil {
		return answer
	}
	if answer.Unasked, u.router.statusOutdated = u.router.statusOutdated && !e.HasStatus, false; answer.Unasked {
		e.Status, e.HasStatus = allSessions, true
	}
	if e.HasStatus {
		if answer.Active, answer.Err = u.sync(r, e.Status); answer.Err != nil {
			return answer
		}
		u.sessionsEnded(allSessions &^ answer.Active)
		u.creates.failed |= allSessions &^ answer.Active // an accept may still be on its way
	}
	answer.Activated = u.activate(e.Activate)
	answer.SMS = e.Registered && r.SMS && u.activateSMS(r)
	return answer
}

// allSessions holds every valid PDU session ID.
const allSessions = ^nas.SessionSet(1)

// sync returns the sessions that the network has, after it has released those beyond status.
func (u *ue) sync(r *gmm.Registration, status nas.SessionSet) (active nas.SessionSet, err error) {
	request := &pb.SyncSessionsRequest{UeId: string(r.ID())}
	for _, id := range (status & allSessions).IDs() {
		request.PduSessionIds = append(request.PduSessionIds, uint32(id))
	}
	err = u.orPut(r, func(ctx context.Context) error {
		response, err := u.node.router.SyncSessions(ctx, request)
		for _, id := range response.GetActive() {
			active |= nas.SessionsOf(nas.PDUSessionID(id))
		}
		return err
	})
	return active, err
}

func (u *ue) activateSMS(r *gmm.Registration) bool {
	if u.smsf != "" {
		return true
	}
	activate := func() error {
		response, err := u.node.router.ActivateSMS(u.node.routerContext(), string(r.ID()))
		if u.smsf = response.GetSmsf(); err == nil && !response.Allowed {
			return errors.New(response.Reason)
		}
		return err
	}
	start := time.Now()
	err := u.node.calls.with(u.node.ctx, nf.SMSF, activate)
	u.noteCall(nf.SMSF, u.smsf, "Activate SMS", start, err)
	return err == nil
}

// announceConnection follows an ACCEPT.
func (u *ue) announceConnection() {
	r := u.mm.Registration()
	if !u.router.accepted || r == nil || u.ended() {
		return
	}
	u.router.accepted = false
	if u.owner() && u.record.SMSF != u.smsf && !u.verify() {
		return
	}
	if !u.router.connected && u.owner() && r.Leaving == 0 {
		u.router.connected = true
		u.routerFailed(u.orPut(r, u.update(r)))
	}
}

// announceIdle comes before any downlink is given back, so that the router keeps it and pages.
// It also comes before the UE is stored as idle, which it must not be after an error: recovery
// then tries again. Its SMFs would else keep their user planes, and never have it paged.
func (u *ue) announceIdle(deactivate []connection.Update) error {
	r := &u.record.Registration
	u.router.connected = false
	err := u.update(r)(u.node.routerContext())
	if needsPut(err) {
		if err := u.commit(r); err != nil { // the UE may be another node's by now
			return err
		}
		err = u.put(r, false)
	}
	if err == nil {
		err = u.deactivateOrphans(r)
	}
	if u.routerFailed(err); mayRecover(err) {
		return err
	}
	u.report(deactivate)
	return nil
}

// putAgain puts the UE again, provided that it is still this connection's.
func (u *ue) putAgain() bool {
	if !u.verify() || u.record.Leaving != 0 {
		return false
	}
	err := u.put(&u.record.Registration, false)
	u.routerFailed(err)
	return err == nil
}

// deleteAtRouter puts another node's UE first. A node can delete only its own,
// and that one may be gone.
func (u *ue) deleteAtRouter(id nf.UEID) error {
	u.lock(id)
	err := u.orPut(&u.record.Registration, u.node.forget(id))
	u.routerFailed(err)
	return err
}

// forget deletes a UE at the router, and leaves its trace.
func (n *Node) forget(id nf.UEID) func(context.Context) error {
	return func(ctx context.Context) error {
		err := n.router.DeleteUE(ctx, &pb.DeleteUERequest{UeId: string(id), KeepSteps: true})
		if client.ReasonOf(err) == pb.ErrorReason_ERROR_REASON_UNKNOWN_UE {
			return nil
		}
		return err
	}
}

func (u *ue) routerFailed(err error) {
	if err != nil {
		u.node.observer.incident(routerFailed, nf.UEID(u.mm.Subject()), err)
	}
}
