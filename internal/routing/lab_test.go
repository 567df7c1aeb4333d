package routing_test

import (
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing"
)

// The bullets themselves are tested by TestScenarios. The other tests
// are for what a scenario cannot see.

var (
	slice1 = nas.NewSNSSAI(1, nas.NoSD)
	slice2 = nas.NewSNSSAI(2, nas.NoSD)
	now    = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
)

// newInput returns a UE with session 5, in a network with an NF of each type.
func newInput(m nas.ULNASTransport) *routing.Input {
	ue := &uectx.UE{MMContext: uectx.MMContext{
		Identity:      nf.Identity{SUPI: "imsi-001010000000001", GPSI: "msisdn-15550100001"},
		Location:      nf.Location{TAC: 1, HasTAC: true},
		Subscription:  &nf.Subscription{Slices: []nf.SubscribedSlice{{SNSSAI: slice1, Default: true, DNNs: []nas.DNN{"internet"}, DefaultDNN: "internet"}}},
		HasStoredSMFs: true, SMSF: "smsf", PCF: "pcf",
	}}
	ue.Accesses[nas.Access3GPP] = uectx.AccessState{CM: uectx.Connected, AllowedNSSAI: []uectx.AllowedSlice{{SNSSAI: slice1}}}
	ue.Accesses[nas.AccessNon3GPP] = ue.Accesses[nas.Access3GPP]
	ue.PutSession(uectx.Session{ID: 5, Generation: 77, SMContext: nf.SMContext{SMF: "smf", Reference: "http://smf/1"}, SNSSAI: slice1, DNN: "internet"})
	return &routing.Input{
		Payload: &m.AppendPayloads(nil)[0], UE: ue, Now: now,
		Policy: &routing.Policy{
			PLMN: nas.PLMN{MCC: "001", MNC: "01"}, MaxSessionsPerUE: 15, BackOff: time.Minute,
			Emergency: &routing.ConfigurationData{DNN: "sos", SNSSAI: slice1},
			LADNs:     []routing.LADN{{DNN: "campus", TACs: []nas.TAC{1}}},
		},
		NFs: nf.Static{
			nf.SMF: {{ID: "smf"}}, nf.SMSF: {{ID: "smsf"}}, nf.UDM: {{ID: "udm"}}, nf.PCF: {{ID: "pcf"}}, nf.UASNF: {{ID: "uas"}},
			nf.LMF: {{ID: "lmf", InstanceID: "lmf-uuid", URL: "http://lmf", RoutingIDs: []string{"\x0a"}}},
		},
	}
}

func sm(id nas.PDUSessionID, requestType nas.RequestType, dnn nas.DNN) nas.ULNASTransport {
	return nas.SMUplink([]byte{0x2e, byte(id), 1, 0xc1, 0xff, 0xff}, requestType, dnn)
}

func payload(t nas.PayloadContainerType, additionalInformation string) nas.ULNASTransport {
	return nas.ULNASTransport{PayloadContainerType: t, Payload: []byte{9, 4}, AdditionalInformation: []byte(additionalInformation)}
}

// undiscovered is a directory before discovery, which has the configured NFs.
type undiscovered struct{ configured nf.Directory }

func (u undiscovered) Instances(t nf.Type) nf.Lookup[[]*nf.Instance] {
	return nf.Lookup[[]*nf.Instance]{Value: u.configured.Instances(t).Value}
}
