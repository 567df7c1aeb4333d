package sim

import (
	"net/http"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi/model"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

func (smf *SMF) update(r *request, c *smContext, data *model.SmContextUpdateData) reply {
	r.Request.N2 = data.N2SmInfoType
	if access, given := data.AnType.Value(); given && data.MaRequestInd {
		c.MultiAccess = true
	} else if given && !c.MultiAccess {
		c.Access = access
	}
	switch n1 := r.carries(nas.N1SM, data.N1SmMsg); {
	case data.Release:
		smf.remove(c)
		return updated(model.SmContextUpdatedData{}, nil, c.ifActive(nf.N2ReleaseCommand))
	case data.MaReleaseInd != "":
		c.MultiAccess, c.Access = false, nas.Access3GPP
		if data.MaReleaseInd == model.NewMaReleaseIndication(nas.Access3GPP) {
			c.Access = nas.AccessNon3GPP
		}
		return noContent()
	case n1 != nil:
		return smf.fromUE(c, n1, data.AnType)
	case data.HoState != "":
		return c.handOver(data.HoState)
	case data.UpCnxState == nf.Deactivated, data.FailedToBeSwitched:
		c.UserPlane = nf.Deactivated
		return updated(model.SmContextUpdatedData{UpCnxState: c.UserPlane}, nil, "")
	case data.UpCnxState == nf.Activating:
		c.UserPlane = nf.Activating
		return updated(model.SmContextUpdatedData{UpCnxState: c.UserPlane}, nil, nf.N2SetupRequest)
	}
	return smf.fromRAN(c, data.N2SmInfoType)
}

// updated returns a 200 with whatever is given.
func updated(data model.SmContextUpdatedData, n1 []byte, n2 nf.N2Type) reply {
	if n1 != nil {
		data.N1SmMsg = model.Ref(n1ID)
	}
	if n2 != "" {
		data.N2SmInfo, data.N2SmInfoType = model.Ref(n2ID), n2
	}
	return reply{status: http.StatusOK, message: message{json: &data, payloadType: nas.N1SM, payload: n1, n2: payload.N2(n2)}}
}

func (smf *SMF) fromUE(c *smContext, n1 []byte, over model.AccessType) reply {
	m, ok := payload.DecodeSM(n1)
	if !ok {
		return smError(http.StatusForbidden, "N1_SM_ERROR", nil)
	}
	rp := noContent()
	switch m.MessageType {
	case nas.SMEstablishmentRequest: // the session moves to this access, or gains it
		c.request = m.SMHeader
		accept := c.accept(nil)
		accept.TargetAccess, accept.HasTargetAccess = over.Value()
		rp.then = smf.sends(accept)
	case nas.SMServiceLevelAuthenticationComplete:
		rp.then = smf.authenticated(c, m)
	case nas.SMModificationRequest:
		return smf.modificationRequested(c, m)
	case nas.SMModificationComplete:
		c.Modifications++
	case nas.SMReleaseRequest:
		release := m.Reply(nas.SMReleaseCommand)
		release.Cause = payload.RegularDeactivation
		return updated(model.SmContextUpdatedData{}, release.Encode(), c.beginRelease())
	case nas.SMReleaseComplete:
		c.awaitsUE = false
		return smf.endIfConfirmed(c)
	}
	return rp
}

func (smf *SMF) modificationRequested(c *smContext, m payload.SM) reply {
	if smf.policy.Reject != 0 {
		reject := m.Reply(nas.SMModificationReject)
		reject.Cause = smf.policy.Reject
		return smError(http.StatusForbidden, "MODIFICATION_NOT_ALLOWED", reject.Encode())
	}
	return updated(model.SmContextUpdatedData{}, m.Reply(nas.SMModificationCommand).Encode(), c.ifActive(payload.N2ModifyRequest))
}

func (smf *SMF) fromRAN(c *smContext, n2 nf.N2Type) reply {
	switch n2 {
	case nf.N2SetupResponse:
		c.UserPlane = nf.Activated
	case nf.N2SetupFailure, nf.N2NotifyReleased:
		c.UserPlane = nf.Deactivated
	case nf.N2ReleaseResponse:
		c.UserPlane, c.awaitsRAN = nf.Deactivated, false
		return smf.endIfConfirmed(c)
	case payload.N2PathSwitchRequest:
		return updated(model.SmContextUpdatedData{}, nil, payload.N2PathSwitchAck)
	default:
		return noContent()
	}
	return updated(model.SmContextUpdatedData{UpCnxState: c.UserPlane}, nil, "")
}

// handOver takes a step of an N2 handover (TS 29.502 5.2.2.3.4).
func (c *smContext) handOver(state nf.HandoverState) reply {
	c.Handover = state
	var n2 nf.N2Type
	switch state {
	case nf.HandoverPreparing:
		n2 = nf.N2SetupRequest
	case nf.HandoverPrepared:
		n2 = payload.N2HandoverCommand
	}
	return updated(model.SmContextUpdatedData{HoState: state}, nil, n2)
}

// beginRelease returns the N2 information that goes with the release command.
func (c *smContext) beginRelease() nf.N2Type {
	n2 := c.ifActive(nf.N2ReleaseCommand)
	c.State, c.awaitsUE, c.awaitsRAN = Releasing, true, n2 != ""
	return n2
}

func (smf *SMF) endIfConfirmed(c *smContext) reply {
	rp := noContent()
	if c.State == Releasing && !c.awaitsUE && !c.awaitsRAN && !smf.dialect().keepsReleased {
		rp.then = smf.end(c)
	}
	return rp
}

func (smf *SMF) release(_ *request, c *smContext, _ *model.SmContextReleaseData) reply {
	smf.remove(c)
	return noContent()
}

func (smf *SMF) moData(r *request, c *smContext, data *model.SendMoDataReqData) reply {
	packet := r.carries(nas.CIoTUserData, data.MoData)
	if packet == nil {
		return malformed(model.Missing("/moData"))
	}
	smf.inbox.add(Message{UE: c.UE, Session: c.Session, Type: nas.CIoTUserData, Payload: packet})
	rp := noContent()
	if smf.policy.EchoData {
		rp.then = smf.sends(c.mtData(packet))
	}
	return rp
}

func (c *smContext) mtData(packet []byte) nf.Transfer {
	return nf.Transfer{UE: c.UE, Session: c.Session, PayloadType: nas.CIoTUserData, Payload: packet}
}
