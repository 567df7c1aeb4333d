package gmm_test

import (
	"slices"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/node/gmm"
)

// The effects of an authentication, and of what follows it in an initial registration.
var (
	authenticated = []string{"Authenticate", "AUTHENTICATION REQUEST", "Confirm", "SECURITY MODE COMMAND", "Find"}
	registered    = []string{"FetchSubscription", "RegisterAtUDM", "AllocateTMSI", "Store", "UpdateRouter", "REGISTRATION ACCEPT"}
	nameAndTime   = []string{"CONFIGURATION UPDATE COMMAND"}
	updated       = []string{"Store", "AllocateTMSI", "Store", "UpdateRouter", "REGISTRATION ACCEPT", "Store"}
)

func TestInitialRegistration(t *testing.T) {
	p := newPhone(t)
	p.config.TimeZone = time.FixedZone("", 2*3600)
	p.subscription.AMBR, p.subscription.GPSIs = nf.AMBR{Uplink: 1, Downlink: 2}, []string{"msisdn-1"}
	request := p.registrationRequest(nas.InitialRegistration)
	request.Requested, request.UpdateType = []nas.SNSSAI{urllc}, nas.UpdateSMSRequested // neither is a cleartext IE
	p.open(request)

	requireEqual(t, last[*nas.RegistrationAccept](t, p.got), &nas.RegistrationAccept{
		Access: nas.Over3GPP, SMSAllowed: true, GUTI: nas.GUTI{GUAMI: guami, TMSI: 1}, TAIs: []nas.TAI{{PLMN: plmn, TAC: 1}},
		Allowed: []nas.SNSSAI{urllc}, Features: []byte{nas.FeatureIMSVoice, 0}, T3512: nas.NewGPRSTimer3(54 * time.Minute),
	})
	requireEqual(t, last[gmm.Accept](t, p.effects).Context, &gmm.RANContext{
		GUAMI: guami, KgNB: security.KgNB(p.newKey, 0), Capability: p.capability, Allowed: []nas.SNSSAI{urllc}, AMBR: p.subscription.AMBR,
	})
	update := last[*nas.ConfigurationUpdateCommand](t, p.got)
	requireEqual(t, update.FullName+update.Time.Format(" 15:04 -0700"), "Lab 14:00 +0200")
	requireEqual(t, last[gmm.Authenticate](t, p.effects).Request.SUPIOrSUCI, "suci-0-001-01-0-0-0-0000000001")
	requireEqual(t, last[gmm.RegisterAtUDM](t, p.effects).Request, nf.AMFRegistration{SUPI: supi, PEI: pei, PLMN: plmn, Initial: true})
	requireEqual(t, p.records[supi].Identity, nf.Identity{SUPI: supi, PEI: pei, GPSI: "msisdn-1"})
	requireEqual(t, all[gmm.Succeeded](p.effects), []gmm.Succeeded{{Procedure: gmm.Registering, Detail: "initial"}})
	requireEqual(t, p.ue.Serving() && p.ue.WakeAt().IsZero(), true)
	p.expect(slices.Concat(authenticated, registered, nameAndTime)...)
}

func TestFeaturesFollowTheSettings(t *testing.T) {
	p := newPhone(t)
	p.config.NoIMSVoice, p.config.EmergencyServices = true, true
	p.register(nas.InitialRegistration)
	requireEqual(t, last[*nas.RegistrationAccept](t, p.got).Features, []byte{nas.FeatureEmergency, 0})
}

func TestAGUTIThatIsNotKnownLeadsToIdentification(t *testing.T) {
	for name, c := range map[string]struct {
		guti, additional nas.GUTI
		first            []string
	}{
		"another network's": {guti: nas.GUTI{GUAMI: nas.GUAMI{PLMN: nas.PLMN{MCC: "262", MNC: "02"}, AMFID: guami.AMFID}, TMSI: 1}},
		"mapped from 4G":    {guti: nas.GUTI{GUAMI: nas.GUAMI{PLMN: plmn, AMFID: 0x800101}, TMSI: 1}, additional: nas.GUTI{GUAMI: guami, TMSI: 9}},
		"forgotten":         {guti: nas.GUTI{GUAMI: guami, TMSI: 9}, first: []string{"Find"}},
	} {
		t.Run(name, func(t *testing.T) {
			p := newPhone(t)
			p.identity = nas.MobileIdentity{Type: nas.IdentityGUTI, GUTI: c.guti}
			request := p.registrationRequest(nas.MobilityRegistration)
			request.AdditionalGUTI, request.Status, request.HasStatus = c.additional, nas.SessionsOf(5), true
			p.open(request)
			accept := last[*nas.RegistrationAccept](t, p.got)
			requireEqual(t, accept.HasStatus && accept.Status == 0, true)
			p.expect(slices.Concat(c.first, []string{"IDENTITY REQUEST"}, authenticated, registered, nameAndTime)...)
		})
	}
}

func TestPeriodicRegistrationWithNoKeyIdentifierKeepsContextAndSessions(t *testing.T) {
	p := idlePhone(t)
	p.sessions = nas.SessionsOf(1, 2)
	request := p.registrationRequest(nas.PeriodicRegistration)
	request.NgKSI, request.Capability, request.Status, request.HasStatus = nas.NoKey, nil, nas.SessionsOf(1, 3), true
	count := p.context.Uplink
	p.open(request)
	accept := last[*nas.RegistrationAccept](t, p.got)
	requireEqual(t, accept.Status, nas.SessionsOf(1))
	requireEqual(t, accept.Allowed, []nas.SNSSAI{embb})
	requireEqual(t, last[gmm.Accept](t, p.effects).Context.KgNB, security.KgNB(p.newKey, count))
	p.expect(slices.Concat([]string{"Find"}, updated)...)
}

func TestMobilityRegistration(t *testing.T) {
	p := idlePhone(t)
	p.sessions, p.cell.Location.TAC = nas.SessionsOf(1), 2
	request := p.registrationRequest(nas.MobilityRegistration)
	request.UplinkData, request.HasUplinkData = nas.SessionsOf(1, 2), true
	p.open(request)
	requireEqual(t, last[*nas.RegistrationAccept](t, p.got).NotReactivated, nas.SessionsOf(2))
	requireEqual(t, p.records[supi].PagingArea(), []nas.TAI{{PLMN: plmn, TAC: 2}})

	p.cell.Location.TAC, p.effects = 1, nil // after a handover
	p.send(p.registrationRequest(nas.MobilityRegistration))
	requireEqual(t, last[gmm.Accept](t, p.effects).Context, nil)
	p.expect(updated...)
}

func TestAnUpdateWithNothingToFollowIsReleased(t *testing.T) {
	for follows, use := range map[string]func(*phone){
		"nothing":      func(*phone) {},
		"a message":    (*phone).downlink,
		"a user plane": func(p *phone) { p.ue.Protect(p.now, nil) },
	} {
		p := idlePhone(t)
		request := p.registrationRequest(nas.PeriodicRegistration)
		request.FollowOn = false
		p.open(request)
		use(p)
		p.now = p.now.Add(time.Minute)
		p.step(gmm.Tick{})
		requireEqual(t, p.released, follows == "nothing")
	}
}

func TestBothGUTIsCountUntilTheUEConfirms(t *testing.T) {
	for _, usesNew := range []bool{false, true} {
		p := idlePhone(t)
		old := p.identity
		p.edit = replacing[*nas.RegistrationComplete](nil)
		p.register(nas.PeriodicRegistration)
		for range 5 {
			p.wait()
		}
		requireEqual(t, len(all[*nas.RegistrationAccept](p.got)), 5)
		requireEqual(t, p.released, true)
		requireEqual(t, p.records[supi].PagingTMSIs(), []nas.TMSI{1, 2})
		if p.goIdle(); !usesNew {
			p.identity = old // and is offered the new one again
		}
		p.requestService()
		last[*nas.ServiceAccept](t, p.got)
		requireEqual(t, p.identity.GUTI.TMSI, 2)
		requireEqual(t, p.records[supi].PagingTMSIs(), []nas.TMSI{2})
	}
}

func TestRetransmittedRequests(t *testing.T) {
	p := newPhone(t)
	request := p.registrationRequest(nas.InitialRegistration)
	p.uplink(p.initial(request))
	p.uplink(p.initial(request)) // the AUSF was slow
	p.edit = replacing[*nas.RegistrationComplete](nil)
	p.listen()
	p.expect(slices.Concat(authenticated, registered)...)

	p.edit = nil
	p.send(request) // the ACCEPT was lost
	p.expect("Store", "REGISTRATION ACCEPT", "CONFIGURATION UPDATE COMMAND")
}

func TestASessionRequestMayOvertakeTheComplete(t *testing.T) {
	p := newPhone(t)
	p.edit = replacing[*nas.RegistrationComplete](transport)
	p.register(nas.InitialRegistration)
	requireEqual(t, last[gmm.Forward](t, p.effects).Message, nas.Encode(transport))
}

func TestSlices(t *testing.T) {
	noSD, notHere := nas.NewSNSSAI(1, nas.NoSD), nas.NotInRegistrationArea
	both := []nas.SNSSAI{embb, urllc}
	for name, c := range map[string]struct {
		requested, atGNB, allowed, configured []nas.SNSSAI
		rejected                              []nas.RejectedSNSSAI
	}{
		"none asked for":     {allowed: both[:1], configured: both},
		"asked for twice":    {requested: []nas.SNSSAI{urllc, embb, urllc}, allowed: []nas.SNSSAI{urllc, embb}},
		"without the SD":     {requested: []nas.SNSSAI{noSD}, allowed: both[:1], configured: both, rejected: []nas.RejectedSNSSAI{{SNSSAI: noSD}}},
		"one not at the AMF": {requested: []nas.SNSSAI{unused, urllc}, allowed: both[1:], configured: both, rejected: []nas.RejectedSNSSAI{{SNSSAI: unused}}},
		"one not at the gNB": {requested: both, atGNB: both[:1], allowed: both[:1], configured: both, rejected: []nas.RejectedSNSSAI{{SNSSAI: urllc, Cause: notHere}}},
	} {
		t.Run(name, func(t *testing.T) {
			p := newPhone(t)
			request := p.registrationRequest(nas.InitialRegistration)
			request.Requested, p.cell.Slices = c.requested, c.atGNB
			p.open(request)
			accept := last[*nas.RegistrationAccept](t, p.got)
			requireEqual(t, accept.Allowed, c.allowed)
			requireEqual(t, accept.Rejected, c.rejected)
			requireEqual(t, accept.Configured, c.configured)
		})
	}
}

func TestWithoutAUDMEverySliceIsSubscribed(t *testing.T) {
	p := newPhone(t)
	p.intercept = answering[gmm.FetchSubscription](gmm.SubscriptionFetched{})
	p.register(nas.InitialRegistration)
	requireEqual(t, p.records[supi].Allowed, p.config.Slices)
}

func TestARejectAfterAuthenticationEndsTheEarlierRegistration(t *testing.T) {
	p := idlePhone(t)
	p.context, p.identity, p.subscription.DefaultSlices = nil, suci, nil
	p.register(nas.InitialRegistration)
	p.expect(slices.Concat(authenticated, []string{"FetchSubscription", "no_slice_available"}, left, []string{"Delete", "REGISTRATION REJECT", "Release"})...)
}

func TestAFaultOfTheRouterLeavesTheUERegistered(t *testing.T) {
	p := idlePhone(t)
	p.intercept = answering[gmm.UpdateRouter](gmm.RouterUpdated{Err: errDown})
	p.register(nas.MobilityRegistration)
	p.goIdle()
	p.intercept = nil
	p.register(nas.MobilityRegistration)
	p.expect("Find", "Store", "Store", "UpdateRouter", "REGISTRATION ACCEPT", "Store")
}
