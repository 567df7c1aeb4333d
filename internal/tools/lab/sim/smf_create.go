package sim

import (
	"cmp"
	"context"
	"net/http"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi/model"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

// sessionRounds is how many challenges a service-level authentication in a session has.
const sessionRounds = 2

func (smf *SMF) create(r *request, data *model.SmContextCreateData) reply {
	r.UE, r.Session = nf.UEID(cmp.Or(data.Supi, data.Pei)), data.PduSessionID
	m, ok := payload.DecodeSM(r.carries(nas.N1SM, data.N1SmMsg))
	if !ok || m.MessageType != nas.SMEstablishmentRequest {
		return smError(http.StatusForbidden, "N1_SM_ERROR", nil)
	}
	c, err := newSMContext(r.UE, data, m)
	if err != nil {
		return malformed(err)
	}
	rp, policy := smf.admit(r.ctx, c, m, r.fault)
	if next := rp.then; r.unreachable {
		rp.then = nil
	} else if next != nil && (policy.AcceptFirst || smf.dialect().acceptsFirst) {
		rp.then = nil
		next(r.ctx)
	} else if next != nil && policy.AcceptDelay > 0 {
		rp.then = func(ctx context.Context) {
			if pause(ctx, policy.AcceptDelay, nil) {
				next(ctx)
			}
		}
	}
	return rp
}

func newSMContext(ue nf.UEID, data *model.SmContextCreateData, m payload.SM) (*smContext, error) {
	switch {
	case ue == "":
		return nil, model.Missing("/supi")
	case data.SmContextStatusURI == "":
		return nil, model.Missing("/smContextStatusUri")
	}
	snssai, err := cmp.Or(data.AltSnssai, data.SNssai).Value()
	access, _ := data.AnType.Value()
	return &smContext{statusURI: data.SmContextStatusURI, request: m.SMHeader, SMContext: SMContext{
		UE: ue, Session: data.PduSessionID, OldSession: data.OldPduSessionID,
		SNSSAI: snssai, DNN: cmp.Or(data.SelectedDnn, data.Dnn), SSCMode: max(m.SSCMode, 1),
		Emergency:        data.RequestType == model.InitialEmergencyRequest || data.RequestType == model.ExistingEmergencyPDUSession,
		ControlPlaneOnly: data.CpOnlyInd,
		Access:           access, MultiAccess: data.MaRequestInd, UserPlane: nf.Deactivated,
	}}, err
}

// admit decides on a new context. What follows the reply is the UE's next message.
func (smf *SMF) admit(ctx context.Context, c *smContext, m payload.SM, fault Fault) (reply, SMFPolicy) {
	smf.mu.Lock()
	defer smf.mu.Unlock()
	policy := smf.policy
	if fault.SMCause != 0 {
		policy.Reject, policy.RejectLate = fault.SMCause, fault.Late
	}
	switch {
	case ctx.Err() != nil: // a restart must not inherit it
		return reply{}, policy
	case len(smf.byID) >= smf.options.Capacity:
		return smError(http.StatusServiceUnavailable, "INSUFFICIENT_RESOURCES", c.reject(payload.InsufficientResources).Encode()), policy
	case policy.Reject != 0 && !policy.RejectLate:
		return smError(cmp.Or(fault.Status, http.StatusForbidden), cmp.Or(fault.Cause, "DNN_DENIED"), c.reject(policy.Reject).Encode()), policy
	}
	if old := smf.add(c); old != nil && old.statusURI != c.statusURI {
		smf.later(ctx, smf.end(old))
	}
	rp := answer(http.StatusCreated, &model.SmContextUpdatedData{})
	rp.location = string(c.Reference)
	switch {
	case policy.Reject != 0:
		rp.then = smf.rejectLate(c, policy.Reject)
	case len(m.ServiceLevelAA) > 0:
		c.State = Authenticating
		rp.then = smf.sends(c.challenge(1))
	default:
		rp.then = smf.sends(c.accept(nil))
	}
	return rp, policy
}

func smError(status int, cause string, n1 []byte) reply {
	data := &model.SmContextError{Error: model.ErrorDetails{Status: status, Cause: cause}}
	if n1 != nil {
		data.N1SmMsg = model.Ref(n1ID)
	}
	return reply{status: status, message: message{json: data, payloadType: nas.N1SM, payload: n1}}
}

// accept makes the session active, and returns its accept with the RAN's setup.
func (c *smContext) accept(serviceLevelAA []byte) nf.Transfer {
	m := payload.SM{SMHeader: c.request}.Reply(nas.SMEstablishmentAccept)
	m.SSCMode, m.Address, m.SNSSAI, m.DNN = c.SSCMode, c.Address, c.SNSSAI, c.DNN
	m.ControlPlaneOnly, m.ServiceLevelAA = c.ControlPlaneOnly, serviceLevelAA
	if c.State = Active; !c.ControlPlaneOnly {
		c.UserPlane = nf.Activating
	}
	return c.transfer(m, c.ifActive(nf.N2SetupRequest))
}

func (c *smContext) reject(cause nas.SMCause) payload.SM {
	m := payload.SM{SMHeader: c.request}.Reply(nas.SMEstablishmentReject)
	m.Cause = cause
	return m
}

// rejectLate ends a context that the router has been told of.
func (smf *SMF) rejectLate(c *smContext, cause nas.SMCause) func(context.Context) {
	send, notify := smf.sends(c.transfer(c.reject(cause), "")), smf.end(c)
	return func(ctx context.Context) {
		send(ctx)
		notify(ctx)
	}
}

// challenge returns a SERVICE-LEVEL AUTHENTICATION COMMAND (TS 24.501 6.3.1A).
func (c *smContext) challenge(round uint8) nf.Transfer {
	container := nas.ServiceLevelAAContainer{PayloadType: nas.AAPayloadUUAA, Payload: payload.Challenge(round)}
	m := command(nas.SMServiceLevelAuthenticationCommand, 0)
	m.ServiceLevelAA = container.Encode()
	return c.transfer(m, "")
}

// authenticated takes a SERVICE-LEVEL AUTHENTICATION COMPLETE.
func (smf *SMF) authenticated(c *smContext, m payload.SM) func(context.Context) {
	switch round := payload.RoundOf(nas.DecodeServiceLevelAA(m.ServiceLevelAA).Payload); {
	case c.State != Authenticating:
		return nil
	case round == 0:
		return smf.rejectLate(c, payload.AuthenticationFailed)
	case round < sessionRounds:
		return smf.sends(c.challenge(round + 1))
	}
	result := nas.ServiceLevelAAContainer{Response: nas.AAResponse{ServiceLevel: nas.AASuccessful}}
	return smf.sends(c.accept(result.Encode()))
}

// command returns a message that the network sends of its own accord.
func command(t nas.SMMessageType, cause nas.SMCause) payload.SM {
	return payload.SM{SMHeader: nas.SMHeader{MessageType: t}, Cause: cause}
}
