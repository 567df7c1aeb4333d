package nas

import "slices"

// DLNASTransport is a DL NAS TRANSPORT message (8.2.11), or one entry of
// multiple payloads. A field with its zero value is an absent IE.
type DLNASTransport struct {
	PayloadContainerType PayloadContainerType
	Payload              []byte

	PDUSessionID          PDUSessionID
	HasPDUSessionID       bool
	AdditionalInformation []byte
	Cause                 Cause
	BackOff               GPRSTimer3
	HasBackOff            bool
	LowerBound            GPRSTimer3
	HasLowerBound         bool

	// Warnings say what was odd about the message, though not fatal.
	Warnings []string
}

var (
	downlinkEntryIEs = []ieSpec{
		specPDUSessionID,
		specAdditionalInformation,
		{ieiCause, formatTV, "5GMM cause"},
		{ieiBackOff, formatTLV, "Back-off timer value"},
	}
	downlinkIEs = slices.Concat(downlinkEntryIEs, []ieSpec{
		{ieiLowerBound, formatTLV, "Lower bound timer value"},
	})
)

// DecodeDLNASTransport reads a plain DL NAS TRANSPORT. With a [*ProtocolError]
// the message holds what could be read.
func DecodeDLNASTransport(message []byte) (m DLNASTransport, err error) {
	if err := expectType(message, TypeDLNASTransport); err != nil {
		return m, err
	}
	r := ieReader{table: downlinkIEs}
	m.PayloadContainerType, m.Payload, r.rest, r.fault = cutPayloadContainer(message)
	m.readIEs(&r)
	return m, r.fault.orNil()
}

func (m *DLNASTransport) readIEs(r *ieReader) {
	for spec, value := r.next(); spec != nil; spec, value = r.next() {
		switch spec.iei {
		case ieiPDUSessionID:
			m.PDUSessionID, m.HasPDUSessionID = PDUSessionID(value[0]), true
		case ieiAdditionalInformation:
			m.AdditionalInformation = value
		case ieiCause:
			m.Cause = Cause(value[0])
		case ieiBackOff:
			m.BackOff, m.HasBackOff = GPRSTimer3(value[0]), true
		case ieiLowerBound:
			m.LowerBound, m.HasLowerBound = GPRSTimer3(value[0]), true
		}
	}
	m.Warnings = r.warnings
}

// MessageType implements [Message].
func (*DLNASTransport) MessageType() MessageType { return TypeDLNASTransport }

// Validate reports why the message cannot be encoded, if so.
func (m *DLNASTransport) Validate() error {
	return validateContainer(m.PayloadContainerType, m.Payload, m.AdditionalInformation)
}

// Encode returns the plain message, which must be valid.
func (m *DLNASTransport) Encode() []byte {
	const otherIEs = 12
	return m.AppendTo(make([]byte, 0, mandatoryLength+len(m.Payload)+len(m.AdditionalInformation)+otherIEs))
}

// AppendTo appends what [DLNASTransport.Encode] returns.
func (m *DLNASTransport) AppendTo(dst []byte) []byte {
	dst = appendHeader(dst, TypeDLNASTransport)
	w := ieWriter{out: appendPayloadContainer(dst, m.PayloadContainerType, m.Payload)}
	m.writeIEs(&w)
	return w.out
}

func (m *DLNASTransport) writeIEs(w *ieWriter) {
	if m.HasPDUSessionID {
		w.tv(ieiPDUSessionID, byte(m.PDUSessionID))
	}
	w.tlv(ieiAdditionalInformation, m.AdditionalInformation...)
	if m.Cause != 0 {
		w.tv(ieiCause, byte(m.Cause))
	}
	if m.HasBackOff {
		w.tlv(ieiBackOff, byte(m.BackOff))
	}
	if m.HasLowerBound {
		w.tlv(ieiLowerBound, byte(m.LowerBound))
	}
}
