package analyze

import (
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/tools/capture"
)

// readMM follows the procedures of 5GMM (TS 24.501 5.4 to 5.6).
func (a *analyzer) readMM(message nas.Message) {
	switch m := message.(type) {
	case *nas.RegistrationRequest:
		a.learn(m.Identity)
		a.confirm(Paging, 0)
		p := a.begin(&a.ue.party, Registration, 0, 0, m.Type.String()+", by "+m.Identity.Type.String())
		p.slices = m.Requested
		a.readContainer(a.openContainer(m.Container))
	case *nas.RegistrationAccept:
		a.grant(m.GUTI, m.Allowed)
		a.answer(&a.ue.party, Registration, 0, Accepted, nil, func(p *pending) {
			p.Allowed = m.Allowed
			explainRejectedSlices(p, m.Rejected)
		})
	case *nas.RegistrationComplete:
		if p := a.ue.waiting(Registration, 0); p != nil && p.connection == a.pdu.Connection {
			p.find("the capture lacks the REGISTRATION ACCEPT, which the UE has acknowledged")
			a.confirm(Registration, 0)
		}
	case *nas.RegistrationReject:
		a.answer(&a.ue.party, Registration, 0, Rejected, mmCause(m.Cause), func(p *pending) {
			explainRejectedSlices(p, m.Rejected)
			a.explainReject(p, m.Cause, m.T3346)
		})
	case *nas.ServiceRequest:
		a.confirm(Paging, 0)
		a.begin(&a.ue.party, ServiceRequest, 0, 0, "for "+m.Service.String())
		a.openContainer(m.Container)
	case *nas.ControlPlaneServiceRequest:
		a.confirm(Paging, 0)
		a.begin(&a.ue.party, ServiceRequest, 0, 0, "over the control plane")
	case *nas.ServiceAccept:
		a.answer(&a.ue.party, ServiceRequest, 0, Accepted, nil, func(p *pending) {
			if m.NotReactivated != 0 {
				p.find("the user plane of session %s was not reactivated", list(m.NotReactivated.IDs()))
			}
		})
	case *nas.ServiceReject:
		a.answer(&a.ue.party, ServiceRequest, 0, Rejected, mmCause(m.Cause), func(p *pending) { a.explainReject(p, m.Cause, m.T3346) })
	case *nas.DeregistrationRequest:
		request := "by the UE"
		if m.SwitchOff {
			request += ", which switches off and expects no answer"
		}
		a.begin(&a.ue.party, Deregistration, 0, 0, request).needsNoAnswer = m.SwitchOff
	case *nas.NetworkDeregistrationRequest:
		a.begin(&a.ue.party, Deregistration, 0, 0, join(", ", "by the network", mmCause(m.Cause).text()))
	case *nas.DeregistrationAccept, *nas.NetworkDeregistrationAccept:
		a.answer(&a.ue.party, Deregistration, 0, Accepted, nil, nil)
	case *nas.ULNASTransport:
		a.readUplinkTransport(m)
	case *nas.DLNASTransport:
		a.readDownlinkTransport(m)
	default:
		a.readCommonProcedure(message)
	}
}

func (a *analyzer) readCommonProcedure(message nas.Message) {
	switch m := message.(type) {
	case *nas.IdentityResponse:
		a.learn(m.Identity)
	case *nas.ConfigurationUpdateCommand:
		a.grant(m.GUTI, m.Allowed)
	case *nas.AuthenticationRequest:
		a.begin(&a.ue.party, Authentication, 0, uint8(m.NgKSI), "").unlisted = unlessRejected
		if p := a.ue.request(); p != nil {
			p.challenged = a.pdu.Frame
		}
		a.readChallenge(m)
	case *nas.AuthenticationResponse:
		a.confirm(Authentication, 0)
		a.checkResponse(m)
	case *nas.AuthenticationFailure:
		a.answer(&a.ue.party, Authentication, 0, Rejected, mmCause(m.Cause), func(p *pending) {
			if m.Cause == nas.CauseMACFailure {
				a.ue.keys.explain(p)
			}
		})
	case *nas.AuthenticationReject: // it ends the request that led to the challenge (5.4.1.3.5)
		kind := Authentication
		if p := a.ue.request(); p != nil {
			kind = p.Kind
		}
		a.answer(&a.ue.party, kind, 0, Rejected, nil, a.ue.keys.explain)
	case *nas.SecurityModeCommand:
		a.ue.keys.ciphering = security.Ciphering(m.Ciphering)
		a.begin(&a.ue.party, SecurityMode, 0, 0, algorithmsOf(m)).unlisted = unlessRejected
	case *nas.SecurityModeComplete:
		a.confirm(SecurityMode, 0)
		a.learn(m.IMEISV)
		if p := a.ue.request(); p != nil {
			p.secured = a.pdu.Frame
		}
		a.readContainer(m.Container)
	case *nas.SecurityModeReject:
		a.answer(&a.ue.party, SecurityMode, 0, Rejected, mmCause(m.Cause), func(p *pending) {
			if p.Request != "" {
				p.find("the AMF chose %s", p.Request)
			}
		})
	case *nas.Status:
		a.answer(&a.ue.party, Status, 0, Rejected, mmCause(m.Cause), a.explainSender("UE", "AMF"))
	}
}

func (a *analyzer) explainSender(uplink, downlink string) func(*pending) {
	return func(p *pending) {
		p.find("the %s sent it", map[capture.Direction]string{capture.Uplink: uplink, capture.Downlink: downlink}[a.pdu.Direction])
	}
}

// readContainer takes from a whole initial message what its cleartext IEs left out.
func (a *analyzer) readContainer(plain []byte) {
	if len(plain) == 0 {
		return
	}
	message, _ := nas.Decode(plain)
	m, ok := message.(*nas.RegistrationRequest)
	if p := a.ue.waiting(Registration, 0); ok && p != nil {
		p.slices = m.Requested
	}
	if ok && a.ue.SUPI == "" {
		a.learn(m.Identity)
	}
}

// learn notes an identity that the UE gave.
func (a *analyzer) learn(id nas.MobileIdentity) {
	switch {
	case id.PEI() != "":
		a.ue.PEI = id.PEI()
	case id.Type != nas.IdentitySUCI:
		return
	case id.SUCI.SUPI() != "":
		a.identify(id.SUCI.SUPI())
		a.ue.home = id.SUCI.PLMN
	default:
		a.ue.SUCI, a.ue.home = subscriberKey(id.SUCI), id.SUCI.PLMN
		a.ue.keys.concealment = concealment{id.SUCI.Scheme, id.SUCI.KeyID}
		a.ues.bySubscriber.Put(a.ue.SUCI, a.ue.number)
	}
}

func (a *analyzer) grant(guti nas.GUTI, allowed []nas.SNSSAI) {
	if !guti.IsZero() {
		a.ues.assign(a.pdu.Association, a.ue, guti.STMSI(), guti.String())
		a.ue.assigned = a.pdu.Frame
	}
	if len(allowed) > 0 {
		a.ue.allowed = granted{allowed, a.message, a.pdu.Frame}
	}
}
