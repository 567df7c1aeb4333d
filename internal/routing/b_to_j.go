package routing

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// b: an SMS goes to the UE's SMSF.
func (r *request) b() bool {
	return r.barredBySatellite(abnormal+"b3") || r.p8() || r.abnormalF() ||
		r.UE.SMSF == "" && r.decide(noSMSF) ||
		r.named(nf.SMSF, r.UE.SMSF, abnormal+"b2", nfUnknown) ||
		r.send(SendSMS, nf.SMSF, accepted+"b", toSMSF)
}

var (
	toSMSF = define(reasonCode{
		code: "smsf_of_ue", rules: []Rule{accepted + "b"}, outcome: Forwarded,
		meaning: "An SMS goes to the UE's SMSF",
		reason:  func(r *request) string { return fmt.Sprintf("the UE's SMSF is %s", text(r.Target)) },
	})
	noSMSF = define(reasonCode{
		code: "no_smsf", rules: []Rule{abnormal + "b1"}, outcome: Dropped,
		meaning: "The UE has no SMSF",
		reason:  says("the UE has no SMSF"),
		fix:     "have the NGAP node set the UE's smsf when it allows SMS over NAS",
	})
)

// d: the acknowledgement of steering of roaming goes to the UDM.
func (r *request) d() bool { return r.barredBySatellite(abnormal+"i") || r.toUDM(accepted+"d") }

// f: so does that of a UE parameters update.
func (r *request) f() bool { return r.barredBySatellite(abnormal+"i") || r.toUDM(accepted+"f") }

func (r *request) toUDM(rule Rule) bool {
	if r.Instances = r.NFs.Instances(nf.UDM).Value; len(r.Instances) == 0 {
		return r.missing(nf.UDM, "", rule, nfUnknown)
	}
	return r.send(Acknowledge, nf.UDM, rule, toUDM)
}

var toUDM = define(reasonCode{
	code: "udm_acknowledgement", rules: []Rule{accepted + "d", accepted + "f"}, outcome: Forwarded,
	meaning: "A SOR or UE parameters update acknowledgement goes to the first UDM",
	reason: func(r *request) string {
		return fmt.Sprintf("a %v acknowledgement goes to the first UDM, %s", r.Payload.PayloadContainerType, text(r.Target))
	},
})

// e: a UE policy container goes to the PCF that last subscribed to them, else
// to the UE's PCF.
func (r *request) e() bool {
	if r.barredBySatellite(abnormal + "d3") {
		return true
	}
	r.Callback.Class = nf.ClassUPDP
	if subscriptions := r.subscriptions(); len(subscriptions) > 0 {
		newest := subscriptions[len(subscriptions)-1]
		return r.notifySubscriber(nf.PCF, newest, r.UE.PCF, accepted+"e", toPCF)
	}
	return r.UE.PCF == "" && r.decide(noPCF) ||
		r.named(nf.PCF, r.UE.PCF, abnormal+"d2", nfUnknown) ||
		r.send(NotifyN1Message, nf.PCF, accepted+"e", toPCF)
}

var (
	toPCF = define(reasonCode{
		code: "pcf_of_ue", rules: []Rule{accepted + "e"}, outcome: Forwarded,
		meaning: "A UE policy container goes to the PCF that subscribed to it, else to the UE's PCF",
		reason: func(r *request) string {
			if r.Callback.URI != "" {
				return fmt.Sprintf("PCF %s has subscribed to the UE's policy messages", text(r.Target))
			}
			return fmt.Sprintf("the UE's PCF is %s", text(r.Target))
		},
	})
	noPCF = define(reasonCode{
		code: "no_pcf", rules: []Rule{abnormal + "d1"}, outcome: Dropped,
		meaning: "The UE has no PCF, and none has subscribed to its policy messages",
		reason:  says("the UE has no PCF, and none has subscribed to its policy messages"),
		fix:     "have the NGAP node set the UE's pcf, or the PCF subscribe to class UPDP",
	})
)

// h: CIoT user data goes to the SMF of its session. No congestion
// control holds it back.
func (r *request) h() bool {
	if r.p5() || r.abnormalH() {
		return true
	}
	if r.found.context = r.UE.Session(r.Payload.PDUSessionID); r.found.context == nil {
		return r.decideUnder(abnormal+"g1", noRoutingContext)
	}
	return r.l2() || r.toSession(SendMOData, userData)
}

// h2: the UE says when its connection can be released. So it may with whatever
// data a CONTROL PLANE SERVICE REQUEST carries (5.6.1.4.2).
func (r *request) h2() {
	if r.Outcome == Forwarded && (r.Operation == SendMOData || r.Payload.Carrier == nas.InServiceRequest) {
		r.ReleaseAssistance = r.Payload.DDX
	}
}

var userData = define(reasonCode{
	code: "user_data", rules: []Rule{accepted + "h"}, outcome: Forwarded,
	meaning: "CIoT user data goes to the SMF of its routing context",
	reason:  (*request).sessionIsAtSMF,
})

// i: a service-level-AA container goes to the UAS-NF of the UAV ID in it, else
// of the one that the UE is known by.
func (r *request) i() bool {
	if r.barredBySatellite(abnormal + "i") {
		return true
	}
	r.UAVID = cmp.Or(nas.DecodeServiceLevelAA(r.Payload.Payload).DeviceID, r.UE.UAVID, r.UE.UAS.UAVID)
	switch {
	case r.UAVID == "":
		return r.decide(noUAVID)
	case r.UE.GPSI == "":
		return r.decide(noGPSI)
	}
	if r.Instances = uasNFsOf(r.NFs.Instances(nf.UASNF).Value, r.UAVID); len(r.Instances) == 0 {
		return r.missing(nf.UASNF, "", accepted+"i", noUASNF)
	}
	return r.send(AuthenticateUAV, nf.UASNF, accepted+"i", toUASNF)
}

// uasNFsOf returns the UAS-NFs that have the longest prefix of a UAV ID. One
// without prefixes has the empty one.
func uasNFsOf(all []*nf.Instance, uavID string) (best []*nf.Instance) {
	longest := 0
	for _, uas := range all {
		prefixes := uas.UAVIDPrefixes
		if len(prefixes) == 0 {
			prefixes = []string{""}
		}
		for _, prefix := range prefixes {
			switch {
			case !strings.HasPrefix(uavID, prefix):
			case len(prefix) > longest:
				best, longest = append(best[:0], uas), len(prefix)
			case len(prefix) == longest && !slices.Contains(best, uas):
				best = append(best, uas)
			}
		}
	}
	return best
}

var (
	toUASNF = define(reasonCode{
		code: "uas_nf_of_uav", rules: []Rule{accepted + "i"}, outcome: Forwarded,
		meaning: "A service-level-AA container goes to the UAS-NF with the longest prefix of the UAV ID",
		reason: func(r *request) string {
			return fmt.Sprintf("UAV ID %q belongs to UAS-NF %s", r.UAVID, text(r.Target))
		},
	})
	noUAVID = define(reasonCode{
		code: "no_uav_id", rules: []Rule{accepted + "i"}, outcome: Dropped,
		meaning: "Neither the container nor the UE's context has a UAV ID",
		reason:  says("neither the container nor the UE's context has a CAA-level UAV ID"),
		fix:     "have the NGAP node set the UE's uav_id from its registration request",
	})
	noGPSI = define(reasonCode{
		code: "no_gpsi", rules: []Rule{accepted + "i"}, outcome: Dropped,
		meaning: "The UAV has no GPSI, without which a UAS-NF cannot be asked",
		reason: func(r *request) string {
			return fmt.Sprintf("the UE of UAV ID %q has no GPSI, which a UAS-NF requires", r.UAVID)
		},
		fix: "give the subscriber a GPSI, and have the NGAP node set the UE's gpsi",
	})
	noUASNF = define(reasonCode{
		code: "no_uas_nf", rules: []Rule{accepted + "i"}, outcome: Dropped,
		meaning: "No UAS-NF takes the UAV ID",
		reason: func(r *request) string {
			var prefixes []string
			for _, uas := range r.NFs.Instances(nf.UASNF).Value {
				prefixes = append(prefixes, uas.UAVIDPrefixes...)
			}
			return fmt.Sprintf("no UAS-NF takes UAV ID %q (prefixes: %s)%s", r.UAVID, list(prefixes), r.discoveryFailure())
		},
		fix: "add a prefix of the ID to uav_id_prefixes under uas_nfs",
	})
)
