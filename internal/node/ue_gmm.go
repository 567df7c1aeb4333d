package node

import (
	"errors"
	"time"

	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/node/connection"
	"github.com/amf-router/amf-router/internal/node/gmm"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
)

// stepGMM gives 5GMM an event, and performs what it decides. It returns the
// error of the last write that failed.
func (u *ue) stepGMM(event gmm.Event) error { return u.performAll(u.mm.Step(time.Now(), event)) }

// performAll goes on until 5GMM has no more questions.
func (u *ue) performAll(effects []gmm.Effect) (failure error) {
	for len(effects) > 0 {
		answer, err := u.perform(effects[0])
		if errors.Is(err, recordstore.ErrConflict) {
			answer, failure = gmm.StoreFailed{Err: gmm.ErrConflict}, err
		} else if err != nil {
			answer, failure = gmm.StoreFailed{Err: err}, err
		}
		if effects = effects[1:]; answer != nil {
			effects = u.mm.Step(time.Now(), answer)
		}
	}
	return failure
}

// perform returns the answer to a question, or the error of a write.
func (u *ue) perform(effect gmm.Effect) (gmm.Event, error) {
	switch e := effect.(type) {
	case gmm.Find:
		return u.find(e), nil
	case gmm.AllocateTMSI:
		return u.allocateTMSI(e.ID), nil
	case gmm.Store:
		return nil, u.commit(&e.Registration)
	case gmm.Delete:
		return nil, u.delete(e.ID)

	case gmm.Authenticate:
		return u.authenticate(e.Request), nil
	case gmm.Confirm:
		return u.confirm(e), nil
	case gmm.FetchSubscription:
		return u.fetchSubscription(e), nil
	case gmm.RegisterAtUDM:
		return u.registerAtUDM(e.Request), nil
	case gmm.Purge:
		u.purge(e)

	case gmm.UpdateRouter:
		return u.updateRouter(e), nil
	case gmm.DeleteAtRouter:
		return nil, u.deleteAtRouter(e.ID)
	case gmm.Forward:
		u.forward(e.Message, true)

	case gmm.Send:
		u.note(partyAMF, partyUE, e.Type.String())
		u.stepN2(connection.Downlink{NAS: e.PDU})
	case gmm.Accept:
		u.accept(e)
	case gmm.Release:
		u.stepN2(connection.Release{Cause: ngap.NewCause(ngap.NAS, uint8(e.Cause))})
	case gmm.Page:
		u.node.page(u.record)

	case gmm.Received:
		u.note(partyUE, partyAMF, e.Type.String())
	case gmm.Succeeded:
		u.succeeded(string(e.Procedure), e.Detail)
	case gmm.Refusal:
		u.refused(refusal{
			procedure: string(e.Procedure), failed: e.Failed, subject: e.Subject,
			rule: e.Rule, code: string(e.Code), cause: e.Cause, reason: e.Reason, hint: e.Hint,
		})
	}
	return nil, nil
}

// accept sends an ACCEPT with the user planes that the router has just activated.
func (u *ue) accept(e gmm.Accept) {
	r := u.mm.Registration()
	accept := connection.Accept{NAS: e.PDU, Sessions: u.router.activated, Allowed: r.Allowed}
	if c := e.Context; c != nil {
		accept.Allowed, accept.Context = c.Allowed, &connection.Context{
			GUAMI: c.GUAMI, KAMF: r.Security.KAMF, KgNB: c.KgNB, Capabilities: ngap.SecurityCapabilitiesFromNAS(c.Capability),
			AMBR: ngap.AMBR{Downlink: c.AMBR.Downlink, Uplink: c.AMBR.Uplink}, Radio: u.radio,
		}
	}
	u.router.activated, u.router.accepted = nil, true
	u.note(partyAMF, partyUE, e.Type.String())
	u.stepN2(accept)
}
