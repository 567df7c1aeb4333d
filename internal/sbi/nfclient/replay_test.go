package nfclient_test

import (
	"bytes"
	"errors"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/sbitest"
)

// Only the recorded responses are used, from a server of the test's own: no
// address in a recording is called.

func TestRecordedSMFAnswers(t *testing.T) {
	p := newPeer(t)
	var replayed, withN1 int
	for _, e := range sbitest.Recordings(t, "*") {
		if e.FromPeer || e.Response.Status == 0 || !strings.Contains(e.Request.URL, smContexts) {
			continue
		}
		got, err := p.replaySM(e)
		refusal, _ := errors.AsType[*nf.Refusal](err)
		if ok := e.Response.Status < 300; ok && err != nil || !ok && (refusal == nil || refusal.Status != e.Response.Status) {
			t.Errorf("%s, %s: status %d gave %v", e.Recording, e.Step, e.Response.Status, err)
		}
		hasN1, hasN2 := bytes.Contains(e.Response.Body, []byte(sbi.MediaNAS)), bytes.Contains(e.Response.Body, []byte(sbi.MediaNGAP))
		if hasN1 != bytes.HasPrefix(got.N1, []byte{0x2e}) || hasN2 != (!got.N2.IsZero() && got.N2.Type != "") {
			t.Errorf("%s, %s: got %+v of %q", e.Recording, e.Step, got, e.Response.Body)
		}
		if e.Response.Status == http.StatusCreated && string(got.Reference) != e.Response.Header.Get("Location") {
			t.Errorf("%s, %s: got the reference %q", e.Recording, e.Step, got.Reference)
		}
		if replayed++; hasN1 {
			withN1++
		}
	}
	t.Logf("%d answers, %d with N1", replayed, withN1)
	if withN1 == 0 {
		t.Error("no answer had an N1 message")
	}
}

func (p *peer) replaySM(e sbitest.Exchange) (nf.SMAnswer, error) {
	p.mu.Lock()
	p.answers = append(p.answers, e.Response)
	p.mu.Unlock()
	if strings.HasSuffix(e.Request.URL, smContexts) {
		return p.CreateSMContext(p.t.Context(), p.instance(), newCreate())
	}
	return p.UpdateSMContext(p.t.Context(), p.context("7"), &nf.UpdateSMContext{N1: n1})
}

// recorded returns the first response with that status to a URL that holds text.
func recorded(t *testing.T, recording, text string, status int) sbitest.Response {
	t.Helper()
	exchanges := sbitest.Recordings(t, recording)
	i := slices.IndexFunc(exchanges, func(e sbitest.Exchange) bool {
		return e.Response.Status == status && strings.Contains(e.Request.URL, text)
	})
	if i < 0 {
		t.Fatalf("%s has no %d to %s", recording, status, text)
	}
	return exchanges[i].Response
}

func TestRecordedSubscriptions(t *testing.T) {
	for core, want := range map[string][]nf.SubscribedSlice{
		"free5gc-*": {{SNSSAI: slice2, Default: true, DNNs: []nas.DNN{"internet"}}, {SNSSAI: nas.NewSNSSAI(1, 0x112233), DNNs: []nas.DNN{"internet2"}}},
		"open5gs-*": {{SNSSAI: slice1, Default: true, DNNs: []nas.DNN{"internet"}, DefaultDNN: "internet"}},
	} {
		t.Run(core, func(t *testing.T) {
			dnns := recorded(t, core, "/smf-select-data", 200)
			p := newPeer(t, dnns, recorded(t, core, "/nssai", 200), dnns, answer(404, ``), recorded(t, core, "/am-data", 200),
				recorded(t, core, "/ue-context-in-smf-data", 200))
			for range 2 {
				got, err := p.Subscription(t.Context(), p.instance(), supi)
				testenv.Must(t, err)
				equal(t, got.Slices, want)
			}
			stored, err := p.StoredSMFs(t.Context(), p.instance(), supi)
			testenv.Must(t, err)
			equal(t, stored, nil)
		})
	}
}

func TestRecordedUnknownSubscriber(t *testing.T) {
	p := newPeer(t, recorded(t, "free5gc-*", "99999/smf-select-data", 404), recorded(t, "open5gs-*", "99999/smf-select-data", 400))
	for _, want := range []string{`404 "DATA_NOT_FOUND"`, `400 "No SmfSelectionSubscriptionData: imsi-*"`} {
		_, err := p.Subscription(t.Context(), p.instance(), supi)
		mentions(t, err, want)
	}
}

func TestRecordedAMPolicy(t *testing.T) {
	response := recorded(t, "free5gc-happy-*", policies, 201)
	p := newPeer(t, response)
	got, err := p.CreateAMPolicy(t.Context(), p.instance(), alice)
	testenv.Must(t, err)
	equal(t, got, nf.AMPolicy{PCF: "nf-a", URI: response.Header.Get("Location")})
}
