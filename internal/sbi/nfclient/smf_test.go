package nfclient_test

import (
	"context"
	"errors"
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
	smContexts = "/nsmf-pdusession/v1/sm-contexts"
	someUUID   = "4bb3cfc6-86e2-474c-86fc-d1a3037e64b5"
)

func newCreate() *nf.CreateSMContext {
	return &nf.CreateSMContext{
		Subscriber:    alice,
		Key:           nf.SessionKey{UE: supi, ID: 5, Generation: 0xabc},
		Establishment: nf.Establishment{RequestType: nas.InitialRequest, SNSSAI: slice2, DNN: "internet", SelectionMode: nf.Verified},
		N1:            n1,
	}
}

func (p *peer) context(id string) nf.SMContext {
	return nf.SMContext{SMF: "nf-a", Reference: nf.Reference(p.url + smContexts + "/" + id)}
}

func everyOption(c *nf.CreateSMContext) {
	c.Establishment = nf.Establishment{
		RequestType: nas.MAPDURequest, OldPDUSessionID: 4, DNN: "internet", SelectedDNN: "edge", SelectionMode: nf.UEDNNNotVerified,
		SNSSAI: slice2, MappedSNSSAI: nas.NewSNSSAI(2, 2), AlternativeSNSSAI: nas.NewSNSSAI(3, 3), MappedAlternativeSNSSAI: nas.NewSNSSAI(4, 4),
		LADNPresence: nf.PresenceOut, MAUpgradeAllowed: true, BothAccesses: true, PathSwitching: true, Onboarding: true, ControlPlaneCIoT: true,
	}
}

func TestCreate(t *testing.T) {
	p := newPeer(t, created(smContexts+"/7", `{}`))
	got, err := p.CreateSMContext(t.Context(), p.instance(), newCreate())
	testenv.Must(t, err)
	equal(t, got, nf.SMAnswer{Reference: p.context("7").Reference})
	p.request(0, "POST", smContexts).is(`{
		"supi":"`+supi+`","pduSessionId":5,"requestType":"INITIAL_REQUEST","n1SmMsg":{"contentId":"n1"},
		"dnn":"internet","selMode":"VERIFIED","sNssai":{"sst":1,"sd":"010203"},
		"servingNfId":"`+amf.InstanceID+`","guami":{"plmnId":`+plmnJSON+`,"amfId":"cafe00"},"servingNetwork":`+plmnJSON+`,
		"smContextStatusUri":"`+callbacks+`/sm-context-status/5/0000000000000abc",
		"anType":"3GPP_ACCESS","ratType":"NR","ueLocation":{`+nrJSON+`}}`).carries(sbi.MediaNAS, n1)
}

func TestCreateFields(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*nf.CreateSMContext)
		want   string
	}{
		"every option": {everyOption, `{"requestType":null,"maRequestInd":true,"oldPduSessionId":4,"selectedDnn":"edge",
			"selMode":"UE_DNN_NOT_VERIFIED","hplmnSnssai":{"sst":2,"sd":"000002"},"altSnssai":{"sst":3,"sd":"000003"},
			"altHplmnSnssai":{"sst":4,"sd":"000004"},"presenceInLadn":"OUT_OF_AREA","maNwUpgradeInd":true,
			"additionalAnType":"NON_3GPP_ACCESS","n3gPathSwitchSupportInd":true,"onboardingInd":true,"cpCiotEnabled":true}`},
		"non-3GPP access": {
			func(c *nf.CreateSMContext) { c.Subscriber.Access = nas.AccessNon3GPP },
			`{"anType":"NON_3GPP_ACCESS","ratType":"VIRTUAL","ueLocation":{` + nrJSON + `,"n3gaLocation":{"n3gppTai":` + taiJSON + `}}}`,
		},
		"NB-IoT": {
			func(c *nf.CreateSMContext) { c.Subscriber.Location.RAT = nf.NBIoT },
			`{"ratType":"NBIOT","ueLocation":{` + nrJSON + `,"eutraLocation":{"tai":` + taiJSON + `,"ecgi":{"plmnId":` + plmnJSON + `,"eutraCellId":"0000123"}}}}`,
		},
		"replacement in place": {
			func(c *nf.CreateSMContext) {
				c.SelectedDNN, c.AlternativeSNSSAI, c.ReplaceInPlace = "ims", slice1, true
			},
			`{"dnn":"ims","sNssai":{"sst":1},"selectedDnn":null,"altSnssai":null}`,
		},
		"no location": {
			func(c *nf.CreateSMContext) { c.Subscriber.Location = nf.Location{} },
			`{"ueLocation":{"nrLocation":{"tai":{"plmnId":` + plmnJSON + `,"tac":"000000"},"ncgi":{"plmnId":` + plmnJSON + `,"nrCellId":"000000010"}}}}`,
		},
		"only a PEI": {
			func(c *nf.CreateSMContext) {
				c.Subscriber.Identity, c.Key.UE = nf.Identity{PEI: "imei-490154203237518"}, "imei-490154203237518"
				c.Establishment = nf.Establishment{RequestType: nas.InitialEmergencyRequest}
			},
			`{"supi":null,"pei":"imei-490154203237518","dnn":null,"sNssai":null,"requestType":"INITIAL_EMERGENCY_REQUEST"}`,
		},
		"unauthenticated SUPI": {
			func(c *nf.CreateSMContext) { c.Subscriber.UnauthenticatedSUPI = true },
			`{"supi":"` + supi + `","unauthenticatedSupi":true}`,
		},
		"text that needs escaping": {
			func(c *nf.CreateSMContext) { c.Key.UE, c.DNN = "nai-a/b?c@d", `a"<b>` },
			`{"dnn":"a\"<b>","smContextStatusUri":"` + advertise + `/namf-callback/v1/ue-contexts/nai-a%2Fb%3Fc@d/sm-context-status/5/0000000000000abc"}`,
		},
		"too long for free5GC": {
			func(c *nf.CreateSMContext) {
				everyOption(c)
				c.Subscriber.Location.RAT, c.Subscriber.PEI = nf.EUTRA, "imeisv-4370816125816151"
				c.Subscriber.GPSI, c.DNN = "extid-a@"+strings.Repeat("b", 240), nas.DNN(strings.Repeat("d", 100))
				c.SelectedDNN = c.DNN
			},
			`{"gpsi":null,"pei":"imeisv-4370816125816151","ueLocation":{` + nrJSON + `}}`,
		},
	} {
		t.Run(name, func(t *testing.T) {
			p, create := newPeer(t, created("sm-contexts/7", ``)), newCreate()
			c.change(create)
			_, err := p.CreateSMContext(t.Context(), p.instance(), create)
			testenv.Must(t, err)
			if got := p.request(0, "POST", smContexts).has(c.want); len(got.JSON) > 1400 {
				t.Errorf("the JSON has %d bytes", len(got.JSON))
			}
		})
	}
}

func TestCreateWithoutUsableLocation(t *testing.T) {
	for _, location := range []string{"", "/", "http://smf.invalid/1", "/1?x", "/" + strings.Repeat("1", 2000)} {
		p := newPeer(t, created(location, `{}`))
		got, err := p.CreateSMContext(t.Context(), p.instance(), newCreate())
		mentions(t, err, "Location")
		if errors.Is(err, nf.ErrNotSent) || errors.Is(err, nf.ErrRefused) || got.Reference != "" {
			t.Errorf("Location %.40q: got %q and %v, want the outcome left open", location, got.Reference, err)
		}
	}
}

func TestLocationsOfOtherForms(t *testing.T) {
	for location, id := range map[string]string{"urn:uuid:" + someUUID: "urn:uuid:" + someUUID, "7": "7", "http://0.0.0.0:80" + smContexts + "/7": "7"} {
		p := newPeer(t, created(location, `{"cause":0}`))
		got, err := p.CreateSMContext(t.Context(), p.instance(), newCreate())
		testenv.Must(t, err)
		equal(t, got.Reference, p.context(id).Reference)
	}
}

func TestRefusedLocationLeavesNoContext(t *testing.T) {
	const location = "http://smf.invalid" + smContexts + "/7"
	p := newPeer(t, created(location, `{}`), noContent)
	_, err := p.CreateSMContext(t.Context(), p.instance(), newCreate())
	mentions(t, err, `Location "`+location+`"`)
	equal(t, errors.Is(err, nf.ErrUnusable) && errors.Is(err, nf.ErrRemoved) && !errors.Is(err, nf.ErrNotSent), true)
	p.request(1, "POST", smContexts+"/7/release")
}

func TestOverloadedSMFHasNotActed(t *testing.T) {
	for name, c := range map[string]struct {
		answer sbitest.Response
		busy   bool
	}{
		"429":               {answer(429, ``), true},
		"NF_CONGESTION":     {answer(503, `{"cause":"NF_CONGESTION"}`), true},
		"wrapped":           {answer(503, `{"error":{"cause":"NF_SERVICE_CONGESTION"}}`), true},
		"with a reject":     {answer(503, `{"error":{"cause":"NF_CONGESTION"},"n1SmMsg":{"contentId":"a"}}`, part("a", n1)), false},
		"for another fault": {answer(503, `{"cause":"UPF_NOT_RESPONDING"}`), false},
	} {
		p := newPeer(t, c.answer)
		_, err := p.CreateSMContext(t.Context(), p.instance(), newCreate())
		if errors.Is(err, nf.ErrBusy) != c.busy || errors.Is(err, nf.ErrNotSent) != c.busy || errors.Is(err, nf.ErrRefused) == c.busy {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestRetryAfterHoldsBackCreatesButNoRelease(t *testing.T) {
	p := newPeer(t, sbitest.Response{Status: 429, Header: http.Header{"Retry-After": {"20"}}}, noContent)
	for range 2 {
		_, err := p.CreateSMContext(t.Context(), p.instance(), newCreate())
		equal(t, errors.Is(err, nf.ErrBusy), true)
	}
	testenv.Must(t, p.ReleaseSMContext(t.Context(), p.context("7"), nf.ReleaseUnspecified))
}

func TestOnlyAPermanentRedirectMovesAContext(t *testing.T) {
	for _, status := range []int{307, 308} {
		to := newPeer(t, noContent)
		p := newPeer(t, sbitest.Response{Status: status, Header: http.Header{"Location": {to.url + smContexts + "/9/modify"}}})
		got, err := p.UpdateSMContext(t.Context(), p.context("7"), &nf.UpdateSMContext{N1: n1})
		testenv.Must(t, err)
		equal(t, got.Reference, map[int]nf.Reference{308: to.context("9").Reference}[status])
	}
}

func TestOnlyTheSMFsOwn404MeansThatTheContextIsGone(t *testing.T) {
	ofSCP := answer(404, `{"status":404,"title":"Not Found"}`)
	ofSCP.Header.Set("Server", "SCP-scp1.example.org")
	for name, c := range map[string]struct {
		answer sbitest.Response
		gone   bool
	}{
		"a problem":    {answer(404, `{"status":404,"cause":"CONTEXT_NOT_FOUND"}`), true},
		"an error":     {answer(404, `{"error":{"status":404}}`), true},
		"no body":      {answer(404, ``), true},
		"a page":       {page(404), false},
		"a gateway":    {answer(404, `{"message":"no Route matched"}`), false},
		"a framework":  {answer(404, `{"status":404,"error":"Not Found"}`), false},
		"an SCP's own": {ofSCP, false},
	} {
		p := newPeer(t, c.answer)
		if _, err := p.UpdateSMContext(t.Context(), p.context("7"), &nf.UpdateSMContext{N1: n1}); errors.Is(err, nf.ErrNotFound) != c.gone || !errors.Is(err, nf.ErrRefused) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestCreateSurvivesAnUnreadableBody(t *testing.T) {
	p := newPeer(t, created(smContexts+"/7", `[`))
	got, err := p.CreateSMContext(t.Context(), p.instance(), newCreate())
	testenv.Must(t, err)
	equal(t, got.Reference, p.context("7").Reference)
}

func TestDelegatedCreate(t *testing.T) {
	for _, header := range []string{someUUID, "nfinst=" + someUUID + "; nfset=set1.smfset.5gc.mnc001.mcc001"} {
		response := created(smContexts+"/7", `{}`)
		response.Header.Set("3gpp-Sbi-Producer-Id", header)
		scp := newPeer(t, response)
		got, err := newClient(t, sbi.Options{SCP: scp.url}).CreateSMContext(t.Context(), &nf.Instance{Source: nf.Delegated}, newCreate())
		testenv.Must(t, err)
		equal(t, got.Producer, someUUID)
		sent := scp.request(0, "POST", smContexts).header
		for name, want := range map[string]string{
			"target-nf-type": "SMF", "service-names": "nsmf-pdusession", "dnn": "internet", "snssais": `[{"sst":1,"sd":"010203"}]`, "tai": taiJSON,
		} {
			equal(t, sent.Get("3gpp-Sbi-Discovery-"+name), want)
		}
	}
}

func TestUpdateFields(t *testing.T) {
	const n1JSON, n2JSON, location = `"n1SmMsg":{"contentId":"n1"}`, `"n2SmInfo":{"contentId":"n2"}`, `"ueLocation":{` + nrJSON + `}`
	report := func(r nf.RANReport) nf.UpdateSMContext { return nf.UpdateSMContext{Report: r} }
	info := func(t nf.N2Type) nf.N2Info { return nf.N2Info{Type: t, Data: n2} }
	for name, c := range map[string]struct {
		update nf.UpdateSMContext
		want   string
	}{
		"N1": {nf.UpdateSMContext{N1: n1}, n1JSON},
		"MA on another access": {
			nf.UpdateSMContext{N1: n1, Continuation: nf.Continuation{TargetAccess: true, MARequest: true, MAUpgradeAllowed: true}},
			n1JSON + `,"anType":"3GPP_ACCESS","ratType":"NR","maRequestInd":true,"maNwUpgradeInd":true,` + location,
		},
		"exempt in a LADN": {
			nf.UpdateSMContext{N1: n1, Continuation: nf.Continuation{LADNPresence: nf.PresenceIn, Exemption: nf.Exemption{DNN: true, SNSSAIOnly: true}}},
			n1JSON + `,"presenceInLadn":"IN_AREA","exemptionInd":{"dnnCongestion":true,"snssaiOnlyCongestion":true}`,
		},
		"release": {nf.UpdateSMContext{Release: nf.ReleaseDuplicateSessionID}, `"release":true,"cause":"REL_DUE_TO_DUPLICATE_SESSION_ID"`},
		"N2":      {report(nf.RANReport{N2: info(nf.N2SetupResponse)}), n2JSON + `,"n2SmInfoType":"PDU_RES_SETUP_RSP",` + location},
		"user plane down": {
			report(nf.RANReport{UserPlane: nf.Deactivated, Cause: &nf.NGAPCause{Value: 20}}),
			`"upCnxState":"DEACTIVATED","ngApCause":{"group":0,"value":20},` + location,
		},
		"user plane up": {report(nf.RANReport{UserPlane: nf.Activating}), `"upCnxState":"ACTIVATING","anType":"3GPP_ACCESS","ratType":"NR",` + location},
		"path switch": {
			report(nf.RANReport{PathSwitch: nf.ToBeSwitched, N2: info("PATH_SWITCH_REQ")}),
			n2JSON + `,"n2SmInfoType":"PATH_SWITCH_REQ","toBeSwitched":true,` + location,
		},
		"failed path switch": {report(nf.RANReport{PathSwitch: nf.FailedToBeSwitched}), `"failedToBeSwitched":true,` + location},
		"handover": {
			report(nf.RANReport{Handover: nf.HandoverPreparing, N2: info("HANDOVER_REQUIRED"), Target: nf.HandoverTarget{TAC: 0x1a, GNBID: 0x102, GNBIDBits: 25}}),
			n2JSON + `,"n2SmInfoType":"HANDOVER_REQUIRED","hoState":"PREPARING","targetId":{"tai":` + taiJSON +
				`,"ranNodeId":{"plmnId":` + plmnJSON + `,"gNbId":{"bitLength":25,"gNBValue":"0000102"}}},` + location,
		},
	} {
		t.Run(name, func(t *testing.T) {
			p := newPeer(t, noContent)
			c.update.Subscriber = alice
			got, err := p.UpdateSMContext(t.Context(), p.context("7"), &c.update)
			testenv.Must(t, err)
			equal(t, got, nf.SMAnswer{})
			switch sent := p.request(0, "POST", smContexts+"/7/modify").is("{" + c.want + "}"); {
			case c.update.N1 != nil:
				sent.carries(sbi.MediaNAS, n1)
			case !c.update.Report.N2.IsZero():
				sent.carries(sbi.MediaNGAP, n2)
			}
		})
	}
}

func TestUpdateAnswers(t *testing.T) {
	const refs = `"n1SmMsg":{"contentId":"a"},"n2SmInfo":{"contentId":"b"},"n2SmInfoType":"PDU_RES_REL_CMD"`
	both := nf.SMAnswer{N1: n1, N2: nf.N2Info{Type: nf.N2ReleaseCommand, Data: n2}}
	for name, c := range map[string]struct {
		response sbitest.Response
		want     nf.SMAnswer
		refusal  *nf.Refusal
	}{
		"N1 and N2":       {answer(200, `{`+refs+`}`, part("b", n2), part("a", n1)), both, nil},
		"states":          {answer(200, `{"upCnxState":"ACTIVATED","hoState":"COMPLETED"}`), nf.SMAnswer{UserPlane: nf.Activated, Handover: nf.HandoverCompleted}, nil},
		"missing parts":   {answer(200, `{`+refs+`}`), nf.SMAnswer{}, nil},
		"error with N1":   {answer(403, `{"error":{"cause":"N1_SM_ERROR"},`+refs+`}`, part("a", n1), part("b", n2)), both, &nf.Refusal{Status: 403, Cause: "N1_SM_ERROR"}},
		"wrapped error":   {answer(500, `{"jsonData":{"error":{"title":"no"}}}`), nf.SMAnswer{}, &nf.Refusal{Status: 500, Detail: "no"}},
		"bare problem":    {answer(400, `{"invalidParams":[{"param":"/dnn","reason":"odd"}]}`), nf.SMAnswer{}, &nf.Refusal{Status: 400, Detail: "/dnn: odd"}},
		"text error":      {answer(401, `{"error":"no token"}`), nf.SMAnswer{}, &nf.Refusal{Status: 401, Detail: "no token", Foreign: true}},
		"no body":         {answer(504, ``), nf.SMAnswer{}, &nf.Refusal{Status: 504}},
		"no JSON":         {answer(502, `<html>`), nf.SMAnswer{}, &nf.Refusal{Status: 502, Foreign: true}},
		"the SMF's peer":  {answer(504, `{"error":{"cause":"TARGET_NF_NOT_REACHABLE"}}`), nf.SMAnswer{}, &nf.Refusal{Status: 504, Cause: "TARGET_NF_NOT_REACHABLE"}},
		"names the SUPI":  {answer(400, `{"detail":"[`+supi+`:5] no"}`), nf.SMAnswer{}, &nf.Refusal{Status: 400, Detail: "[imsi-*:5] no"}},
		"very long cause": {answer(400, `{"cause":"`+strings.Repeat("Z", 999)+`"}`), nf.SMAnswer{}, &nf.Refusal{Status: 400, Cause: strings.Repeat("Z", 64)}},
	} {
		t.Run(name, func(t *testing.T) {
			p := newPeer(t, c.response)
			got, err := p.UpdateSMContext(t.Context(), p.context("7"), &nf.UpdateSMContext{N1: n1})
			refusal, _ := errors.AsType[*nf.Refusal](err)
			equal(t, got, c.want)
			equal(t, refusal, c.refusal)
			equal(t, err == nil, c.refusal == nil)
		})
	}
}

func TestUnusableAnswerLeavesTheOutcomeOpen(t *testing.T) {
	for _, response := range []sbitest.Response{
		answer(200, `{"n1SmMsg":1}`),
		answer(200, `{"n1SmMsg":{"contentId":"a"}}`, part("a", make([]byte, 1<<16))),
		answer(200, `{"hoState":"`+strings.Repeat("A", 256)+`"}`),
	} {
		p := newPeer(t, response)
		_, err := p.UpdateSMContext(t.Context(), p.context("7"), &nf.UpdateSMContext{N1: n1})
		mentions(t, err, "unusably")
		equal(t, errors.Is(err, nf.ErrRefused) || errors.Is(err, nf.ErrNotSent), false)
	}
}

type noTokens struct{}

func (noTokens) Token(context.Context, string, string) (string, error) {
	return "", errors.New("the NRF is away")
}
func (noTokens) Invalidate(_, _, _ string) {}

func TestNotSent(t *testing.T) {
	p := newPeer(t, answer(504, `{"cause":"TARGET_NF_NOT_REACHABLE"}`))
	_, bySCP := p.CreateSMContext(t.Context(), p.instance(), newCreate())
	_, byToken := newClient(t, sbi.Options{Tokens: noTokens{}}).CreateSMContext(t.Context(), p.instance(), newCreate())
	_, byPEI := p.Subscription(t.Context(), p.instance(), "")
	for _, err := range []error{bySCP, byToken, byPEI} {
		if !errors.Is(err, nf.ErrNotSent) || errors.Is(err, nf.ErrRefused) {
			t.Errorf("got %v, want it not sent", err)
		}
	}
}

func TestURNForm(t *testing.T) {
	notFound := answer(http.StatusNotFound, ``)
	for operation, call := range map[string]func(*peer, nf.SMContext) (nf.SMAnswer, error){
		"/modify": func(p *peer, sm nf.SMContext) (nf.SMAnswer, error) {
			return p.UpdateSMContext(t.Context(), sm, &nf.UpdateSMContext{N1: n1})
		},
		"/send-mo-data": func(p *peer, sm nf.SMContext) (nf.SMAnswer, error) { return p.SendMOData(t.Context(), sm, n1) },
		"/release": func(p *peer, sm nf.SMContext) (nf.SMAnswer, error) {
			return nf.SMAnswer{}, p.ReleaseSMContext(t.Context(), sm, nf.ReleaseUnspecified)
		},
	} {
		t.Run(operation[1:], func(t *testing.T) {
			p := newPeer(t, notFound, noContent)
			got, err := call(p, p.context(someUUID))
			testenv.Must(t, err)
			first := p.request(0, "POST", smContexts+"/"+someUUID+operation)
			equal(t, p.request(1, "POST", smContexts+"/urn:uuid:"+someUUID+operation).Body, first.Body)
			if operation != "/release" {
				equal(t, got.Reference, p.context("urn:uuid:"+someUUID).Reference)
			}

			p = newPeer(t, notFound, notFound, notFound, notFound) // two tries, one and one
			for _, id := range []string{someUUID, "urn:uuid:" + someUUID, "7"} {
				if got, err := call(p, p.context(id)); !errors.Is(err, nf.ErrNotFound) || got.Reference != "" {
					t.Errorf("%s: got %q and %v, want it not found", id, got.Reference, err)
				}
			}
		})
	}
}
