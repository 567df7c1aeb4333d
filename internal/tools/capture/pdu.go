package capture

import (
	"errors"
	"net/netip"
	"slices"
	"time"

	"github.com/amf-router/amf-router/internal/ngap"
)

// Association is the two ends of an N2 association as they were first seen,
// whatever other addresses it has. It is zero in a capture of bare NGAP.
type Association struct{ RAN, AMF netip.AddrPort }

// Connection numbers the UE-associated connections of a capture from 1. One
// begins with an INITIAL UE MESSAGE, and keeps its number through a handover.
type Connection int

// PDU is one NGAP PDU. Its octets belong to the caller.
type PDU struct {
	Frame       int // from 1, as in Wireshark; of the fragment that completed it
	Time        time.Time
	Direction   Direction
	Association Association
	Octets      []byte

	Kind ngap.Kind
	// Message holds what could be read, even if its receiver would refuse it. It
	// is nil for a kind that the codec does not know.
	Message ngap.Message
	IDs     ngap.OptionalIDs
	NASPDUs [][]byte // as they were sent

	Connection Connection        // zero if the PDU is about no single UE
	Location   ngap.UserLocation // where the RAN last said that the UE is

	connection *connection
}

// decode fills in what the octets say, and reports whether they have a sound syntax.
func (p *PDU) decode() (sound bool) {
	message, err := ngap.Decode(p.Octets)
	if e, faulty := errors.AsType[*ngap.Error](err); faulty {
		p.Kind, p.Message, p.IDs, sound = e.Kind, e.Partial, e.IDs, e.Cause != ngap.CauseTransferSyntaxError
	} else {
		p.Kind, p.Message, p.IDs, sound = ngap.KindOf(message), message, ngap.IDsOf(message), true
	}
	p.NASPDUs = NASPDUs(p.Message)
	p.Location = locationIn(p.Message)
	return sound
}

// NASPDUs returns those in a message, in the order of its IEs.
func NASPDUs(message ngap.Message) (pdus [][]byte) {
	switch m := message.(type) {
	case *ngap.InitialUEMessage:
		pdus = append(pdus, m.NASPDU)
	case *ngap.UplinkNASTransport:
		pdus = append(pdus, m.NASPDU)
	case *ngap.DownlinkNASTransport:
		pdus = append(pdus, m.NASPDU)
	case *ngap.InitialContextSetupRequest:
		pdus = append(appendSessions(pdus, m.Sessions), m.NASPDU)
	case *ngap.PDUSessionResourceSetupRequest:
		pdus = appendSessions(append(pdus, m.NASPDU), m.Sessions)
	case *ngap.PDUSessionResourceModifyRequest:
		pdus = appendSessions(pdus, m.Sessions)
	case *ngap.PDUSessionResourceReleaseCommand:
		pdus = append(pdus, m.NASPDU)
	}
	return slices.DeleteFunc(pdus, func(pdu []byte) bool { return len(pdu) == 0 })
}

func appendSessions(pdus [][]byte, sessions []ngap.SessionRequest) [][]byte {
	for _, session := range sessions {
		pdus = append(pdus, session.NASPDU)
	}
	return pdus
}

func locationIn(message ngap.Message) ngap.UserLocation {
	switch m := message.(type) {
	case *ngap.InitialUEMessage:
		return m.Location
	case *ngap.UplinkNASTransport:
		return m.Location
	case *ngap.HandoverNotify:
		return m.Location
	case *ngap.PathSwitchRequest:
		return m.Location
	}
	return ngap.UserLocation{}
}

// directionOf returns the way that a message takes, or false if it may take either.
func directionOf(message ngap.Message) (d Direction, fixed bool) {
	switch message.(type) {
	case nil, *ngap.ErrorIndication, *ngap.NGReset, *ngap.NGResetAcknowledge:
		return Uplink, false
	case *ngap.NGSetupResponse, *ngap.NGSetupFailure, *ngap.RANConfigurationUpdateAcknowledge, *ngap.RANConfigurationUpdateFailure,
		*ngap.OverloadStart, *ngap.OverloadStop, *ngap.Paging, *ngap.DownlinkNASTransport,
		*ngap.InitialContextSetupRequest, *ngap.UEContextReleaseCommand,
		*ngap.PDUSessionResourceSetupRequest, *ngap.PDUSessionResourceModifyRequest,
		*ngap.PDUSessionResourceReleaseCommand, *ngap.PDUSessionResourceModifyConfirm,
		*ngap.HandoverCommand, *ngap.HandoverPreparationFailure, *ngap.HandoverRequest, *ngap.HandoverCancelAcknowledge,
		*ngap.DownlinkRANStatusTransfer, *ngap.PathSwitchRequestAcknowledge, *ngap.PathSwitchRequestFailure,
		*ngap.DownlinkUEAssociatedNRPPaTransport, *ngap.DownlinkNonUEAssociatedNRPPaTransport:
		return Downlink, true
	}
	return Uplink, true
}
