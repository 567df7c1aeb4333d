package report

import (
	"errors"
	"fmt"
	"strings"

	"github.com/amf-router/amf-router/internal/nas"
)

// Message is a decoded NAS message, or one entry of multiple payloads.
type Message struct {
	Origin
	Name string `json:"message,omitempty"` // empty for an entry

	PayloadContainerType nas.PayloadContainerType `json:"payload_container_type,omitempty"`
	Payload              Hex                      `json:"payload,omitempty"`
	SMMessage            string                   `json:"sm_message,omitempty"`
	SMCause              nas.SMCause              `json:"sm_cause,omitempty"`

	PDUSessionID    *nas.PDUSessionID `json:"pdu_session_id,omitempty"`
	OldPDUSessionID *nas.PDUSessionID `json:"old_pdu_session_id,omitempty"`
	RequestType     nas.RequestType   `json:"request_type,omitempty"`

	SNSSAI                  nas.SNSSAI `json:"snssai,omitzero"`
	MappedSNSSAI            nas.SNSSAI `json:"mapped_snssai,omitzero"`
	AlternativeSNSSAI       nas.SNSSAI `json:"alternative_snssai,omitzero"`
	MappedAlternativeSNSSAI nas.SNSSAI `json:"mapped_alternative_snssai,omitzero"`
	DNN                     nas.DNN    `json:"dnn,omitempty"`

	AdditionalInformation Hex              `json:"additional_information,omitempty"`
	MAUpgradeAllowed      bool             `json:"ma_upgrade_allowed,omitempty"`
	ReleaseAssistance     nas.DDX          `json:"release_assistance,omitempty"`
	PathSwitching         bool             `json:"path_switching,omitempty"`
	PRU                   bool             `json:"pru,omitempty"`
	ServiceType           *nas.ServiceType `json:"service_type,omitempty"`

	Cause      nas.Cause `json:"cause,omitempty"`
	BackOff    string    `json:"back_off,omitempty"` // a [Duration], or "deactivated"
	LowerBound string    `json:"lower_bound,omitempty"`

	// Entries are multiple payloads, or the data in a CONTROL PLANE SERVICE REQUEST.
	Entries  []Message `json:"entries,omitempty"`
	Warnings []string  `json:"warnings,omitempty"`

	// Octets is the plain message that was read from a capture.
	Octets Hex `json:"octets,omitempty"`
}

// NewMessage decodes a plain message of NAS transport. One that cannot be read
// is an error; a broken entry only leaves a warning.
func NewMessage(plain []byte) (Message, error) {
	messageType, err := nas.MessageTypeOf(plain)
	if err != nil {
		return Message{}, err
	}
	var m Message
	switch messageType {
	case nas.TypeULNASTransport:
		m, err = decodeUplink(plain)
	case nas.TypeDLNASTransport:
		m, err = decodeDownlink(plain)
	case nas.TypeControlPlaneServiceRequest:
		m, err = decodeServiceRequest(plain)
	case nas.TypeStatus, nas.TypeServiceReject:
		var hasCause bool
		if m.Cause, hasCause = nas.StatusCause(plain); !hasCause {
			err = errors.New("it ends before its cause")
		}
	default:
		return Message{}, fmt.Errorf("%v is not a message of NAS transport", messageType)
	}
	if err != nil {
		return Message{}, fmt.Errorf("unreadable %v: %w", messageType, err)
	}
	m.Name = messageType.String()
	return m, nil
}

func decodeUplink(plain []byte) (Message, error) {
	ul, err := nas.DecodeULNASTransport(plain)
	if err != nil {
		return Message{}, err
	}
	entries, broken := ul.Entries()
	return withEntries(uplinkFields, ul, entries, broken), nil
}

func decodeDownlink(plain []byte) (Message, error) {
	dl, err := nas.DecodeDLNASTransport(plain)
	if err != nil {
		return Message{}, err
	}
	entries, broken := dl.Entries()
	return withEntries(downlinkFields, dl, entries, broken), nil
}

func withEntries[T any](fields func(T) Message, whole T, entries []T, broken error) Message {
	m := fields(whole)
	for _, entry := range entries {
		m.Entries = append(m.Entries, fields(entry))
	}
	if broken != nil {
		m.Warnings = append(m.Warnings, strings.Split(broken.Error(), "\n")...)
	}
	return m
}

func decodeServiceRequest(plain []byte) (Message, error) {
	request, err := nas.DecodeControlPlaneServiceRequest(plain)
	if err != nil {
		return Message{}, err
	}
	m := Message{ServiceType: &request.ServiceType, Warnings: request.Warnings}
	for _, payload := range request.AppendPayloads(nil) {
		entry := uplinkFields(payload.ULNASTransport)
		entry.Warnings = nil // they are the request's
		if payload.Fault != nil {
			entry.Warnings = []string{payload.Fault.Detail}
		}
		m.Entries = append(m.Entries, entry)
	}
	return m, nil
}

func uplinkFields(ul nas.ULNASTransport) Message {
	return Message{
		PayloadContainerType:    ul.PayloadContainerType,
		Payload:                 ul.Payload,
		SMMessage:               smMessageName(ul.PayloadContainerType, ul.Payload),
		SMCause:                 nas.SMCauseOf(ul.PayloadContainerType, ul.Payload),
		PDUSessionID:            optional(ul.PDUSessionID, ul.HasPDUSessionID),
		OldPDUSessionID:         optional(ul.OldPDUSessionID, ul.HasOldPDUSessionID),
		RequestType:             ul.RequestType,
		SNSSAI:                  ul.SNSSAI,
		MappedSNSSAI:            ul.MappedSNSSAI,
		AlternativeSNSSAI:       ul.AlternativeSNSSAI,
		MappedAlternativeSNSSAI: ul.MappedAlternativeSNSSAI,
		DNN:                     ul.DNN,
		AdditionalInformation:   ul.AdditionalInformation,
		MAUpgradeAllowed:        ul.MAUpgradeAllowed,
		ReleaseAssistance:       ul.DDX,
		PathSwitching:           ul.PathSwitching,
		PRU:                     ul.PRU,
		Warnings:                ul.Warnings,
	}
}

func downlinkFields(dl nas.DLNASTransport) Message {
	return Message{
		PayloadContainerType:  dl.PayloadContainerType,
		Payload:               dl.Payload,
		SMMessage:             smMessageName(dl.PayloadContainerType, dl.Payload),
		SMCause:               nas.SMCauseOf(dl.PayloadContainerType, dl.Payload),
		PDUSessionID:          optional(dl.PDUSessionID, dl.HasPDUSessionID),
		AdditionalInformation: dl.AdditionalInformation,
		Cause:                 dl.Cause,
		BackOff:               timerText(dl.BackOff, dl.HasBackOff),
		LowerBound:            timerText(dl.LowerBound, dl.HasLowerBound),
		Warnings:              dl.Warnings,
	}
}

func optional[T any](value T, present bool) *T {
	if !present {
		return nil
	}
	return &value
}

func timerText(timer nas.GPRSTimer3, present bool) string {
	switch {
	case !present:
		return ""
	case timer.Deactivated():
		return timer.String()
	}
	return Duration(timer.Duration()).String()
}

var serviceTypes = map[nas.ServiceType]string{
	nas.MobileOriginating:         "mobile originating request",
	nas.MobileTerminating:         "mobile terminating request",
	nas.EmergencyServices:         "emergency services",
	nas.EmergencyServicesFallback: "emergency services fallback",
}

// Block implements [Item].
func (m Message) Block() Block {
	b := Block{Title: m.Name, Style: Strong}
	addID := func(label string, id *nas.PDUSessionID) {
		if id != nil {
			b.Add(label, fmt.Sprint(*id))
		}
	}
	addFlag := func(label, meaning string, set bool) {
		if set {
			b.Add(label, meaning)
		}
	}
	b.Add("frame", m.place())
	if m.ServiceType != nil {
		b.Add("service type", serviceTypes[*m.ServiceType])
	}
	b.Add("payload type", given("%[1]v (%[1]d)", m.PayloadContainerType))
	b.Add("5GSM message", m.SMMessage)
	b.AddStyled(Bad, "5GSM cause", given("%v", m.SMCause))
	addID("PDU session", m.PDUSessionID)
	addID("old PDU session", m.OldPDUSessionID)
	b.Add("request type", given("%[1]v (%[1]d)", m.RequestType))
	b.Add("S-NSSAI", joinGiven(", mapped to ", m.SNSSAI.String(), m.MappedSNSSAI.String()))
	b.Add("alternative S-NSSAI", joinGiven(", mapped to ", m.AlternativeSNSSAI.String(), m.MappedAlternativeSNSSAI.String()))
	b.Add("DNN", string(m.DNN))
	b.Add("additional information", m.AdditionalInformation.String())
	addFlag("MA PDU session", "the network may upgrade to one", m.MAUpgradeAllowed)
	b.Add("release assistance", given("%v", m.ReleaseAssistance))
	addFlag("path switching", "supported on non-3GPP access", m.PathSwitching)
	addFlag("PRU", "the payload is that of a positioning reference unit", m.PRU)
	b.AddStyled(Bad, "5GMM cause", given("%v", m.Cause))
	b.Add("back-off", m.BackOff)
	b.Add("lower bound", m.LowerBound)
	b.Add("payload", m.Payload.String())
	b.Add("octets", m.Octets.String())
	b.AddStyled(Caution, "warning", m.Warnings...)
	for i, entry := range m.Entries {
		entry.Name = fmt.Sprint("entry ", i+1)
		b.Children = append(b.Children, entry.Block())
	}
	return b
}
