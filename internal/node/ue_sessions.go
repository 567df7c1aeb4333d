package node

// What the router is given to pass on: uplinks, and the RAN's reports.

import (
	"slices"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/node/connection"
	"github.com/amf-router/amf-router/internal/node/gmm"
)

// await has a job take the router's answer, unless that is routine: most answers call for nothing.
func await[T any](u *ue, pending *client.Pending[T], err error, routine func(T) bool, take func(T, error)) {
	if u.routerFailed(err); err != nil || u.n2 == nil {
		return
	}
	pending.Then(func(answer T, err error) {
		if err != nil || !routine(answer) {
			u.post(func() { take(answer, err) })
		}
	})
}

// hasDownlink reports whether a result holds anything for the UE or its RAN.
func hasDownlink[Result interface {
	GetDownlink() *pb.DownlinkNas
	GetN2() *pb.N2Information
}](result Result) bool {
	return result.GetDownlink() != nil || result.GetN2() != nil
}

// forward hands an uplink to the router. One that was refused for want of the UE
// was not carried out, so it can be sent again.
func (u *ue) forward(message []byte, first bool) {
	r := u.mm.Registration()
	if u.location(r) != u.router.location {
		if err := u.update(r)(u.node.routerContext()); !needsPut(err) { // else the uplink finds that out
			u.routerFailed(err)
		}
	}
	request := &pb.SendUplinkRequest{UeId: string(r.ID()), Message: &pb.SendUplinkRequest_Octets{Octets: message}}
	isCreate := sessionIn(message, nas.SMEstablishmentRequest) != 0
	pending, err := u.node.router.StartUplink(u.node.routerContext(), request)
	await(u, pending, err, func(response *pb.SendUplinkResponse) bool {
		return !isCreate && response.GetError() == nil && !slices.ContainsFunc(response.GetResults(), hasDownlink)
	}, func(response *pb.SendUplinkResponse, err error) {
		u.creates.answered(message, response.GetResults())
		for _, result := range response.GetResults() {
			u.hold(downlinkOf(result.Downlink, result.N2, result.Session))
		}
		switch {
		case client.ReasonOf(err) == pb.ErrorReason_ERROR_REASON_REGISTRATION_ENDED:
		case needsPut(err) && first:
			if u.mm.Serving() && u.putAgain() {
				u.forward(message, false)
			}
		case err == nil:
			u.routerFailed(response.GetError().Err())
		default:
			u.routerFailed(err)
		}
	})
	if err == nil {
		u.creates.sent(message)
	}
}

// updateRequest returns nil for a UE that the router is not to know.
func (u *ue) updateRequest(updates []connection.Update) *pb.UpdateSessionsRequest {
	r := u.mm.Registration()
	if len(updates) == 0 || r == nil || r.Leaving != 0 {
		return nil
	}
	request := &pb.UpdateSessionsRequest{UeId: string(r.ID()), Updates: make([]*pb.SessionUpdate, len(updates))}
	for i := range updates {
		request.Updates[i] = updateToProto(&updates[i])
	}
	if location := u.location(r); location != u.router.location {
		request.Location, u.router.location = locationToProto(location), location
	}
	return request
}

// report tells SMFs without waiting for them.
func (u *ue) report(updates []connection.Update) {
	request := u.updateRequest(updates)
	if request == nil {
		return
	}
	pending, err := u.node.router.StartUpdateSessions(u.node.routerContext(), request)
	await(u, pending, err, func(response *pb.UpdateSessionsResponse) bool {
		return !slices.ContainsFunc(response.GetResults(), hasDownlink)
	}, func(response *pb.UpdateSessionsResponse, err error) {
		for _, result := range response.GetResults() {
			u.hold(downlinkOf(result.Downlink, result.N2, result.Session))
		}
		if needsPut(err) {
			u.putAgain()
		} else {
			u.routerFailed(err)
		}
	})
}

// ask waits for the SMFs. It returns their N2 information and the sessions whose
// update succeeded; what they have for the UE follows the procedure's own message.
func (u *ue) ask(updates []connection.Update) (n2 []connection.Downlink, succeeded nas.SessionSet) {
	request := u.updateRequest(updates)
	if request == nil {
		return nil, 0
	}
	response, err := u.node.router.UpdateSessions(u.node.routerContext(), request)
	u.routerFailed(err)
	for _, result := range response.GetResults() {
		if result.Error == nil {
			succeeded |= nas.SessionsOf(nas.PDUSessionID(result.Session.GetPduSessionId()))
		}
		if result.N2 != nil {
			n2 = append(n2, downlinkOf(nil, result.N2, result.Session).Downlink)
		}
		u.hold(downlinkOf(result.Downlink, nil, result.Session))
	}
	return n2, succeeded
}

func updatesFor(sessions nas.SessionSet, state nf.UserPlaneState) (updates []connection.Update) {
	for _, id := range (sessions & allSessions).IDs() {
		updates = append(updates, connection.Update{Session: id, RANReport: nf.RANReport{UserPlane: state}})
	}
	return updates
}

// activate keeps the SMFs' setup requests for the ACCEPT.
func (u *ue) activate(sessions nas.SessionSet) (activated nas.SessionSet) {
	u.router.activated, activated = u.ask(updatesFor(sessions, nf.Activating))
	return activated
}

// deactivateOrphans does for a connection that was displaced or lost with its
// node what its end would have done. Which of its user planes were active is not
// stored, since that would cost a write for each, so all are deactivated.
func (u *ue) deactivateOrphans(r *gmm.Registration) error {
	if !u.router.orphans {
		return nil
	}
	sessions, err := u.sync(r, allSessions)
	if err == nil {
		u.router.orphans = false
		u.report(updatesFor(sessions, nf.Deactivated))
	}
	return err
}

func (u *ue) sessionsEnded(sessions nas.SessionSet) {
	if u.n2.State() == connection.Initial {
		return
	}
	var ended connection.SessionsEnded
	for _, id := range sessions.IDs() {
		ended.Sessions = append(ended.Sessions, connection.Session{ID: id})
	}
	u.stepN2(ended)
}

func (u *ue) forwardNRPPa(e connection.NRPPa) {
	if !u.mm.Serving() {
		return
	}
	n := u.node
	request := &pb.SendNRPPaRequest{UeId: string(u.mm.Registration().ID()), Node: n.options.Name, RoutingId: printable(e.RoutingID), Pdu: e.PDU}
	u.queued.Add(1) // until it is sent, so that a slow LMF leaves the queue bounded
	n.nrppa.Submit(u.key, func() {
		defer u.queued.Add(-1)
		if _, err := n.options.Router.SendNRPPa(n.routerContext(), request); err != nil {
			n.observer.incident(routerFailed, nf.UEID(request.UeId), err)
		}
	})
}
