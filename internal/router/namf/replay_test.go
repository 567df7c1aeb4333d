package namf_test

import (
	"bytes"
	"net/http"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/namf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/sbitest"
)

func TestRecordedCallbacks(t *testing.T) {
	var transfers, notifications int
	for _, e := range sbitest.Recordings(t, "*") {
		s, r := newServer(t, namf.Options{}), e.Request
		switch {
		case !e.FromPeer:
		case strings.Contains(r.URL, "/n1-n2-messages"):
			transfers++
			if s.do(r.Method, r.URL, r.Header.Get("Content-Type"), r.Body).is(http.StatusOK); len(s.calls) != 1 {
				t.Fatalf("%s at %s did not reach the relay", e.Recording, r.URL)
			}
			got := s.calls[0].(nf.Transfer)
			hasN2 := bytes.Contains(r.Body, []byte(sbi.MediaNGAP))
			if !strings.Contains(r.URL, "/"+string(got.UE)+"/") || got.PayloadType != nas.N1SM || got.Payload[0] != 0x2e || hasN2 != (got.N2.Type != "") {
				t.Errorf("%s: got %+v of %q", e.Recording, got, r.Body)
			}
		case strings.Contains(r.URL, "sm-context-status"):
			notifications++
			key := nf.SessionKey{UE: ue, ID: 5, Generation: 1}
			s.do(r.Method, root.SMContextStatus(key), r.Header.Get("Content-Type"), r.Body).is(http.StatusNoContent)
			s.heard(nf.SMContextStatus{Key: key, Released: true})
		default: // the AMFStatusChangeSubscribe of free5GC's PCF
			s.do(r.Method, r.URL, r.Header.Get("Content-Type"), r.Body).is(http.StatusNotFound)
		}
	}
	t.Logf("%d transfers, %d status notifications", transfers, notifications)
	if transfers == 0 || notifications == 0 {
		t.Error("the recordings lack callbacks")
	}
}
