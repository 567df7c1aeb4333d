package node

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/node/connection"
	"github.com/amf-router/amf-router/internal/node/gmm"
)

// stateToProto returns the parts of the MM context that change between registrations.
func stateToProto(r *gmm.Registration, location nf.Location, connected bool) *pb.UE {
	there := gmm.Registration{Subscription: r.Subscription, Location: location}
	state := &pb.AccessState{CmState: pb.CmState_CM_STATE_IDLE}
	if connected {
		state.CmState = pb.CmState_CM_STATE_CONNECTED
	}
	return &pb.UE{
		Location: locationToProto(location), ThreeGpp: state,
		Marks: &pb.Marks{HighPriority: r.HighPriority, NonAllowedArea: there.InNonAllowedArea(), EmergencyRegistered: r.Emergency},
	}
}

func ueToProto(r *gmm.Registration, location nf.Location, connected bool) *pb.UE {
	ue := stateToProto(r, location, connected)
	ue.Supi, ue.Pei, ue.Gpsi, ue.UnauthenticatedSupi = r.SUPI, r.PEI, r.GPSI, r.UnauthenticatedSUPI
	for _, slice := range r.Allowed {
		ue.ThreeGpp.AllowedNssai = append(ue.ThreeGpp.AllowedNssai, &pb.AllowedSlice{Snssai: sliceToProto(slice)})
	}
	ue.Supports = &pb.Capabilities{ServiceGapControl: r.Features.ServiceGapControl()}
	return ue
}

func locationToProto(l nf.Location) *pb.Location {
	location := &pb.Location{CellId: l.CellID, Rat: string(l.RAT)}
	if l.HasTAC {
		location.Tac = new(uint32(l.TAC))
	}
	return location
}

func sliceToProto(s nas.SNSSAI) *pb.Snssai {
	slice := &pb.Snssai{Sst: uint32(s.SST())}
	if s.HasSD() {
		slice.Sd = fmt.Sprintf("%06x", s.SD())
	}
	return slice
}

// sliceOf gives an emergency session without a slice the standard one for
// broadband, since NGAP requires one.
func sliceOf(s *pb.Snssai) nas.SNSSAI {
	if s == nil {
		return nas.NewSNSSAI(1, nas.NoSD)
	}
	sd := uint64(nas.NoSD)
	if s.Sd != "" {
		sd, _ = strconv.ParseUint(s.Sd, 16, 24) // the router writes six hex digits
	}
	return nas.NewSNSSAI(uint8(s.Sst), uint32(sd))
}

var (
	userPlaneStates = map[nf.UserPlaneState]pb.UserPlaneState{
		nf.Deactivated: pb.UserPlaneState_USER_PLANE_STATE_DEACTIVATED, nf.Activating: pb.UserPlaneState_USER_PLANE_STATE_ACTIVATING,
	}
	handoverStates = map[nf.HandoverState]pb.HandoverState{
		nf.HandoverPreparing: pb.HandoverState_HANDOVER_STATE_PREPARING, nf.HandoverPrepared: pb.HandoverState_HANDOVER_STATE_PREPARED,
		nf.HandoverCompleted: pb.HandoverState_HANDOVER_STATE_COMPLETED, nf.HandoverCancelled: pb.HandoverState_HANDOVER_STATE_CANCELLED,
	}
	pathSwitches = map[nf.PathSwitch]pb.PathSwitch{
		nf.ToBeSwitched: pb.PathSwitch_PATH_SWITCH_TO_BE_SWITCHED, nf.FailedToBeSwitched: pb.PathSwitch_PATH_SWITCH_FAILED,
	}
)

func updateToProto(u *connection.Update) *pb.SessionUpdate {
	update := &pb.SessionUpdate{
		PduSessionId: uint32(u.Session), Generation: u.Generation,
		UserPlane: userPlaneStates[u.UserPlane], Handover: handoverStates[u.Handover], PathSwitch: pathSwitches[u.PathSwitch],
	}
	if !u.N2.IsZero() {
		update.N2 = &pb.N2Information{Type: string(u.N2.Type), Data: u.N2.Data}
	}
	if u.Target.GNBIDBits != 0 {
		update.Target = &pb.HandoverTarget{Tac: uint32(u.Target.TAC), GnbId: u.Target.GNBID, GnbIdBits: uint32(u.Target.GNBIDBits)}
	}
	if u.Cause != nil {
		update.Cause = &pb.NgapCause{Group: u.Cause.Group, Value: u.Cause.Value}
	}
	return update
}

// printable makes a peer's octets safe for protobuf and for a terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return unicode.ReplacementChar
	}, text)
}
