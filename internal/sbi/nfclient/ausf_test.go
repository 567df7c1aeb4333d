package nfclient_test

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/sbitest"
)

const (
	suci            = "suci-0-001-01-0000-0-0-0000000001"
	authentications = "/nausf-auth/v1/ue-authentications"
	confirmation    = authentications + "/1/5g-aka-confirmation"
	eapSession      = authentications + "/1/eap-session"
	uecm            = "/nudm-uecm/v1/" + supi + "/registrations/amf-3gpp-access"
	guamiJSON       = `{"plmnId":` + plmnJSON + `,"amfId":"cafe00"}`
)

var (
	kseaf  = "5e" + strings.Repeat("0", 62)
	vector = fmt.Sprintf(`{"rand":"01%030d","autn":"02%030d","hxresStar":"03%030d"}`, 0, 0, 0)
)

func hal(text string) sbitest.Response {
	return sbitest.Response{Status: 201, Header: http.Header{"Content-Type": {sbi.MediaHAL}}, Body: []byte(text)}
}

func page(status int) sbitest.Response {
	return sbitest.Response{Status: status, Header: http.Header{"Content-Type": {"text/html"}}, Body: []byte("<h1>Error</h1>")}
}

func Test5GAKA(t *testing.T) {
	link := `{"href":"` + confirmation + `"}`
	for core, links := range map[string]string{"Open5GS": link, "free5GC": "[" + link + "]"} {
		t.Run(core, func(t *testing.T) {
			made := hal(`{"authType":"5G_AKA","5gAuthData":` + vector + `,"_links":{"5g-aka":` + links + `}}`)
			p := newPeer(t, made, made, answer(200, `{"authResult":"AUTHENTICATION_SUCCESS","supi":"`+supi+`","kseaf":"`+kseaf+`"}`), answer(501, `{}`))
			challenge, err := p.Authenticate(t.Context(), p.instance(), nf.AuthenticationRequest{SUPIOrSUCI: suci})
			testenv.Must(t, err)
			equal(t, challenge, nf.Challenge{URI: p.url + confirmation, RAND: [16]byte{1}, AUTN: [16]byte{2}, HXRESStar: [16]byte{3}})
			p.request(0, "POST", authentications).is(`{"supiOrSuci":"` + suci + `","servingNetworkName":"5G:mnc001.mcc001.3gppnetwork.org"}`)

			_, err = p.Authenticate(t.Context(), p.instance(), nf.AuthenticationRequest{
				SUPIOrSUCI: supi, PLMN: nas.PLMN{MCC: "999", MNC: "70"}, Resynchronization: &nf.Resynchronization{RAND: challenge.RAND, AUTS: [14]byte{4}},
			})
			testenv.Must(t, err)
			p.request(1, "POST", authentications).has(fmt.Sprintf(
				`{"servingNetworkName":"5G:mnc070.mcc999.3gppnetwork.org","resynchronizationInfo":{"rand":"01%030d","auts":"04%026d"}}`, 0, 0))

			result, err := p.Confirm5GAKA(t.Context(), challenge.URI, make([]byte, 16))
			testenv.Must(t, err)
			equal(t, result, nf.AuthenticationResult{Authenticated: true, SUPI: supi, KSEAF: nf.Key{0x5e}, URI: challenge.URI})
			p.request(2, "PUT", confirmation).is(fmt.Sprintf(`{"resStar":"%032d"}`, 0))
			if shown := fmt.Sprintf("%v %+v %#v %x", result, result, result, result.KSEAF); strings.Count(shown, "[redacted]") != 4 {
				t.Errorf("the key shows in %s", shown)
			}

			testenv.Must(t, p.RemoveAuthentication(t.Context(), result.URI))
			p.request(3, "DELETE", confirmation)
		})
	}
}

func TestEAPSession(t *testing.T) {
	request, success, failure := []byte{1, 1, 0, 4}, []byte{3, 1, 0, 4}, []byte{4, 1, 0, 4}
	made := hal(`{"authType":"EAP_AKA_PRIME","5gAuthData":"AQEABA==","_links":{"eap-session":[{"href":"` + eapSession + `"}]}}`)
	p := newPeer(t, made, made, answer(200, `{"eapPayload":"AQEABA==","authResult":"AUTHENTICATION_ONGOING"}`),
		answer(200, `{"eapPayload":"AwEABA==","authResult":"AUTHENTICATION_SUCCESS","supi":"`+supi+`","kSeaf":"`+kseaf+`"}`),
		answer(401, `{"eapPayload":"BAEABA==","authResult":"AUTHENTICATION_FAILURE"}`))
	challenge, err := p.Authenticate(t.Context(), p.instance(), nf.AuthenticationRequest{SUPIOrSUCI: suci})
	testenv.Must(t, err)
	uri := p.url + eapSession
	equal(t, challenge, nf.Challenge{URI: uri, EAP: request})

	for i, want := range []nf.AuthenticationResult{
		{EAP: request, URI: uri}, {EAP: request, URI: uri}, {Authenticated: true, SUPI: supi, KSEAF: nf.Key{0x5e}, EAP: success, URI: uri}, {EAP: failure},
	} {
		got, err := p.ContinueEAP(t.Context(), uri, []byte{2, 1, 0, 4})
		equal(t, got, want)
		equal(t, errors.Is(err, nf.ErrAuthenticationFailed), want.URI == "")
		p.request(1+i, "POST", eapSession).is(`{"eapPayload":"AgEABA=="}`)
	}
}

func TestRefusalsThatConcernTheSubscriber(t *testing.T) {
	authenticate := func(r *nf.Resynchronization) func(*peer) error {
		return func(p *peer) error {
			_, err := p.Authenticate(t.Context(), p.instance(), nf.AuthenticationRequest{SUPIOrSUCI: suci, Resynchronization: r})
			return err
		}
	}
	challenge, resynchronize := authenticate(nil), authenticate(&nf.Resynchronization{})
	confirm := func(p *peer) error {
		_, err := p.Confirm5GAKA(t.Context(), p.url+confirmation, make([]byte, 16))
		return err
	}
	register := func(p *peer) error { return p.RegisterAMF(t.Context(), p.instance(), nf.AMFRegistration{SUPI: supi}) }
	read := func(p *peer) error {
		_, err := p.AccessData(t.Context(), p.instance(), supi, nas.PLMN{})
		return err
	}
	const open5GS = `{"title":"HTTP response error","detail":"` + suci + `"}`
	for name, c := range map[string]struct {
		call   func(*peer) error
		answer sbitest.Response
		want   error
	}{
		"Open5GS, unknown SUPI":     {challenge, answer(404, open5GS), nf.ErrUnknownSubscriber},
		"free5GC, unknown SUPI":     {challenge, answer(404, `{"cause":"USER_NOT_FOUND"}`), nf.ErrUnknownSubscriber},
		"free5GC, unknown SUCI key": {challenge, answer(403, `{"cause":"AUTHENTICATION_REJECTED"}`), nf.ErrUnknownSubscriber},
		"free5GC, other PLMN":       {challenge, answer(403, `{"cause":"SERVING_NETWORK_NOT_AUTHORIZED"}`), nf.ErrNetworkNotAllowed},
		"no AUSF at this URL":       {challenge, page(404), nil},
		"no UDM behind the AUSF":    {challenge, answer(504, open5GS), nil},
		"no token":                  {challenge, answer(401, `{"error":"verify OAuth"}`), nil},
		"unreachable behind an SCP": {challenge, answer(504, `{"cause":"TARGET_NF_NOT_REACHABLE"}`), nf.ErrNotSent},
		"Open5GS, wrong AUTS":       {resynchronize, answer(401, open5GS), nf.ErrAuthenticationFailed},
		"free5GC, wrong AUTS":       {resynchronize, answer(403, `{"cause":"modification is rejected"}`), nf.ErrAuthenticationFailed},
		"Open5GS, wrong RES*":       {confirm, answer(400, open5GS), nf.ErrAuthenticationFailed},
		"free5GC, wrong RES*":       {confirm, answer(200, `{"authResult":"AUTHENTICATION_FAILURE"}`), nf.ErrAuthenticationFailed},
		"free5GC, AUSF restarted":   {confirm, answer(400, `{"cause":"USER_NOT_FOUND"}`), nil},
		"a key in an error":         {confirm, answer(500, `{"detail":"bad `+kseaf+`"}`), nil},
		"a key that is too short":   {confirm, answer(200, `{"authResult":"AUTHENTICATION_SUCCESS","kseaf":"`+kseaf[:40]+`"}`), nil},
		"no verdict":                {confirm, answer(200, `{"kseaf":"`+kseaf+`"}`), nil},
		"roaming":                   {register, answer(403, `{"cause":"ROAMING_NOT_ALLOWED"}`), nf.ErrNetworkNotAllowed},
		"Open5GS, no am-data":       {read, answer(400, open5GS), nf.ErrUnknownSubscriber},
		"free5GC, no am-data":       {read, answer(404, `{"cause":"DATA_NOT_FOUND"}`), nf.ErrUnknownSubscriber},
	} {
		t.Run(name, func(t *testing.T) {
			err := c.call(newPeer(t, c.answer))
			if err == nil || strings.Contains(err.Error(), "00000000") {
				t.Fatalf("got %v, want an error without an identity or a key", err)
			}
			for _, kind := range []error{nf.ErrUnknownSubscriber, nf.ErrAuthenticationFailed, nf.ErrNetworkNotAllowed, nf.ErrNotSent} {
				if errors.Is(err, kind) != errors.Is(c.want, kind) {
					t.Errorf("got %v, want %v", err, c.want)
				}
			}
		})
	}
}

func TestAMFRegistration(t *testing.T) {
	p := newPeer(t, answer(201, `{}`), answer(404, `{"title":"Not found"}`), answer(200, `{"nssai":{}}`), answer(200, `{}`), noContent, answer(403, `{"cause":"INVALID_GUAMI"}`))
	registration := nf.AMFRegistration{SUPI: supi, PEI: "imeisv-4370816125816151", Initial: true, CallbackURI: callbacks}
	testenv.Must(t, p.RegisterAMF(t.Context(), p.instance(), registration))
	p.request(0, "PUT", uecm).is(`{"amfInstanceId":"` + amf.InstanceID + `","deregCallbackUri":"` + callbacks + `","guami":` + guamiJSON +
		`,"ratType":"NR","pei":"imeisv-4370816125816151","initialRegistrationInd":true}`)

	// Open5GS after a restart, with a PEI that would abort its UDR.
	registration.PEI = "imei-356938035643803"
	testenv.Must(t, p.RegisterAMF(t.Context(), p.instance(), registration))
	p.request(2, "GET", sdm+"/am-data"+forPLMN)
	p.request(3, "PUT", uecm).has(`{"pei":null}`)

	for i := range 2 {
		testenv.Must(t, p.PurgeAMF(t.Context(), p.instance(), supi, nas.PLMN{}))
		p.request(4+i, "PATCH", uecm).is(`{"guami":` + guamiJSON + `,"purgeFlag":true}`)
	}
}

func TestAccessData(t *testing.T) {
	p := newPeer(t, answer(200, `{"gpsis":["msisdn-","msisdn-0900000000"],"subscribedUeAmbr":{"uplink":"1.5 Mbps","downlink":"1048576 Kbps"},
		"ratRestrictions":["EUTRA"],"forbiddenAreas":[{"tacs":["00001a"]},{"areaCode":"north"}],"coreNetworkTypeRestrictions":["EPC"],
		"serviceAreaRestriction":{"restrictionType":"NOT_ALLOWED_AREAS","areas":[{"tacs":["0002"]}]}}`),
		answer(200, `{"defaultSingleNssais":[{"sst":1}],"singleNssais":[{"sst":1,"sd":"010203"},{"sst":1}]}`),
		answer(200, `{"nssai":{},"subscribedUeAmbr":{"uplink":"fast","downlink":"1 Gbps"}}`))
	got, err := p.AccessData(t.Context(), p.instance(), supi, nas.PLMN{})
	testenv.Must(t, err)
	equal(t, got, &nf.AccessData{
		Slices: []nas.SNSSAI{slice1, slice2}, DefaultSlices: []nas.SNSSAI{slice1}, AMBR: nf.AMBR{Uplink: 1_500_000, Downlink: 1_048_576_000},
		GPSIs: []string{"msisdn-0900000000"}, RestrictedRATs: []nf.RAT{nf.EUTRA}, ForbiddenTACs: []nas.TAC{0x1a},
		ServiceArea: nf.ServiceArea{TACs: []nas.TAC{2}, NotAllowed: true},
	})
	p.request(1, "GET", sdm+"/nssai"+forPLMN)

	_, err = p.AccessData(t.Context(), p.instance(), supi, nas.PLMN{})
	mentions(t, err, `/subscribedUeAmbr/uplink: "fast"`)
}

func TestChallengeAndVerdictOfOAI(t *testing.T) {
	p := newPeer(t, answer(201, `{"authType":"5G_AKA","5gAuthData":`+vector+`,"_links":{"5G_AKA":{"href":"`+confirmation+`"}}}`),
		answer(200, `{"authResult":true,"supi":"001010000000001","kseaf":"`+kseaf+`"}`), answer(200, `{"authResult":false}`))
	challenge, err := p.Authenticate(t.Context(), p.instance(), nf.AuthenticationRequest{SUPIOrSUCI: suci})
	testenv.Must(t, err)
	result, err := p.Confirm5GAKA(t.Context(), challenge.URI, make([]byte, 16))
	testenv.Must(t, err)
	equal(t, result.SUPI, supi)
	_, err = p.Confirm5GAKA(t.Context(), challenge.URI, make([]byte, 16))
	equal(t, errors.Is(err, nf.ErrAuthenticationFailed), true)
}
