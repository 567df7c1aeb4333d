package nas

import (
	"cmp"
	"fmt"
	"slices"
)

// ULNASTransport is a UL NAS TRANSPORT message (8.2.10), or one entry of
// multiple payloads. A field with its zero value is an absent IE.
type ULNASTransport struct {
	PayloadContainerType PayloadContainerType
	Payload              []byte

	PDUSessionID       PDUSessionID
	HasPDUSessionID    bool
	OldPDUSessionID    PDUSessionID
	HasOldPDUSessionID bool
	RequestType        RequestType

	SNSSAI, MappedSNSSAI                       SNSSAI
	AlternativeSNSSAI, MappedAlternativeSNSSAI SNSSAI
	DNN                                        DNN

	AdditionalInformation []byte
	MAUpgradeAllowed      bool // MA PDU session information
	DDX                   DDX  // release assistance indication
	PathSwitching         bool // non-3GPP access path switching indication
	PRU                   bool // payload container information

	// Warnings say what was odd about the message, though not fatal.
	Warnings []string
}

var (
	uplinkEntryIEs = []ieSpec{
		specPDUSessionID,
		{ieiOldPDUSessionID, formatTV, "Old PDU session ID"},
		{ieiRequestType, formatHalf, "Request type"},
		{ieiSNSSAI, formatTLV, "S-NSSAI"},
		{ieiDNN, formatTLV, "DNN"},
		specAdditionalInformation,
		{ieiMAInformation, formatHalf, "MA PDU session information"},
		specReleaseAssistance,
	}
	uplinkIEs = slices.Concat(uplinkEntryIEs, []ieSpec{
		{ieiPathSwitching, formatTLV, "Non-3GPP access path switching indication"},
		{ieiAlternativeSNSSAI, formatTLV, "Alternative S-NSSAI"},
		{ieiContainerInformation, formatHalf, "Payload container information"},
	})
)

// DecodeULNASTransport reads a plain UL NAS TRANSPORT. With a [*ProtocolError]
// the message holds what could be read. Whether the fields make sense together
// is for [ULNASTransport.AppendPayloads] to say.
func DecodeULNASTransport(message []byte) (m ULNASTransport, err error) {
	if err = expectType(message, TypeULNASTransport); err == nil {
		err = m.decode(message).orNil()
	}
	return m, err
}

func (m *ULNASTransport) decode(message []byte) (fault *ProtocolError) {
	r := ieReader{table: uplinkIEs}
	if m.PayloadContainerType, m.Payload, r.rest, fault = cutPayloadContainer(message); fault != nil {
		return fault
	}
	m.readIEs(&r)
	return r.fault
}

func (m *ULNASTransport) readIEs(r *ieReader) {
	for spec, value := r.next(); spec != nil; spec, value = r.next() {
		var err error
		switch spec.iei {
		case ieiPDUSessionID:
			m.PDUSessionID, m.HasPDUSessionID = PDUSessionID(value[0]), true
		case ieiOldPDUSessionID:
			m.OldPDUSessionID, m.HasOldPDUSessionID = PDUSessionID(value[0]), true
		case ieiRequestType:
			m.RequestType, err = decodeRequestType(value[0])
		case ieiSNSSAI:
			m.SNSSAI, m.MappedSNSSAI, err = decodeSNSSAI(value)
		case ieiDNN:
			m.DNN, err = decodeDNN(value, &r.warnings)
		case ieiAdditionalInformation:
			m.AdditionalInformation = value
		case ieiMAInformation:
			m.MAUpgradeAllowed = value[0]&lowNibble == 1
		case ieiReleaseAssistance:
			m.DDX, err = decodeDDX(value[0])
		case ieiPathSwitching:
			m.PathSwitching = value[0]&1 != 0
		case ieiAlternativeSNSSAI:
			m.AlternativeSNSSAI, m.MappedAlternativeSNSSAI, err = decodeSNSSAI(value)
		case ieiContainerInformation:
			m.PRU = value[0]&1 != 0
		}
		r.ignore(spec, err)
	}
	m.Warnings = r.warnings
}

// MessageType implements [Message].
func (*ULNASTransport) MessageType() MessageType { return TypeULNASTransport }

// Validate reports why the message cannot be encoded, if so. Values that fit
// their field but that a receiver refuses, such as PDU session ID 0, pass.
func (m *ULNASTransport) Validate() error {
	if m.RequestType > MAPDURequest {
		return fmt.Errorf("request type %d is not from 1 to 6", m.RequestType)
	}
	if m.DNN != "" {
		if _, err := ParseDNN(string(m.DNN)); err != nil {
			return err
		}
	}
	return cmp.Or(
		validateContainer(m.PayloadContainerType, m.Payload, m.AdditionalInformation),
		validateMapping(m.SNSSAI, m.MappedSNSSAI),
		validateMapping(m.AlternativeSNSSAI, m.MappedAlternativeSNSSAI),
		m.DDX.validate(),
	)
}

// Encode returns the plain message, which must be valid.
func (m *ULNASTransport) Encode() []byte {
	const otherIEs = 36
	return m.AppendTo(make([]byte, 0, mandatoryLength+len(m.Payload)+len(m.DNN)+len(m.AdditionalInformation)+otherIEs))
}

// AppendTo appends what [ULNASTransport.Encode] returns.
func (m *ULNASTransport) AppendTo(dst []byte) []byte {
	dst = appendHeader(dst, TypeULNASTransport)
	w := ieWriter{out: appendPayloadContainer(dst, m.PayloadContainerType, m.Payload)}
	m.writeIEs(&w)
	return w.out
}

func (m *ULNASTransport) writeIEs(w *ieWriter) {
	var scratch [maxDNNOctets]byte
	if m.HasPDUSessionID {
		w.tv(ieiPDUSessionID, byte(m.PDUSessionID))
	}
	if m.HasOldPDUSessionID {
		w.tv(ieiOldPDUSessionID, byte(m.OldPDUSessionID))
	}
	w.half(ieiRequestType, byte(m.RequestType))
	w.tlv(ieiSNSSAI, appendSNSSAI(scratch[:0], m.SNSSAI, m.MappedSNSSAI)...)
	w.tlv(ieiDNN, m.DNN.AppendLabels(scratch[:0])...)
	w.tlv(ieiAdditionalInformation, m.AdditionalInformation...)
	w.half(ieiMAInformation, bit(m.MAUpgradeAllowed))
	w.half(ieiReleaseAssistance, byte(m.DDX))
	if m.PathSwitching {
		w.tlv(ieiPathSwitching, 1)
	}
	w.tlv(ieiAlternativeSNSSAI, appendSNSSAI(scratch[:0], m.AlternativeSNSSAI, m.MappedAlternativeSNSSAI)...)
	w.half(ieiContainerInformation, bit(m.PRU))
}
