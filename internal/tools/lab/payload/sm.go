package payload

import (
	"encoding/binary"
	"net/netip"

	"github.com/amf-router/amf-router/internal/nas"
)

// The 5GSM causes that the simulators give.
const (
	InsufficientResources nas.SMCause = 26
	UnknownDNN            nas.SMCause = 27
	AuthenticationFailed  nas.SMCause = 29
	RegularDeactivation   nas.SMCause = 36
	ReactivationRequested nas.SMCause = 39
)

// The identifiers of optional 5GSM IEs. Those from 0x80 share their octet with the value.
const (
	ieiSNSSAI           = 0x22
	ieiDNN              = 0x25
	ieiAddress          = 0x29
	ieiMaxPacketFilters = 0x55
	ieiCause            = 0x59
	ieiServiceLevelAA   = 0x72
	ieiSessionType      = 0x90
	ieiSSCMode          = 0xa0
	ieiControlPlaneOnly = 0xc0

	sessionTypeIPv4 = 1
)

var (
	// defaultQoSRule matches all packets, and gives them QoS flow 1.
	defaultQoSRule = []byte{1, 0, 6, 0x31, 0x31, 1, 1, 0xff, 1}
	// sessionAMBR is 100 Mbit/s down and 50 up.
	sessionAMBR = []byte{6, 0, 100, 6, 0, 50}
)

// SM is a 5GSM message (TS 24.501 8.3). Fields that its type lacks are ignored.
type SM struct {
	nas.SMHeader
	Cause   nas.SMCause
	SSCMode uint8 // of an establishment; zero is 1
	// ServiceLevelAA is the content of a Service-level-AA container.
	ServiceLevelAA []byte

	// These are written in an accept, and not read.
	Address          netip.Addr
	SNSSAI           nas.SNSSAI
	DNN              nas.DNN
	ControlPlaneOnly bool
}

// NewSM returns a message of the first procedure transaction in a session.
func NewSM(session nas.PDUSessionID, t nas.SMMessageType) SM {
	return SM{SMHeader: nas.SMHeader{PDUSessionID: session, PTI: 1, MessageType: t}}
}

// Uplink returns the UL NAS TRANSPORT that carries the message.
func (m SM) Uplink(request nas.RequestType, dnn nas.DNN) nas.ULNASTransport {
	return nas.SMUplink(m.Encode(), request, dnn)
}

// Establishment returns the initial request for a session.
func Establishment(session nas.PDUSessionID, dnn nas.DNN) nas.ULNASTransport {
	return NewSM(session, nas.SMEstablishmentRequest).Uplink(nas.InitialRequest, dnn)
}

// Reply returns a message of another type in the same session and transaction.
func (m SM) Reply(t nas.SMMessageType) SM {
	m.MessageType = t
	return SM{SMHeader: m.SMHeader}
}

// Encode returns the payload of type N1 SM information.
func (m SM) Encode() []byte {
	b := m.AppendTo(make([]byte, 0, 64))
	switch m.MessageType {
	case nas.SMEstablishmentRequest:
		b = append(b, 0xff, 0xff, ieiSessionType|sessionTypeIPv4, ieiSSCMode|max(m.SSCMode, 1))
	case nas.SMEstablishmentAccept:
		b = m.appendAccept(b)
	case nas.SMEstablishmentReject, nas.SMModificationReject, nas.SMReleaseCommand:
		return append(b, byte(m.Cause))
	case nas.SMServiceLevelAuthenticationCommand, nas.SMServiceLevelAuthenticationComplete:
		return appendLVE(b, m.ServiceLevelAA)
	case nas.SMModificationCommand:
		if m.Cause != 0 {
			b = append(b, ieiCause, byte(m.Cause))
		}
	}
	if len(m.ServiceLevelAA) > 0 {
		b = appendLVE(append(b, ieiServiceLevelAA), m.ServiceLevelAA)
	}
	return b
}

func (m SM) appendAccept(b []byte) []byte {
	b = append(b, max(m.SSCMode, 1)<<4|sessionTypeIPv4)
	b = appendLV(appendLVE(b, defaultQoSRule), sessionAMBR)
	if m.Address.Is4() {
		b = appendLV(append(b, ieiAddress), append([]byte{sessionTypeIPv4}, m.Address.AsSlice()...))
	}
	if s := m.SNSSAI; s.HasSD() {
		b = append(b, ieiSNSSAI, 4, s.SST(), byte(s.SD()>>16), byte(s.SD()>>8), byte(s.SD()))
	} else if !s.IsZero() {
		b = append(b, ieiSNSSAI, 1, s.SST())
	}
	if m.DNN != "" {
		b = appendLV(append(b, ieiDNN), m.DNN.AppendLabels(nil))
	}
	if m.ControlPlaneOnly {
		b = append(b, ieiControlPlaneOnly|1)
	}
	return b
}

// DecodeSM reads as much of a message as there is, and fails only without a header.
func DecodeSM(payload []byte) (SM, bool) {
	header, ok := nas.ReadSMHeader(payload)
	if !ok {
		return SM{}, false
	}
	m, r := SM{SMHeader: header}, reader(payload[nas.SMHeaderLength:])
	switch m.MessageType {
	case nas.SMEstablishmentRequest:
		r.take(2)
	case nas.SMEstablishmentAccept:
		m.SSCMode = r.octet() >> 4 & 7
		r.lve()
		r.lv()
	case nas.SMEstablishmentReject, nas.SMModificationReject, nas.SMReleaseCommand:
		m.Cause = nas.SMCause(r.octet())
	case nas.SMServiceLevelAuthenticationCommand, nas.SMServiceLevelAuthenticationComplete:
		m.ServiceLevelAA = r.lve()
	}
	for len(r) > 0 {
		m.readIE(&r)
	}
	return m, true
}

func (m *SM) readIE(r *reader) {
	switch iei := r.octet(); {
	case iei&0xf0 == ieiSSCMode:
		m.SSCMode = iei & 7
	case iei >= 0x80:
	case iei == ieiCause:
		m.Cause = nas.SMCause(r.octet())
	case iei == ieiMaxPacketFilters:
		r.take(2)
	case iei == ieiServiceLevelAA:
		m.ServiceLevelAA = r.lve()
	case iei >= 0x70:
		r.lve()
	default:
		r.lv()
	}
}

func appendLV(b, value []byte) []byte { return append(append(b, byte(len(value))), value...) }

func appendLVE(b, value []byte) []byte {
	return append(binary.BigEndian.AppendUint16(b, uint16(len(value))), value...)
}

// reader is the rest of a message. Beyond its end it gives nothing, or zero.
type reader []byte

func (r *reader) take(n int) (taken []byte) {
	n = min(n, len(*r))
	taken, *r = (*r)[:n], (*r)[n:]
	return taken
}

func (r *reader) octet() byte {
	if taken := r.take(1); len(taken) == 1 {
		return taken[0]
	}
	return 0
}

func (r *reader) lv() []byte  { return r.take(int(r.octet())) }
func (r *reader) lve() []byte { return r.take(int(r.octet())<<8 | int(r.octet())) }
