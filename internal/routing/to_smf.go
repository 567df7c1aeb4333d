package routing

import (
	"slices"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// create sends the message to the first of r.Instances, with a new routing context.
func (r *request) create(rule Rule, g *reasonCode) bool {
	e, multiAccess := &r.Establishment, r.is(nas.MAPDURequest)
	emergency := r.is(nas.InitialEmergencyRequest, nas.ExistingEmergencyPDUSession)
	e.RequestType = r.Payload.RequestType
	e.LADNPresence = r.ladnPresence()
	e.MAUpgradeAllowed = !emergency && r.maUpgradeAllowed()
	e.BothAccesses = multiAccess && r.UE.Accesses[r.Access.Other()].CM != uectx.Deregistered
	e.PathSwitching = r.Payload.PathSwitching
	e.Onboarding = !emergency && r.marked(uectx.Onboarding)
	e.ControlPlaneCIoT = r.supports(uectx.ControlPlaneCIoT)
	e.ControlPlaneOnly = !emergency && r.controlPlaneOnly()

	r.Operation, r.NF, r.Target = CreateSMContext, nf.SMF, r.Instances[0].ID
	r.Session = uectx.Session{
		ID:        r.Payload.PDUSessionID,
		SMContext: nf.SMContext{SMF: r.Target},
		SNSSAI:    e.SNSSAI, MappedSNSSAI: e.MappedSNSSAI, AlternativeSNSSAI: e.AlternativeSNSSAI,
		DNN:    r.dnn(),
		Access: r.Access, MultiAccess: multiAccess, Emergency: emergency,
		UserPlane: !e.ControlPlaneOnly, ControlPlaneOnly: e.ControlPlaneOnly,
	}
	return r.decideUnder(rule, g)
}

// controlPlaneOnly reports whether the session will have no user plane. A new one
// follows the session that it replaces, or the policy.
func (r *request) controlPlaneOnly() bool {
	if s := r.found.context; s != nil {
		return s.ControlPlaneOnly
	}
	return r.found.old != nil && r.found.old.ControlPlaneOnly ||
		r.Access == nas.Access3GPP && !r.is(nas.MAPDURequest) && r.supports(uectx.ControlPlaneCIoT) &&
			slices.ContainsFunc(r.Policy.ControlPlaneOnlyDNNs, r.dnn().Equal)
}

// toSession sends the payload to the SMF of its routing context.
func (r *request) toSession(operation Operation, g *reasonCode) bool {
	r.Session = *r.found.context
	r.Operation, r.NF, r.Target = operation, nf.SMF, r.Session.SMF
	r.Continuation.LADNPresence = r.ladnPresence()
	return r.decide(g)
}

// update sends a 5GSM message to the SMF of its routing context.
func (r *request) update(g *reasonCode) bool {
	r.Continuation.MAUpgradeAllowed = !r.onEmergencySession() && r.maUpgradeAllowed()
	return r.toSession(UpdateSMContext, g)
}

// move is update for a session that moves to the access of the request or, with
// an MA PDU request, gains it.
func (r *request) move(g *reasonCode) bool {
	r.update(g)
	r.Continuation.TargetAccess = true
	r.Continuation.MARequest = r.is(nas.MAPDURequest)
	return true
}

// maUpgradeAllowed passes the MA PDU session information on, except for a LADN
// (abnormal cases a23 and a24).
func (r *request) maUpgradeAllowed() bool { return r.Payload.MAUpgradeAllowed && r.ladn() == nil }

// ladn returns the LADN that the session's DNN is, or nil.
func (r *request) ladn() *LADN { return r.Policy.ladn(r.dnn()) }

func (p *Policy) ladn(dnn nas.DNN) *LADN {
	for i := range p.LADNs {
		if ladn := &p.LADNs[i]; ladn.DNN.Equal(dnn) {
			return ladn
		}
	}
	return nil
}

func (r *request) ladnPresence() nf.Presence { return LADNPresence(r.Policy, r.dnn(), r.UE.Location) }

// LADNPresence is 6.2.6. Whether the UE may use a LADN from outside its area is
// for the SMF to say.
func LADNPresence(policy *Policy, dnn nas.DNN, at nf.Location) nf.Presence {
	switch ladn := policy.ladn(dnn); {
	case ladn == nil:
		return 0
	case !at.HasTAC:
		return nf.PresenceUnknown
	case slices.Contains(ladn.TACs, at.TAC):
		return nf.PresenceIn
	}
	return nf.PresenceOut
}
