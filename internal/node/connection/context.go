package connection

// Clause 8.3.1, initial context setup, and 8.14.1, UE radio capability.

import (
	"cmp"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/ngap"
)

// MaxRadioCapability bounds the octets that are kept of a UE's radio capability.
const MaxRadioCapability = 16 << 10

// defaultAMBR stands in where none is subscribed, since NGAP requires one.
var defaultAMBR = ngap.AMBR{Downlink: 1e9, Uplink: 1e9}

var contextFailed = define(ContextSetup, "context_setup_failed", "8.3.1.3", "See the gNB's log. It must share a ciphering and an integrity algorithm with the UE.")

// ranContext is what each RAN node that takes the UE is told.
type ranContext struct {
	guami        nas.GUAMI
	capabilities ngap.SecurityCapabilities
	allowed      []nas.SNSSAI
	ambr         ngap.AMBR
	ambrSent     bool // together with a session

	kamf security.Key
	hop  security.Key // K_gNB, or the newest NH
	hops int          // how many NHs have been derived
}

// nextHop returns a fresh pair. The one with NCC 1 belongs to the initial setup,
// and is never sent (TS 33.501 6.9.2.1.1).
func (r *ranContext) nextHop() ngap.SecurityContext {
	for want := max(r.hops+1, 2); r.hops < want; r.hops++ {
		r.hop = security.NH(r.kamf, r.hop)
	}
	return ngap.SecurityContext{NCC: uint8(r.hops % 8), NH: ngap.Key(r.hop)}
}

func (c *Connection) accept(a Accept) {
	c.allow(a.Allowed)
	switch {
	case c.state == Initial && a.Context != nil:
		c.setUpContext(a)
	case len(a.Sessions) > 0 && c.state < Preparing:
		c.setUpSessions(a.NAS, a.Sessions...)
	default:
		c.sendNAS(a.NAS)
	}
}

func (c *Connection) setUpContext(a Accept) {
	given := a.Context
	c.context = ranContext{
		guami: given.GUAMI, capabilities: given.Capabilities, allowed: c.context.allowed,
		ambr: cmp.Or(given.AMBR, defaultAMBR), kamf: given.KAMF, hop: given.KgNB,
	}
	sessions := c.userPlanes.request(a.Sessions)
	c.send(&ngap.InitialContextSetupRequest{
		UEIDs: c.serving.UEIDs, GUAMI: given.GUAMI, AllowedNSSAI: c.context.allowed,
		SecurityCapabilities: given.Capabilities, SecurityKey: ngap.Key(given.KgNB),
		RadioCapability: given.Radio.Full, RadioCapabilityForPaging: given.Radio.ForPaging,
		NASPDU: a.NAS, Sessions: sessions, UEAMBR: c.ambrFor(sessions),
	})
	c.enter(SettingUp)
	c.acceptPending = true
}

// ambrFor gives the UE-AMBR with the first session. Some gNBs ignore one that
// comes alone, and then schedule no downlink.
func (c *Connection) ambrFor(sessions []ngap.SessionRequest) ngap.AMBR {
	if c.context.ambrSent || len(sessions) == 0 {
		return ngap.AMBR{}
	}
	c.context.ambrSent = true
	return c.context.ambr
}

func (c *Connection) contextSetUp(m *ngap.InitialContextSetupResponse) bool {
	if c.state != SettingUp {
		return false
	}
	c.enter(Established)
	c.acceptDelivered()
	c.sessionsSetUp(m.Sessions, m.Failed)
	return true
}

func (c *Connection) contextRefused(m *ngap.InitialContextSetupFailure) bool {
	if c.state != SettingUp {
		return false
	}
	c.refuse(contextFailed, "the gNB refused the UE's context with the cause %v", m.Cause)
	c.sessionsSetUp(nil, m.Failed)
	c.release(ngap.CauseNASUnspecified)
	return true
}

// radioCapability leaves a longer one to the RAN, which asks the UE again.
func (c *Connection) radioCapability(m *ngap.UERadioCapabilityInfoIndication) {
	if len(m.RadioCapability)+len(m.RadioCapabilityForPaging) <= MaxRadioCapability {
		c.emit(RadioCapability{m.RadioCapability, m.RadioCapabilityForPaging})
	}
}
