package capture

import (
	"errors"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/ngap"
)

// location is what matters here of a User Location Information.
type location struct {
	access nas.Access
	tac    nas.TAC
	hasTAC bool
}

func locationOf(l ngap.UserLocation) location {
	if l.RAT == ngap.Non3GPP {
		return location{access: nas.AccessNon3GPP}
	}
	return location{tac: l.TAI.TAC, hasTAC: !l.TAI.PLMN.IsZero()}
}

// ngapMessage is what matters here of an NGAP message.
type ngapMessage struct {
	procedure ngap.Procedure
	direction Direction
	nasPDUs   [][]byte
	ids       ngap.OptionalIDs
	stmsi     *nas.STMSI
	location  ngap.UserLocation
}

func (m *ngapMessage) isHandover() bool {
	return m.procedure == ngap.ProcHandoverNotification || m.procedure == ngap.ProcPathSwitchRequest
}

// decodeNGAP reads an NGAP-PDU. One that its receiver would refuse for a missing
// or unknown IE is read all the same. If it is malformed, m holds what came
// before the fault. For a message that neither carries NAS nor moves a UE, m is zero.
func decodeNGAP(pdu []byte) (m ngapMessage, ok bool) {
	message, err := ngap.Decode(pdu)
	if e, faulty := errors.AsType[*ngap.Error](err); faulty {
		return summarize(e.Partial), e.Cause != ngap.CauseTransferSyntaxError
	}
	return summarize(message), true
}

func summarize(message ngap.Message) (m ngapMessage) {
	switch message := message.(type) {
	case *ngap.InitialUEMessage:
		m.location, m.stmsi = message.Location, message.STMSI
		m.carry(Uplink, message.NASPDU, nil)
	case *ngap.UplinkNASTransport:
		m.location = message.Location
		m.carry(Uplink, message.NASPDU, nil)
	case *ngap.HandoverNotify:
		m.location = message.Location
	case *ngap.PathSwitchRequest:
		m.location = message.Location
	case *ngap.DownlinkNASTransport:
		m.carry(Downlink, message.NASPDU, nil)
	case *ngap.InitialContextSetupRequest: // its own NAS PDU stands after the sessions
		m.carry(Downlink, nil, message.Sessions)
		m.carry(Downlink, message.NASPDU, nil)
	case *ngap.PDUSessionResourceSetupRequest:
		m.carry(Downlink, message.NASPDU, message.Sessions)
	case *ngap.PDUSessionResourceModifyRequest:
		m.carry(Downlink, nil, message.Sessions)
	case *ngap.PDUSessionResourceReleaseCommand:
		m.carry(Downlink, message.NASPDU, nil)
	default:
		return m
	}
	m.procedure, m.ids = ngap.KindOf(message).Procedure, ngap.IDsOf(message)
	return m
}

// carry adds a message's own NAS PDU and those of its sessions, where present.
func (m *ngapMessage) carry(direction Direction, nasPDU []byte, sessions []ngap.SessionRequest) {
	m.direction = direction
	if len(nasPDU) > 0 {
		m.nasPDUs = append(m.nasPDUs, nasPDU)
	}
	for _, session := range sessions {
		m.carry(direction, session.NASPDU, nil)
	}
}
