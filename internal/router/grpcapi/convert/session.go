package convert

import (
	"slices"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing"
)

// The router's values, each at the number that the API gives it.
var (
	userPlaneStates = []nf.UserPlaneState{"", nf.Activated, nf.Deactivated, nf.Activating}
	handoverStates  = []nf.HandoverState{"", nf.HandoverPreparing, nf.HandoverPrepared, nf.HandoverCompleted, nf.HandoverCancelled}
	pathSwitches    = []nf.PathSwitch{0, nf.ToBeSwitched, nf.FailedToBeSwitched}
	outcomes        = []routing.Outcome{"", routing.Forwarded, routing.Returned, routing.Status, routing.Dropped}
)

// The lengths that a gNB ID can have (TS 38.413 9.3.1.6).
const minGNBIDBits, maxGNBIDBits = 22, 32

func readEnum[E ~int32, T any](r *Reader, field string, number E, values []T) (value T) {
	if number < 0 || int(number) >= len(values) {
		r.Fail(field, "%d is not one of its values", number)
		return value
	}
	return values[number]
}

// numberOf gives 0, which is unspecified, for a value that the API lacks.
func numberOf[E ~int32, T comparable](value T, values []T) E {
	return E(max(0, slices.Index(values, value)))
}

// UserPlaneToProto returns the API's name for a state.
func UserPlaneToProto(s nf.UserPlaneState) pb.UserPlaneState {
	return numberOf[pb.UserPlaneState](s, userPlaneStates)
}

// HandoverToProto returns the API's name for a state.
func HandoverToProto(s nf.HandoverState) pb.HandoverState {
	return numberOf[pb.HandoverState](s, handoverStates)
}

// OutcomeToProto returns the API's name for an outcome.
func OutcomeToProto(o routing.Outcome) pb.Outcome { return numberOf[pb.Outcome](o, outcomes) }

// Outcome is the inverse of [OutcomeToProto].
func (r *Reader) Outcome(m pb.Outcome) routing.Outcome { return readEnum(r, "outcome", m, outcomes) }

// RANReport reads what an update has to tell the SMF.
func (r *Reader) RANReport(m *pb.SessionUpdate) nf.RANReport {
	report := nf.RANReport{
		N2:         r.N2(m.N2),
		UserPlane:  readEnum(r, "updates.user_plane", m.UserPlane, userPlaneStates),
		Handover:   readEnum(r, "updates.handover", m.Handover, handoverStates),
		PathSwitch: readEnum(r, "updates.path_switch", m.PathSwitch, pathSwitches),
	}
	if m.Cause != nil {
		report.Cause = &nf.NGAPCause{Group: m.Cause.Group, Value: m.Cause.Value}
	}
	if target := m.Target; target != nil {
		if bits := target.GnbIdBits; bits < minGNBIDBits || bits > maxGNBIDBits || uint64(target.GnbId)>>bits != 0 {
			r.Fail("updates.target.gnb_id_bits", "must be from %d to %d, and hold gnb_id", minGNBIDBits, maxGNBIDBits)
		}
		report.Target = nf.HandoverTarget{TAC: r.TAC("updates.target.tac", target.Tac), GNBID: target.GnbId, GNBIDBits: uint8(target.GnbIdBits)}
	}
	return report
}

// SessionRefToProto returns nil for ID 0.
func SessionRefToProto(id nas.PDUSessionID, generation uint64, snssai nas.SNSSAI) *pb.SessionRef {
	if id == 0 {
		return nil
	}
	return &pb.SessionRef{PduSessionId: uint32(id), Generation: generation, Snssai: SNSSAIToProto(snssai)}
}
