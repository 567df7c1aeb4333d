package scenario

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/strict"
)

// Message is a plain NAS message. A file gives it as hex, or by its fields.
type Message struct{ Octets []byte }

// payloadFields is a UL NAS TRANSPORT, or an entry of one, as a file gives it.
type payloadFields struct {
	Type                  string            `yaml:"type" default:"n1_sm" enum:"n1_sm|sms|lpp|slpp|sor|ue_policy|ue_parameters_update|location_services|ciot_user_data|service_level_aa|upp_cmi"`
	Payload               string            `yaml:"payload" format:"octets"`
	Session               *nas.PDUSessionID `yaml:"session"`
	OldSession            *nas.PDUSessionID `yaml:"old_session"`
	RequestType           string            `yaml:"request_type" enum:"initial|existing|initial_emergency|existing_emergency|modification|ma"`
	SNSSAI                nas.SNSSAI        `yaml:"snssai"`
	MappedSNSSAI          nas.SNSSAI        `yaml:"mapped_snssai"`
	AlternativeSNSSAI     nas.SNSSAI        `yaml:"alternative_snssai"`
	DNN                   nas.DNN           `yaml:"dnn" format:"DNN or wildcard"`
	AdditionalInformation string            `yaml:"additional_information" format:"octets"`
	MAUpgrade             bool              `yaml:"ma_upgrade"`
	PathSwitching         bool              `yaml:"path_switching"`
	PRU                   bool              `yaml:"pru"`
	ReleaseAssistance     string            `yaml:"release_assistance" enum:"no_further_data|single_downlink"`
	UAVID                 string            `yaml:"uav_id"`
}

// The words for the values of two IEs, by value.
var (
	requestTypes      = []string{"", "initial", "existing", "initial_emergency", "existing_emergency", "modification", "ma"}
	releaseAssistance = []string{"", "no_further_data", "single_downlink"}
)

func parseOctets(text string) (string, error) {
	octets, err := nas.ParseHex(text)
	return string(octets), err
}

func readMessage(v strict.Value) Message {
	if !v.IsMapping() {
		text, ok := v.Text()
		octets, err := nas.ParseHex(text)
		if ok && err != nil {
			v.Errorf("%v", err)
		}
		return Message{octets}
	}
	m, err := readTransport(v)
	if err == nil {
		err = m.Validate()
	}
	if err != nil {
		v.Errorf("%v", err)
		return Message{}
	}
	return Message{m.Encode()}
}

func readTransport(v strict.Value) (nas.ULNASTransport, error) {
	if !v.Has("entries") {
		var fields payloadFields
		v.Decode(&fields)
		return fields.transport()
	}
	var multiple struct {
		Entries []payloadFields `yaml:"entries"`
	}
	v.Decode(&multiple)
	entries := make([]nas.ULNASTransport, len(multiple.Entries))
	for i := range entries {
		var err error
		if entries[i], err = multiple.Entries[i].transport(); err != nil {
			return nas.ULNASTransport{}, err
		}
	}
	return nas.CombineUplinks(entries)
}

func (f *payloadFields) transport() (m nas.ULNASTransport, err error) {
	m = nas.ULNASTransport{
		PayloadContainerType: nas.N1SM,
		Payload:              []byte(f.Payload),
		RequestType:          nas.RequestType(max(slices.Index(requestTypes, f.RequestType), 0)),
		SNSSAI:               f.SNSSAI, MappedSNSSAI: f.MappedSNSSAI, AlternativeSNSSAI: f.AlternativeSNSSAI,
		DNN:              f.DNN,
		MAUpgradeAllowed: f.MAUpgrade, PathSwitching: f.PathSwitching, PRU: f.PRU,
		DDX: nas.DDX(max(slices.Index(releaseAssistance, f.ReleaseAssistance), 0)),
	}
	for t := range nas.MultiplePayloads {
		if t.Label() == f.Type {
			m.PayloadContainerType = t
		}
	}
	if f.AdditionalInformation != "" {
		m.AdditionalInformation = []byte(f.AdditionalInformation)
	}
	if f.Session != nil {
		m.PDUSessionID, m.HasPDUSessionID = *f.Session, true
	}
	if f.OldSession != nil {
		m.OldPDUSessionID, m.HasOldPDUSessionID = *f.OldSession, true
	}
	if f.Payload == "" {
		m.Payload, err = samplePayload(&m, f.UAVID)
	}
	return m, err
}

// samplePayload returns a payload that suits a message's IEs, and that its NF can read.
func samplePayload(m *nas.ULNASTransport, uavID string) ([]byte, error) {
	const (
		sessionManagement    = 0x2e
		establishmentRequest = 0xc1
		modificationRequest  = 0xc9
		modificationComplete = 0xcc
		acknowledgement      = 0x01
		macLength            = 16
		uuaa                 = 1
	)
	header := []byte{sessionManagement, byte(cmp.Or(m.PDUSessionID, 1)), 1}
	switch t := m.PayloadContainerType; {
	case t == nas.N1SM && m.RequestType == nas.NoRequestType:
		return append(header, modificationComplete), nil
	case t == nas.N1SM && m.RequestType == nas.ModificationRequest:
		return append(header, modificationRequest), nil
	case t == nas.N1SM:
		return append(header, establishmentRequest, 0xff, 0xff), nil // full integrity protection rates
	case t == nas.SOR || t == nas.UEParametersUpdate:
		return append([]byte{acknowledgement}, bytes.Repeat([]byte{0xab}, macLength)...), nil
	case t == nas.ServiceLevelAA:
		container := nas.ServiceLevelAAContainer{DeviceID: uavID, PayloadType: uuaa, Payload: []byte{0xaa, 0xbb}}
		if err := container.Validate(); err != nil {
			return nil, err
		}
		return container.Encode(), nil
	}
	return []byte{0x09, 0x04}, nil // as an SMS, a CP-ACK
}
