package convert

import (
	"fmt"
	"math"
	"strconv"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

func parseSD(text string) (sd uint32, ok bool) {
	if text == "" {
		return nas.NoSD, true
	}
	value, err := strconv.ParseUint(text, 16, 24)
	return uint32(value), err == nil && len(text) == 6
}

// SNSSAIToProto returns nil for an absent S-NSSAI.
func SNSSAIToProto(s nas.SNSSAI) *pb.Snssai {
	if s.IsZero() {
		return nil
	}
	m := &pb.Snssai{Sst: uint32(s.SST())}
	if s.HasSD() {
		m.Sd = fmt.Sprintf("%06x", s.SD())
	}
	return m
}

// AccessToProto never returns ACCESS_UNSPECIFIED.
func AccessToProto(a nas.Access) pb.Access { return pb.Access_ACCESS_3GPP + pb.Access(a) }

// ULNASTransport reads a message that a node has decoded. It refuses only numbers
// that no IE has room for: what a UE got wrong is for the rules to answer.
func (r *Reader) ULNASTransport(m *pb.UlNasTransport) nas.ULNASTransport {
	const halfOctet = 0xf
	return nas.ULNASTransport{
		PayloadContainerType:    nas.PayloadContainerType(r.UpTo("fields.payload_container_type", uint32(m.PayloadContainerType), halfOctet)),
		Payload:                 r.Octets("fields.payload", m.Payload, 0, nas.MaxPayloadLength),
		PDUSessionID:            nas.PDUSessionID(r.UpTo("fields.pdu_session_id", m.GetPduSessionId(), math.MaxUint8)),
		HasPDUSessionID:         m.PduSessionId != nil,
		OldPDUSessionID:         nas.PDUSessionID(r.UpTo("fields.old_pdu_session_id", m.GetOldPduSessionId(), math.MaxUint8)),
		HasOldPDUSessionID:      m.OldPduSessionId != nil,
		RequestType:             nas.RequestType(r.UpTo("fields.request_type", uint32(m.RequestType), halfOctet)),
		SNSSAI:                  r.SNSSAI("fields.snssai", m.Snssai),
		MappedSNSSAI:            r.SNSSAI("fields.mapped_snssai", m.MappedSnssai),
		AlternativeSNSSAI:       r.SNSSAI("fields.alternative_snssai", m.AlternativeSnssai),
		MappedAlternativeSNSSAI: r.SNSSAI("fields.mapped_alternative_snssai", m.MappedAlternativeSnssai),
		DNN:                     nas.DNN(m.Dnn),
		AdditionalInformation:   r.Octets("fields.additional_information", m.AdditionalInformation, 0, nas.MaxAdditionalInformationLength),
		MAUpgradeAllowed:        m.MaUpgradeAllowed,
		DDX:                     nas.DDX(r.UpTo("fields.release_assistance", uint32(m.ReleaseAssistance), halfOctet)),
		PathSwitching:           m.PathSwitching,
		PRU:                     m.Pru,
	}
}

// DownlinkToProto gives a plain message as octets and as fields, and nil for none.
func DownlinkToProto(octets []byte) *pb.DownlinkNas {
	if len(octets) == 0 {
		return nil
	}
	m, err := nas.DecodeDLNASTransport(octets)
	if err != nil {
		return &pb.DownlinkNas{Octets: octets}
	}
	// One allocation, since most answers of an SMF come this way.
	all := &struct {
		downlink                     pb.DownlinkNas
		fields                       pb.DlNasTransport
		session, backOff, lowerBound uint32
	}{session: uint32(m.PDUSessionID), backOff: uint32(m.BackOff), lowerBound: uint32(m.LowerBound)}
	all.downlink.Octets, all.downlink.Fields = octets, &all.fields
	all.fields = pb.DlNasTransport{
		PayloadContainerType:  pb.PayloadContainerType(m.PayloadContainerType),
		Payload:               m.Payload,
		PduSessionId:          onlyIf(m.HasPDUSessionID, &all.session),
		AdditionalInformation: m.AdditionalInformation,
		Cause:                 uint32(m.Cause),
		BackOffTimer:          onlyIf(m.HasBackOff, &all.backOff),
		LowerBoundTimer:       onlyIf(m.HasLowerBound, &all.lowerBound),
	}
	return &all.downlink
}

func onlyIf[T any](present bool, value *T) *T {
	if !present {
		return nil
	}
	return value
}

// N2 reads optional N2 information, which needs both its type and its data.
func (r *Reader) N2(m *pb.N2Information) nf.N2Info {
	if m == nil {
		return nf.N2Info{}
	}
	return nf.N2Info{Type: nf.N2Type(r.Required("n2.type", m.Type)), Data: r.Octets("n2.data", m.Data, 1, MaxN2Length)}
}

// N2ToProto returns nil for absent information.
func N2ToProto(n2 nf.N2Info) *pb.N2Information {
	if n2.IsZero() {
		return nil
	}
	return &pb.N2Information{Type: Text(n2.Type), Data: n2.Data}
}
