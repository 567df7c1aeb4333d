package report

import (
	"strings"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

// ResultsFromProto returns a service's results for a plain uplink message, which
// serves only to say what each payload asked for, and may be nil.
func ResultsFromProto(results []*pb.Result, uplink []byte) []Result {
	converted := convert.Each(results, resultFromProto)
	payloads, _ := nas.AppendPayloads(nil, uplink)
	for i := range min(len(payloads), len(converted)) {
		converted[i].Request = payloads[i].Summary()
	}
	return converted
}

func resultFromProto(m *pb.Result) Result {
	return Result{
		Outcome: new(convert.Reader).Outcome(m.Outcome), Rule: routing.Rule(m.Rule), Code: routing.Code(m.Code),
		Reason: m.Reason, Hints: m.Hints, Warnings: m.Warnings,
		NF: nf.Type(m.Nf), Target: m.Target,
		SNSSAI: snssaiOf(m.Snssai), AlternativeSNSSAI: snssaiOf(m.AlternativeSnssai),
		DNN: nas.DNN(m.Dnn), SelectedDNN: nas.DNN(m.SelectedDnn),
		LADNPresence: enumName(m.LadnPresence, "LADN_PRESENCE_"),
		Released:     convert.Each(m.Released, func(id uint32) int { return int(id) }),
		Cause:        nas.Cause(m.Cause), BackOff: Duration(m.BackOff.AsDuration()),
		SessionOutcome: lifecycle.Outcome(m.SessionOutcome), SMCause: nas.SMCause(m.SmCause),
		Downlink: m.Downlink.GetOctets(), N2: m.N2.GetData(), N2Type: m.N2.GetType(),
	}
}

// snssaiOf trusts the service, which sends only what is well formed.
func snssaiOf(m *pb.Snssai) nas.SNSSAI { return new(convert.Reader).SNSSAI("", m) }

// enumName returns a value of the API in lower case, and "" if it is unspecified.
func enumName[E interface {
	~int32
	String() string
}](value E, prefix string) string {
	return when(value != 0, strings.ToLower(strings.TrimPrefix(value.String(), prefix)))
}

// accessName leaves out 3GPP access, as the UE file does.
func accessName(access pb.Access) string {
	return when(access == pb.Access_ACCESS_NON_3GPP, nas.AccessNon3GPP.String())
}

// Identity names a UE in JSON: by its SUPI, or an emergency UE by its PEI.
type Identity struct {
	SUPI string `json:"supi,omitempty"`
	PEI  string `json:"pei,omitempty"`
}

// IdentityOf tells a PEI from a SUPI by its form (TS 29.571 5.3.2).
func IdentityOf(ueID string) Identity {
	switch kind, _, _ := strings.Cut(ueID, "-"); kind {
	case "imei", "imeisv", "mac", "eui":
		return Identity{PEI: ueID}
	}
	return Identity{SUPI: ueID}
}

func (i Identity) id() string { return string(nf.Identity{SUPI: i.SUPI, PEI: i.PEI}.ID()) }
