package analyze

import (
	"cmp"
	"slices"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// This file sets a failure beside what else the capture shows.

func shareAny[T comparable](a, b []T) bool {
	return slices.ContainsFunc(a, func(value T) bool { return slices.Contains(b, value) })
}

func explainSetupFailure(p *pending, offered, served support) {
	switch {
	case offered.frame == 0:
	case served.frame == 0:
		p.find("the gNB offered %s; compare each with the AMF's configuration", p.Request)
	case !shareAny(offered.plmns, served.plmns):
		p.find("the gNB offered PLMN %s; the AMF's NGSetupResponse in frame %d has only %s", list(offered.plmns), served.frame, list(served.plmns))
	case !shareAny(offered.slices, served.slices):
		p.find("the gNB offered slice %s; the AMF's NGSetupResponse in frame %d has only %s", list(offered.slices), served.frame, list(served.slices))
	default:
		p.find("the gNB offered %s; its PLMN and a slice are in the AMF's NGSetupResponse in frame %d, which leaves the TAC", p.Request, served.frame)
	}
}

func explainRejectedSlices(p *pending, rejected []nas.RejectedSNSSAI) {
	if len(p.slices) > 0 {
		p.Request += ", slice " + list(p.slices)
	}
	for _, r := range rejected {
		p.find("slice %v is not available %s", r.SNSSAI, cmp.Or(map[nas.RejectionCause]string{
			nas.NotInPLMN: "in this PLMN", nas.NotInRegistrationArea: "in this registration area",
		}[r.Cause], "to this UE"))
	}
}

// explainReject is for a REGISTRATION REJECT or a SERVICE REJECT.
func (a *analyzer) explainReject(p *pending, cause nas.Cause, backOff nas.GPRSTimer2) {
	u, tai := a.ue, a.pdu.Location.TAI
	served, _ := a.network.amfs.Get(a.pdu.Association.AMF.Addr())
	switch cause {
	case nas.CauseIdentityNotDerived, nas.CauseImplicitlyDeregistered:
		if u.assigned != 0 {
			p.find("the UE got its 5G-GUTI in frame %d", u.assigned)
		} else if u.GUTI != "" {
			p.find("the UE came with %s, which no readable message of the capture gave it", u.GUTI)
		}
	case nas.CausePLMNNotAllowed, nas.CauseTrackingAreaNotAllowed, nas.CauseRoamingNotAllowed, nas.CauseNoSuitableCells, nas.CauseServingNetworkNotAuthorized:
		if !tai.PLMN.IsZero() {
			p.find("the UE was in %v", tai)
		}
	case nas.CauseNoNetworkSlices:
		p.find("the UE asked for %s", cmp.Or(given("slice %s", list(p.slices)), "no slice that shows, which leaves its subscription's defaults"))
		if served.frame != 0 {
			p.find("the AMF's NGSetupResponse in frame %d has slice %s", served.frame, list(served.slices))
		}
		if node := a.network.nodes[a.pdu.Association]; node != nil && node.frame != 0 {
			p.find("the gNB declared slice %s in frame %d", list(node.slices), node.frame)
		}
	default:
	}
	if !u.home.IsZero() && served.frame != 0 && !slices.Contains(served.plmns, u.home) {
		p.find("the UE's home is PLMN %v; the AMF's NGSetupResponse in frame %d has only %s", u.home, served.frame, list(served.plmns))
	}
	if p.Kind == Registration && len(p.Frames) > 1 {
		a.explainProgress(p)
	}
	if wait := backOff.Duration(); wait > 0 {
		p.find("the UE is told to wait %v", report.Duration(wait))
	}
}

// explainProgress tells from how far a registration came which NF refused it.
func (a *analyzer) explainProgress(p *pending) {
	switch c := a.ue.keys.concealment; {
	case p.secured != 0:
		p.find("security mode was complete in frame %d, so the keys are right; what follows it is the subscription (UDM) and the policy (PCF)", p.secured)
	case p.challenged != 0:
		p.find("it came after the challenge in frame %d, so the UDM knows the subscriber", p.challenged)
		a.ue.keys.explain(p)
	case c.scheme != nas.NullScheme:
		p.find("it came before any challenge; the SUCI is concealed with scheme %d and home network key %d, whose private half the UDM must have", c.scheme, c.key)
	default:
		p.find("it came before any challenge, so K and OPc played no part")
	}
}

func (a *analyzer) explainSession(p *pending) {
	if len(p.Frames) == 1 || p.Kind != SessionEstablishment {
		return
	}
	allowed := a.ue.allowed
	switch {
	case allowed.frame == 0:
	case p.SNSSAI.IsZero():
		p.find("asked for no slice; its %s in frame %d allowed %s", allowed.message, allowed.frame, list(allowed.slices))
	case !slices.Contains(allowed.slices, p.SNSSAI):
		p.find("asked for slice %v; its %s in frame %d allowed only %s", p.SNSSAI, allowed.message, allowed.frame, list(allowed.slices))
		return
	}
	if p.Cause != nil && p.Type == "5gsm" && p.sessionType != 0 && aboutSessionType(nas.SMCause(p.Number)) {
		p.find("asked for a session of type %v", p.sessionType)
		return
	}
	a.explainDNN(p)
}

func aboutSessionType(c nas.SMCause) bool {
	return slices.Contains([]nas.SMCause{
		nas.SMCauseUnknownSessionType, nas.SMCauseIPv4Only, nas.SMCauseIPv6Only, nas.SMCauseIPv4v6Only, nas.SMCauseUnstructuredOnly, nas.SMCauseEthernetOnly,
	}, c)
}

func (a *analyzer) explainDNN(p *pending) {
	if p.DNN == "" {
		p.find("asked for no DNN, which leaves the default of its subscription or of the AMF")
		return
	}
	var others []string
	for _, earlier := range a.network.accepted {
		if earlier.DNN.Equal(p.DNN) && (p.SNSSAI.IsZero() || earlier.SNSSAI == p.SNSSAI) {
			p.find("DNN %s was accepted in frame %d, so the network has it: look at this UE's subscription, and at what has changed since", p.DNN, slices.Max(earlier.Frames))
			return
		}
		others = append(others, string(earlier.DNN)+given(" in slice %v", earlier.SNSSAI))
	}
	p.find("asked for DNN %s%s; %s", p.DNN, given(" in slice %v", p.SNSSAI),
		cmp.Or(given("until then, sessions were accepted only for %s", list(others)), "no session before it shows as accepted"))
}

func (a *analyzer) explainSliceAtGNB(p *pending) {
	if node := a.network.nodes[a.pdu.Association]; node != nil && node.frame != 0 && !p.SNSSAI.IsZero() && !slices.Contains(node.slices, p.SNSSAI) {
		p.find("the session is in slice %v; the gNB declared only %s in frame %d", p.SNSSAI, list(node.slices), node.frame)
	}
}
