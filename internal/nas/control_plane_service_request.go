package nas

import (
	"bytes"
	"cmp"
	"fmt"
)

// ServiceType is the Control plane service type IE (9.11.3.18D).
type ServiceType uint8

// The control plane service types. Other values are read as MobileOriginating.
const (
	MobileOriginating ServiceType = iota
	MobileTerminating
	EmergencyServices
	EmergencyServicesFallback
)

// ControlPlaneServiceRequest is a CONTROL PLANE SERVICE REQUEST (8.2.30) whose
// containers are deciphered. A field with its zero value is an absent IE.
type ControlPlaneServiceRequest struct {
	NgKSI       uint8 // with the type of security context in bit 4
	ServiceType ServiceType

	SmallData SmallData

	PayloadContainerType  PayloadContainerType
	Payload               []byte
	PDUSessionID          PDUSessionID
	HasPDUSessionID       bool
	DDX                   DDX // release assistance indication
	AdditionalInformation []byte

	// The values of the IEs that concern the service request procedure, unread.
	PDUSessionStatus, UplinkDataStatus, AllowedPDUSessionStatus []byte
	UERequestType, PagingRestriction                            []byte

	// Warnings say what was odd about the message, though not fatal.
	Warnings []string
}

var serviceRequestIEs = []ieSpec{
	{ieiSmallData, formatTLV, "CIoT small data container"},
	{ieiPayloadContainerType, formatHalf, "Payload container type"},
	{ieiPayloadContainer, formatTLVE, "Payload container"},
	specPDUSessionID,
	{ieiPDUSessionStatus, formatTLV, "PDU session status"},
	specReleaseAssistance,
	{ieiUplinkDataStatus, formatTLV, "Uplink data status"},
	{ieiNASMessageContainer, formatTLVE, "NAS message container"},
	specAdditionalInformation,
	{ieiAllowedPDUSessionStatus, formatTLV, "Allowed PDU session status"},
	{ieiUERequestType, formatTLV, "UE request type"},
	{ieiPagingRestriction, formatTLV, "Paging restriction"},
}

// DecodeControlPlaneServiceRequest reads a plain CONTROL PLANE SERVICE REQUEST.
// The IEs in a NAS message container are read as if they followed the others,
// whether it holds only them or a whole message (4.4.6).
func DecodeControlPlaneServiceRequest(message []byte) (m ControlPlaneServiceRequest, err error) {
	if err = expectType(message, TypeControlPlaneServiceRequest); err == nil {
		err = m.decode(message).orNil()
	}
	return m, err
}

func (m *ControlPlaneServiceRequest) decode(message []byte) *ProtocolError {
	if len(message) == headerLength {
		return invalidMandatory("the message ends before its service type")
	}
	m.NgKSI = message[headerLength] >> 4
	if t := ServiceType(message[headerLength] & 0b111); t <= EmergencyServicesFallback {
		m.ServiceType = t
	}
	r := ieReader{table: serviceRequestIEs, rest: message[headerLength+1:]}
	r.rest = m.readIEs(&r)
	if len(r.rest) > headerLength && bytes.HasPrefix(r.rest, []byte{epd5GMM, 0, byte(TypeControlPlaneServiceRequest)}) {
		r.rest = r.rest[headerLength+1:]
	}
	m.readIEs(&r) // a container in the container is a repeated IE
	return r.fault
}

func (m *ControlPlaneServiceRequest) readIEs(r *ieReader) (nasMessageContainer []byte) {
	for spec, value := r.next(); spec != nil; spec, value = r.next() {
		var err error
		switch spec.iei {
		case ieiSmallData:
			m.SmallData, err = decodeSmallData(value)
		case ieiPayloadContainerType:
			m.PayloadContainerType = PayloadContainerType(value[0] & lowNibble)
		case ieiPayloadContainer:
			m.Payload = value
		case ieiPDUSessionID:
			m.PDUSessionID, m.HasPDUSessionID = PDUSessionID(value[0]), true
		case ieiPDUSessionStatus:
			m.PDUSessionStatus = value
		case ieiReleaseAssistance:
			m.DDX, err = decodeDDX(value[0])
		case ieiUplinkDataStatus:
			m.UplinkDataStatus = value
		case ieiNASMessageContainer:
			nasMessageContainer = value
		case ieiAdditionalInformation:
			m.AdditionalInformation = value
		case ieiAllowedPDUSessionStatus:
			m.AllowedPDUSessionStatus = value
		case ieiUERequestType:
			m.UERequestType = value
		case ieiPagingRestriction:
			m.PagingRestriction = value
		}
		r.ignore(spec, err)
	}
	m.Warnings = r.warnings
	return nasMessageContainer
}

// AppendPayloads appends the data of each container that the message has, checked
// as by the function [AppendPayloads].
func (m *ControlPlaneServiceRequest) AppendPayloads(dst []Payload) []Payload {
	if small := &m.SmallData; len(small.Data) > 0 {
		dst = appendChecked(dst, &ULNASTransport{
			PayloadContainerType: small.Type, Payload: small.Data,
			PDUSessionID: small.PDUSessionID, HasPDUSessionID: small.Type == CIoTUserData,
			DDX: small.DDX, AdditionalInformation: small.AdditionalInformation, Warnings: m.Warnings,
		}, InServiceRequest)
	}
	if len(m.Payload) == 0 {
		return dst
	}
	data := ULNASTransport{
		PayloadContainerType: m.PayloadContainerType, Payload: m.Payload,
		PDUSessionID: m.PDUSessionID, HasPDUSessionID: m.HasPDUSessionID,
		DDX: m.DDX, AdditionalInformation: m.AdditionalInformation, Warnings: m.Warnings,
	}
	if m.PayloadContainerType == 0 {
		return append(dst, Payload{data, InServiceRequest, conditionalIEError("the payload container comes without a type")})
	}
	return appendChecked(dst, &data, InServiceRequest)
}

// MessageType implements [Message].
func (*ControlPlaneServiceRequest) MessageType() MessageType { return TypeControlPlaneServiceRequest }

// Validate reports why the message cannot be encoded, if so.
func (m *ControlPlaneServiceRequest) Validate() error {
	switch {
	case m.NgKSI > lowNibble:
		return fmt.Errorf("ngKSI %d is not from 0 to 15", m.NgKSI)
	case m.ServiceType > EmergencyServicesFallback:
		return fmt.Errorf("service type %d is not from 0 to 3", m.ServiceType)
	case len(m.Payload) > 0 || m.PayloadContainerType != 0:
		if err := validateContainer(m.PayloadContainerType, m.Payload, m.AdditionalInformation); err != nil {
			return err
		}
	}
	return cmp.Or(m.SmallData.validate(), m.DDX.validate(), validateTLVs(
		m.AdditionalInformation, m.PDUSessionStatus, m.UplinkDataStatus, m.AllowedPDUSessionStatus, m.UERequestType, m.PagingRestriction))
}

// Encode returns the plain message, which must be valid. It uses no NAS message container.
func (m *ControlPlaneServiceRequest) Encode() []byte { return m.AppendTo(nil) }

// AppendTo appends what [ControlPlaneServiceRequest.Encode] returns.
func (m *ControlPlaneServiceRequest) AppendTo(dst []byte) []byte {
	w := ieWriter{out: append(appendHeader(dst, TypeControlPlaneServiceRequest), m.NgKSI<<4|byte(m.ServiceType))}
	w.tlv(ieiSmallData, m.SmallData.encode()...)
	w.half(ieiPayloadContainerType, byte(m.PayloadContainerType))
	w.tlve(ieiPayloadContainer, m.Payload)
	if m.HasPDUSessionID {
		w.tv(ieiPDUSessionID, byte(m.PDUSessionID))
	}
	w.tlv(ieiPDUSessionStatus, m.PDUSessionStatus...)
	w.half(ieiReleaseAssistance, byte(m.DDX))
	w.tlv(ieiUplinkDataStatus, m.UplinkDataStatus...)
	w.tlv(ieiAdditionalInformation, m.AdditionalInformation...)
	w.tlv(ieiAllowedPDUSessionStatus, m.AllowedPDUSessionStatus...)
	w.tlv(ieiUERequestType, m.UERequestType...)
	w.tlv(ieiPagingRestriction, m.PagingRestriction...)
	return w.out
}
