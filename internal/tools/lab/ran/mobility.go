package ran

import (
	"context"
	"errors"
	"slices"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

// An NR cell identity has 36 bits, of which the lab's gNB IDs take the first 24.
const gnbIDBits, cellBits = 24, 12

// GoIdle is the AN release (TS 23.502 4.2.6): the user plane goes down, and the UE is in CM-IDLE.
func (ue *UE) GoIdle(ctx context.Context) error {
	results, err := ue.report(ctx, "deactivate the user plane", ue.updates(true, func(u *pb.SessionUpdate) {
		u.UserPlane = pb.UserPlaneState_USER_PLANE_STATE_DEACTIVATED
	}))
	for _, result := range results {
		ue.changeSession(result.Session, func(s *Session) { s.UserPlane = false })
	}
	return errors.Join(err, ue.setCM(ctx, uectx.Idle, "the UE is idle"))
}

// Connect is the service request (4.2.3.2), which brings up the user plane of all sessions.
func (ue *UE) Connect(ctx context.Context) error {
	if err := ue.setCM(ctx, uectx.Connected, "the UE is connected"); err != nil {
		return err
	}
	results, err := ue.report(ctx, "activate the user plane", ue.updates(false, func(u *pb.SessionUpdate) {
		u.UserPlane = pb.UserPlaneState_USER_PLANE_STATE_ACTIVATING
	}))
	for _, result := range results {
		ue.receive(ctx, nas.Access3GPP, &pb.Downlink{Nas: result.Downlink, N2: result.N2, Session: result.Session})
	}
	return err
}

func (ue *UE) paged(ctx context.Context) error {
	switch behaviour := ue.behaves(); {
	case behaviour.IgnoresPaging:
		return nil
	case !behaviour.OutOfCoverage:
		return ue.setCM(ctx, uectx.Connected, "the UE has answered, and is connected")
	}
	defer ue.observeSent("paging has failed")()
	_, err := ue.node.client.ReportPagingFailure(ctx, &pb.ReportPagingFailureRequest{UeId: string(ue.id), Node: ue.node.options.Name})
	return err
}

// Sync exchanges the PDU session status of 3GPP access. Each side gives up what the other lacks.
func (ue *UE) Sync(ctx context.Context) error {
	request := &pb.SyncSessionsRequest{UeId: string(ue.id), Node: ue.node.options.Name}
	for _, s := range ue.Sessions() {
		if s.Access == nas.Access3GPP || s.Type == nas.MAPDURequest {
			request.PduSessionIds = append(request.PduSessionIds, uint32(s.ID))
		}
	}
	defer ue.observeSent("PDU session status")()
	response, err := ue.node.client.SyncSessions(ctx, request)
	if err != nil {
		return err
	}
	for _, id := range request.PduSessionIds {
		if !slices.Contains(response.Active, id) {
			ue.Forget(nas.PDUSessionID(id))
		}
	}
	return nil
}

// SwitchPath is the Xn handover (4.9.1.2) of the sessions that have a user plane.
func (ue *UE) SwitchPath(ctx context.Context, to nf.Location) error {
	return ue.arrive(ctx, to, "path switch", func(u *pb.SessionUpdate) {
		u.PathSwitch, u.N2 = pb.PathSwitch_PATH_SWITCH_TO_BE_SWITCHED, n2(payload.N2PathSwitchRequest)
	})
}

// PrepareHandover is the preparation phase of an N2 handover (4.9.1.3.2).
// [UE.CompleteHandover] or [UE.CancelHandover] must follow.
func (ue *UE) PrepareHandover(ctx context.Context, to nf.Location) error {
	_, err := ue.report(ctx, "handover required", ue.updates(true, func(u *pb.SessionUpdate) {
		u.Handover, u.N2 = pb.HandoverState_HANDOVER_STATE_PREPARING, n2(payload.N2HandoverRequired)
		u.Target = &pb.HandoverTarget{Tac: uint32(to.TAC), GnbId: uint32(to.CellID >> cellBits), GnbIdBits: gnbIDBits}
	}))
	if err != nil {
		return err
	}
	_, err = ue.report(ctx, "handover request acknowledged", ue.updates(true, func(u *pb.SessionUpdate) {
		u.Handover, u.N2 = pb.HandoverState_HANDOVER_STATE_PREPARED, n2(payload.N2HandoverRequestAck)
	}))
	return err
}

// CompleteHandover is the execution phase (4.9.1.3.3).
func (ue *UE) CompleteHandover(ctx context.Context, to nf.Location) error {
	return ue.arrive(ctx, to, "handover completed", func(u *pb.SessionUpdate) { u.Handover = pb.HandoverState_HANDOVER_STATE_COMPLETED })
}

// CancelHandover leaves the UE where it is (4.9.1.4).
func (ue *UE) CancelHandover(ctx context.Context) error {
	_, err := ue.report(ctx, "handover cancelled", ue.updates(true, func(u *pb.SessionUpdate) { u.Handover = pb.HandoverState_HANDOVER_STATE_CANCELLED }))
	return err
}

func (ue *UE) arrive(ctx context.Context, at nf.Location, summary string, fill func(*pb.SessionUpdate)) error {
	request := ue.updates(true, fill)
	if len(request.Updates) == 0 {
		return ue.Change(ctx, func(mm *uectx.MMContext) { mm.Location = at })
	}
	ue.locked(func() { ue.mm.Location = at })
	request.Location = convert.LocationToProto(at)
	_, err := ue.report(ctx, summary, request)
	return err
}
