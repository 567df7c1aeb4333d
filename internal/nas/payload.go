package nas

import (
	"errors"
	"fmt"
)

// Carrier is the way in which a payload came from the UE.
type Carrier uint8

// The carriers of a payload.
const (
	InTransport      Carrier = iota // alone in a UL NAS TRANSPORT
	InEntry                         // as an entry of multiple payloads
	InServiceRequest                // in a CONTROL PLANE SERVICE REQUEST
)

// Payload is the unit that gets routed: one payload with the IEs that belong
// to it, whichever message carried it.
type Payload struct {
	ULNASTransport
	Carrier Carrier
	// Fault is set when clause 7 forbids routing. The other fields then hold
	// what could be read.
	Fault *ProtocolError
}

// AppendPayloads appends what a plain uplink message asks to have routed: one
// payload, one for each entry of multiple payloads, or none for a CONTROL PLANE
// SERVICE REQUEST without data. A message or entry that clause 7 refuses gives a
// payload with a Fault. A PDU session ID outside 1 to 15 is no Fault, since its
// payload is to be returned (7.3.2).
//
// The error is [ErrProtected] or wraps [ErrNot5GMM]; dst is then unchanged.
func AppendPayloads(dst []Payload, message []byte) ([]Payload, error) {
	t, err := MessageTypeOf(message)
	if err != nil {
		if fault, ok := errors.AsType[*ProtocolError](err); ok {
			return append(dst, Payload{Fault: fault}), nil
		}
		return dst, err
	}
	switch t {
	case TypeULNASTransport:
		return appendFromTransport(dst, message), nil
	case TypeControlPlaneServiceRequest:
		return appendFromServiceRequest(dst, message), nil
	}
	return append(dst, Payload{Fault: unexpectedType(t, message)}), nil
}

func appendFromTransport(dst []Payload, message []byte) []Payload {
	var m ULNASTransport
	if fault := m.decode(message); fault != nil {
		return append(dst, Payload{ULNASTransport: m, Fault: fault})
	}
	return m.AppendPayloads(dst)
}

func appendFromServiceRequest(dst []Payload, message []byte) []Payload {
	var m ControlPlaneServiceRequest
	if fault := m.decode(message); fault != nil {
		return append(dst, Payload{Carrier: InServiceRequest, Fault: fault})
	}
	return m.AppendPayloads(dst)
}

func unexpectedType(t MessageType, message []byte) *ProtocolError {
	if t != TypeStatus {
		return &ProtocolError{"7.4", CauseMessageTypeNotImplemented, fmt.Sprintf("%v is not an uplink message of NAS transport", t)}
	}
	detail := "the UE sent a 5GMM STATUS"
	if cause, ok := StatusCause(message); ok {
		detail += " with cause " + cause.String()
	}
	return &ProtocolError{Clause: "5.4.6.3", Detail: detail}
}

// AppendPayloads is the function [AppendPayloads] for a message that is given
// as fields. A value that no IE could have carried counts as absent.
func (m *ULNASTransport) AppendPayloads(dst []Payload) []Payload {
	if m.PayloadContainerType != MultiplePayloads || len(m.Payload) > MaxPayloadLength {
		return appendChecked(dst, m, InTransport)
	}
	first := len(dst)
	for e := range entriesOf(m.Payload, uplinkEntryIEs) {
		if uplink := e.uplink(); e.fault != nil {
			dst = append(dst, Payload{uplink, InEntry, e.fault})
		} else {
			dst = appendChecked(dst, &uplink, InEntry)
		}
	}
	for _, warning := range m.Warnings {
		warn(&dst[first].Warnings, "%s", warning)
	}
	return dst
}

func appendChecked(dst []Payload, m *ULNASTransport, carrier Carrier) []Payload {
	dst = append(dst, Payload{ULNASTransport: *m, Carrier: carrier})
	p := &dst[len(dst)-1]
	p.dropMalformedIEs()
	p.Fault = p.check()
	return dst
}

func (p *Payload) check() *ProtocolError {
	t := p.PayloadContainerType
	switch {
	case !t.Valid():
		return invalidMandatory("payload container type %d is reserved", t)
	case t == EventNotification:
		return invalidMandatory("payload container type %d (%v) is for the downlink only", t, t)
	case len(p.Payload) == 0:
		return invalidMandatory("the payload container is empty")
	case len(p.Payload) > MaxPayloadLength:
		return invalidMandatory("the payload has %d octets; at most %d fit", len(p.Payload), MaxPayloadLength)
	case p.Carrier == InServiceRequest && t != CIoTUserData && t != SMS && t != LocationServices:
		return conditionalIEError("a CONTROL PLANE SERVICE REQUEST cannot carry %v", t)
	case t == MultiplePayloads:
		return &ProtocolError{Clause: "7.8", Detail: "an entry of multiple payloads holds multiple payloads"}
	case t.NeedsPDUSessionID() && !p.HasPDUSessionID:
		return conditionalIEError("%v comes without a PDU session ID", t)
	}
	return nil
}

// dropMalformedIEs applies 7.7.1 to the fields.
func (m *ULNASTransport) dropMalformedIEs() {
	if m.HasOldPDUSessionID && !m.OldPDUSessionID.Valid() {
		warnIgnored(&m.Warnings, "Old PDU session ID", fmt.Errorf("%d is not from 1 to 15", m.OldPDUSessionID))
		m.OldPDUSessionID, m.HasOldPDUSessionID = 0, false
	}
	if m.RequestType > MAPDURequest {
		warnIgnored(&m.Warnings, "Request type", reservedValue(uint8(m.RequestType)))
		m.RequestType = NoRequestType
	}
	if err := validateMapping(m.SNSSAI, m.MappedSNSSAI); err != nil {
		warnIgnored(&m.Warnings, "S-NSSAI", err)
		m.MappedSNSSAI = SNSSAI{}
	}
	if err := validateMapping(m.AlternativeSNSSAI, m.MappedAlternativeSNSSAI); err != nil {
		warnIgnored(&m.Warnings, "Alternative S-NSSAI", err)
		m.MappedAlternativeSNSSAI = SNSSAI{}
	}
	if err := m.DNN.checkText(); err != nil {
		warnIgnored(&m.Warnings, "DNN", err)
		m.DNN = ""
	}
	if n := len(m.AdditionalInformation); n > MaxAdditionalInformationLength {
		warnIgnored(&m.Warnings, specAdditionalInformation.name, fmt.Errorf("it has %d octets", n))
		m.AdditionalInformation = nil
	}
	if m.DDX > DDXSingleDownlink {
		warnIgnored(&m.Warnings, specReleaseAssistance.name, reservedValue(uint8(m.DDX)))
		m.DDX = DDXNoInformation
	}
}
