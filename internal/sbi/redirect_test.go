package sbi

import (
	"fmt"
	"net/http"
	"testing"
)

func TestOnlyAPermanentRedirectOfNewWorkIsRemembered(t *testing.T) {
	onBothEngines(t, func(t rig) {
		for status, asked := range map[int]int{http.StatusTemporaryRedirect: 3, http.StatusPermanentRedirect: 1} {
			final := newMock(t, echo)
			first := newMock(t, func(w http.ResponseWriter, _ *http.Request) {
				w.Header().Set("Location", final.url+"/moved")
				w.WriteHeader(status)
			})
			c, req := t.client(Options{}), post(first.url)
			req.NewWork = true
			for range 3 {
				t.wantStatus(c, req, http.StatusOK)
			}
			if int(first.requests.Load()) != asked || final.requests.Load() != 3 {
				t.Errorf("%d: the first was asked %d times, and the final %d", status, first.requests.Load(), final.requests.Load())
			}
		}
	})
}

func TestRedirectToAnotherSCP(t *testing.T) {
	onBothEngines(t, func(t rig) {
		const smf = "http://smf.test:80"
		second := newMock(t, func(w http.ResponseWriter, r *http.Request) {
			Write(w, http.StatusOK, "text/plain", []byte(r.Header.Get("3gpp-Sbi-Target-apiRoot")+" "+r.URL.Path))
		})
		first := newMock(t, func(w http.ResponseWriter, _ *http.Request) {
			Write(w, http.StatusTemporaryRedirect, MediaJSON, fmt.Appendf(nil, `{"cause":"SCP_REDIRECTION","targetScp":"%s/scp"}`, second.url))
		})
		t.wantNotSent(t.client(Options{SCP: first.url, Allow: allowList(t, smf)}), post(smf+"/a"), ErrNotAllowed)

		c := t.client(Options{SCP: first.url, Allow: allowList(t, smf, second.url)})
		if resp := t.wantStatus(c, post(smf+"/a"), http.StatusOK); string(resp.Body) != smf+" /scp/a" || second.requests.Load() != 1 {
			t.Errorf("the second SCP saw %q, in %d requests", resp.Body, second.requests.Load())
		}
	})
}
