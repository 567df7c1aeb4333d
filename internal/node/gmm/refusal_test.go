package gmm_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/node/gmm"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/platform/testenv/golden"
)

var errDown = errors.New("it is down")

// refusalCase provokes a refusal, whose reason must have the words.
type refusalCase struct {
	code    gmm.Code
	failed  bool
	words   string
	start   func(testing.TB) *phone
	prepare func(*phone)
	act     func(*phone) // nil: an initial registration
}

func editing[M nas.Message](other nas.Message) func(*phone) {
	return func(p *phone) { p.edit = replacing[M](other) }
}

func failing[E gmm.Effect](answer gmm.Event) func(*phone) {
	return func(p *phone) { p.intercept = answering[E](answer) }
}

func refusing(cause nas.Cause, auts []byte) func(*phone) {
	return editing[*nas.AuthenticationResponse](&nas.AuthenticationFailure{Cause: cause, AUTS: auts})
}

func sending(pdu string) func(*phone) { return func(p *phone) { p.uplink([]byte(pdu)) } }

var (
	service   = (*phone).requestService
	emergency = func(p *phone) { p.register(nas.EmergencyRegistration) }
	replay    = func(p *phone) { p.uplink(p.sent[len(p.sent)-1]) }
)

var refusalCases = []refusalCase{
	{"plmn_not_served", true, "PLMN 001-02, and the AMF serves [001-01]", newPhone, func(p *phone) { p.cell.PLMN.MNC = "02" }, nil},
	{"tac_not_served", true, "TAC 7, and the AMF serves [1 2]", newPhone, func(p *phone) { p.cell.Location.TAC = 7 }, nil},
	{"no_security_capability", true, "initial", newPhone, func(p *phone) { p.capability = []byte{0xf0} }, nil},
	{"no_common_algorithm", true, "integrity the UE has [], and the AMF [NIA0 NIA2]", newPhone, func(p *phone) {
		p.capability, p.config.Integrity = []byte{0xf0, 0x80}, []security.Integrity{security.NIA0, security.NIA2}
	}, nil},
	{"no_common_algorithm", true, "ciphering the UE has [NEA0 NEA1], and the AMF [NEA2]", newPhone, func(p *phone) {
		p.capability, p.config.Ciphering = []byte{0xc0, 0x20}, []security.Ciphering{security.NEA2}
	}, nil},
	{"no_identity", true, "no identity", newPhone, func(p *phone) { p.identity, p.edit = imei, replacing[*nas.IdentityResponse](&nas.IdentityResponse{}) }, nil},
	{"pei_not_accepted", true, "IMEI", newPhone, func(p *phone) { p.identity = imei }, emergency},
	{"unknown_subscriber", true, "suci-0-001-01-0-0-0-0000000001", newPhone, failing[gmm.Authenticate](gmm.Challenged{Err: nf.ErrUnknownSubscriber}), nil},
	{"unknown_subscriber", true, "UDM does not know " + supi, newPhone, failing[gmm.FetchSubscription](gmm.SubscriptionFetched{Err: nf.ErrUnknownSubscriber}), nil},
	{"serving_network_not_allowed", true, "001-01", newPhone, failing[gmm.Authenticate](gmm.Challenged{Err: nf.ErrNetworkNotAllowed}), nil},
	{"ausf_unavailable", true, "it is down", newPhone, failing[gmm.Confirm](gmm.Confirmed{Err: errDown}), nil},
	{"ausf_unavailable", true, "lacks the SUPI", newPhone, failing[gmm.Confirm](gmm.Confirmed{Result: nf.AuthenticationResult{Authenticated: true}}), nil},
	{"ausf_unavailable", true, "70000 octets", newPhone, failing[gmm.Authenticate](gmm.Challenged{Challenge: nf.Challenge{EAP: make([]byte, 70000)}}), nil},
	{"wrong_key", true, "K or OPc", newPhone, func(p *phone) { p.usim = otherUSIM }, nil},
	{"wrong_key", true, "K or OPc", newPhone, func(p *phone) { p.usim = otherUSIM }, emergency},
	{"wrong_response", true, "5G:mnc001.mcc001", newPhone, editing[*nas.AuthenticationResponse](&nas.AuthenticationResponse{RESStar: make([]byte, 16)}), nil},
	{"wrong_response", true, "no answer", newPhone, editing[*nas.AuthenticationResponse](&nas.AuthenticationResponse{}), nil},
	{"wrong_response", true, "AUSF refused", newPhone, failing[gmm.Confirm](gmm.Confirmed{Err: nf.ErrAuthenticationFailed}), nil},
	{"not_a_5g_challenge", true, "field 8000", newPhone, refusing(nas.CauseNon5GAuthentication, nil), nil},
	{"sqn_out_of_step", false, "#21", newPhone, func(p *phone) { p.sqn = 1000 }, nil},
	{"resynchronization_failed", true, "again", newPhone, refusing(nas.CauseSynchFailure, make([]byte, 14)), nil},
	{"resynchronization_failed", true, "no AUTS", newPhone, refusing(nas.CauseSynchFailure, nil), nil},
	{"challenge_refused", true, "#111", newPhone, refusing(nas.CauseProtocolError, nil), nil},
	{"too_many_challenges", true, "16", newPhone, refusing(nas.CauseNgKSIInUse, nil), nil},
	{"security_mode_rejected", true, "#24 security mode rejected, unspecified to NIA2 with NEA2", newPhone, func(p *phone) {
		p.edit = func(m nas.Message) nas.Message {
			if m.MessageType() == nas.TypeSecurityModeComplete {
				p.context, m = nil, &nas.SecurityModeReject{Cause: nas.CauseSecurityModeRejected}
			}
			return m
		}
	}, nil},
	{"container_unreadable", false, "3 octets", newPhone, editing[*nas.SecurityModeComplete](&nas.SecurityModeComplete{Container: []byte{1, 2, 3}}), nil},
	{"udm_unavailable", true, "it is down", newPhone, failing[gmm.RegisterAtUDM](gmm.RegisteredAtUDM{Err: errDown}), nil},
	{"5gs_not_subscribed", true, "5GC", newPhone, func(p *phone) { p.subscription.Restricted5GC = true }, nil},
	{"rat_restricted", true, "is NR", newPhone, func(p *phone) { p.subscription.RestrictedRATs = []nf.RAT{nf.NR} }, nil},
	{"forbidden_area", true, "TAC 1", newPhone, func(p *phone) { p.subscription.ForbiddenTACs = []nas.TAC{1} }, nil},
	{"no_slice_available", true, "defaults [1-000002], the AMF [1-000002 2], and the gNB [2]", newPhone, func(p *phone) { p.cell.Slices = []nas.SNSSAI{urllc} }, nil},
	{"store_unavailable", true, "5G-TMSI", newPhone, failing[gmm.AllocateTMSI](gmm.TMSIAllocated{Err: errDown}), nil},
	{"store_unavailable", true, "read", idlePhone, failing[gmm.Find](gmm.Found{Err: errDown}), service},
	{"store_unavailable", true, "written", idlePhone, failing[gmm.Store](gmm.StoreFailed{Err: errDown}), service},
	{"store_unavailable", true, "another connection", idlePhone, failing[gmm.Store](gmm.StoreFailed{Err: gmm.ErrConflict}), service},
	{"router_unavailable", true, "it is down", newPhone, failing[gmm.UpdateRouter](gmm.RouterUpdated{Err: errDown}), nil},
	{"not_authenticated", true, "initial", newPhone, func(p *phone) {
		p.config.UnauthenticatedEmergency, p.identity = true, imei
		emergency(p)
	}, func(p *phone) { p.send(p.registrationRequest(nas.InitialRegistration)) }},
	{"unknown_tmsi", true, "5g-s-tmsi-004000000001", idlePhone, func(p *phone) { clear(p.records) }, service},
	{"unknown_tmsi", true, "AMF ID 020040", idlePhone, func(p *phone) { p.identity.GUTI.AMFID++ }, service},
	{"ciphered_with_unknown_key", true, "IDENTITY REQUEST", idlePhone, func(p *phone) { clear(p.records) }, nil},
	{"request_not_verified", true, "integrity check", idlePhone, func(p *phone) { p.context.KAMF[0]++ }, service},
	{"request_not_verified", true, "not integrity protected", idlePhone, func(p *phone) { p.context = nil }, service},
	{"request_not_verified", true, "replay", idlePhone, func(p *phone) { p.context.Uplink-- }, service},
	{"restricted_service_area", true, "TAC 1, and its allowed area is [2]", idlePhone, func(p *phone) {
		p.records[supi].Subscription.ServiceArea.TACs = []nas.TAC{2}
	}, service},
	{"count_exhausted", false, "used up", connectedPhone, func(p *phone) { p.ue.Registration().Security.Downlink = security.MaxCount + 1 }, (*phone).downlink},
	{"not_protected", false, "not integrity protected", connectedPhone, func(p *phone) { p.context = nil }, func(p *phone) { p.send(p.deregistrationRequest(true)) }},
	{"not_protected", false, "not ciphered", connectedPhone, nil, func(p *phone) { p.uplink(p.protect(security.Protected, nas.Encode(transport))) }},
	{"integrity_check_failed", false, "NIA2", connectedPhone, func(p *phone) { p.context.KAMF[0]++ }, func(p *phone) { p.send(transport) }},
	{"replayed", false, "COUNT is 1", connectedPhone, nil, replay},
	{"ue_sent_status", false, "#96", connectedPhone, nil, func(p *phone) { p.send(&nas.Status{Cause: nas.CauseInvalidMandatoryInformation}) }},
	{"malformed_message", true, "5GS mobile identity", newPhone, nil, sending("\x7e\x00\x41\x79\x00\x09\x01")},
	{"malformed_message", false, "5GSM", newPhone, nil, sending("\x2e\x01\x01\xc1")},
	{"unexpected_message", false, "UL NAS TRANSPORT", newPhone, nil, sending(string(nas.Encode(transport)))},
	{"no_answer", true, "T3560", newPhone, editing[*nas.AuthenticationResponse](nil), func(p *phone) {
		for p.register(nas.InitialRegistration); !p.released; {
			p.wait()
		}
	}},
	{"connection_lost", true, "AUTHENTICATION REQUEST", newPhone, editing[*nas.AuthenticationResponse](nil), func(p *phone) {
		p.register(nas.InitialRegistration)
		p.step(gmm.ConnectionLost{})
		p.released = true
	}},
	{"too_many_attempts", true, "limit is 4", newPhone, nil, func(p *phone) {
		for p.ngKSI = 0; !p.released; p.ngKSI++ {
			p.downlinks = nil
			p.uplink(p.initial(p.registrationRequest(nas.InitialRegistration)))
		}
	}},
}

func TestRefusals(t *testing.T) {
	for _, c := range refusalCases {
		t.Run(string(c.code), func(t *testing.T) {
			p := c.start(t)
			if c.prepare != nil {
				c.prepare(p)
			}
			if c.act == nil {
				p.register(nas.InitialRegistration)
			} else {
				c.act(p)
				p.listen()
			}
			r := last[gmm.Refusal](t, p.effects)
			if r.Code != c.code || r.Failed != c.failed || !strings.Contains(r.Reason, c.words) || r.Rule == "" || r.Hint == "" {
				t.Fatalf("got %+v, want the words %q", r, c.words)
			}
			if c.failed {
				requireEqual(t, p.released && !p.ue.Serving(), true)
				requireEqual(t, r.Cause, causeIn(p.got))
				requireEqual(t, r.Cause == nas.CauseCongestion && !p.ue.Secured(), false)
			}
		})
	}
	for _, info := range gmm.Codes() {
		if !slices.ContainsFunc(refusalCases, func(c refusalCase) bool { return c.code == info.Code }) {
			t.Errorf("no case has the code %s", info.Code)
		}
	}
}

func causeIn(got []nas.Message) (cause nas.Cause) {
	for _, m := range got {
		cause, _ = nas.StatusCause(nas.Encode(m))
		if reject, ok := m.(*nas.RegistrationReject); ok {
			cause = reject.Cause
		}
	}
	return cause
}

func TestARefusalNamesTheUEAsFarAsItIsKnown(t *testing.T) {
	concealed := nas.MobileIdentity{Type: nas.IdentitySUCI, SUCI: nas.SUCI{PLMN: plmn, Scheme: 1, KeyID: 2, Output: "abcd"}}
	for want, identity := range map[string]nas.MobileIdentity{supi: suci, "suci-0-001-01-0-1-2-abcd": concealed} {
		p := newPhone(t)
		p.identity, p.usim = identity, otherUSIM
		p.register(nas.InitialRegistration)
		requireEqual(t, last[gmm.Refusal](t, p.effects).Subject, want)
	}
}

func TestCodesPage(t *testing.T) {
	table := "| Code | Rule | Cause | Meaning | What to do |\n|---|---|---|---|---|\n"
	codes := gmm.Codes()
	slices.SortFunc(codes, func(a, b gmm.CodeInfo) int { return strings.Compare(string(a.Code), string(b.Code)) })
	for _, c := range codes {
		cause := ""
		if c.Cause != 0 {
			cause = fmt.Sprintf("#%d", c.Cause)
		}
		table += fmt.Sprintf("| `%s` | %s | %s | %s | %s |\n", c.Code, c.Rule, cause, c.Meaning, c.Hint)
	}
	golden.Section(t, testenv.InProject(t, "docs/5gmm.md"), "generated", table)
}
