package sbi

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/tlsfile/tlstest"
)

// countingTokens issues "t0", and the next number after each Invalidate.
type countingTokens struct {
	asked, generation int
	err               error
}

func (s *countingTokens) Token(context.Context, string, string) (string, error) {
	s.asked++
	return fmt.Sprint("t", s.generation), s.err
}

func (s *countingTokens) Invalidate(_, _, _ string) { s.generation++ }

type onlySMF string

func (g onlySMF) Allows(_ context.Context, nfType, origin string) bool {
	return nfType == "SMF" && origin == string(g)
}

func redirectTo(location string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Location", location)
		w.WriteHeader(http.StatusTemporaryRedirect)
	}
}

func TestGuard(t *testing.T) {
	onBothEngines(t, func(t rig) {
		listed, discovered, stranger := newMock(t, noContent), newMock(t, noContent), newMock(t, noContent)
		tokens := new(countingTokens)
		c := t.client(Options{Allow: allowList(t, listed.url)}).With(tokens, onlySMF(discovered.url))
		for _, url := range []string{
			stranger.url,
			"http://" + listed.addr + "@" + stranger.addr,
			"http://user:secret@" + listed.addr,
			stranger.url + "#" + listed.url,
			"ftp://" + listed.addr, "//" + listed.addr, "/path", "",
			listed.url + "/a b", listed.url + "/a\r\nb", listed.url + "/" + strings.Repeat("a", maxURL),
		} {
			t.wantNotSent(c, post(url), ErrNotAllowed)
			if err := c.Check(t.Context(), "SMF", url); !errors.Is(err, ErrNotAllowed) || strings.Contains(err.Error(), "secret") {
				t.Errorf("Check(%.60q) = %v", url, err)
			}
		}
		if n := stranger.conns.Load() + listed.conns.Load(); n != 0 || tokens.asked != 0 {
			t.Errorf("%d connections made and %d tokens fetched for refused URLs", n, tokens.asked)
		}

		t.wantStatus(c, post(listed.url), http.StatusNoContent)
		t.wantStatus(c, post(discovered.url), http.StatusNoContent)
		// Having been called once gives an origin no standing.
		t.wantNotSent(c, &Request{URL: discovered.url, NFType: "UDM"}, ErrNotAllowed)
		c.SetAllowList(allowList(t))
		t.wantNotSent(c, post(listed.url), ErrNotAllowed)
	})
}

func TestRedirects(t *testing.T) {
	onBothEngines(t, func(t rig) {
		final, stranger, loop := newMock(t, echo), newMock(t, noContent), newMock(t, redirectTo("/again"))
		good, bad := newMock(t, redirectTo(final.url+"/moved")), newMock(t, redirectTo(stranger.url))
		ca := tlstest.NewCA(t)
		config, err := ca.Source(t, "smf").Server(tls.NoClientCert)
		if err != nil {
			t.Fatal(err)
		}
		downgrade := newMockAt(t, "127.0.0.1:0", ServerOptions{TLS: config}, redirectTo(final.url))
		c := t.client(Options{Allow: allowList(t, final.url, loop.url, good.url, bad.url, downgrade.url), TLS: ca.Source(t, "amf").Client})

		if resp := t.wantStatus(c, post(good.url), http.StatusOK); string(resp.Body) != "{}" || resp.URL != final.url+"/moved" {
			t.Errorf("got %+v", resp)
		}
		t.wantNotSent(c, post(bad.url), ErrNotAllowed)
		t.wantNotSent(c, post(downgrade.url), ErrNotAllowed)
		t.wantNotSent(c, post(loop.url), ErrRedirects)
		if stranger.conns.Load() != 0 || final.requests.Load() != 1 || loop.requests.Load() != 1+MaxRedirects {
			t.Errorf("stranger %d, final %d, loop %d", stranger.conns.Load(), final.requests.Load(), loop.requests.Load())
		}
	})
}

func TestTokens(t *testing.T) {
	onBothEngines(t, func(t rig) {
		m := newMock(t, func(w http.ResponseWriter, r *http.Request) {
			if r.Header.Get("Authorization") != r.URL.Query().Get("want") {
				w.WriteHeader(http.StatusUnauthorized)
			}
		})
		tokens := new(countingTokens)
		c := t.client(Options{Tokens: tokens})
		t.wantStatus(c, post(m.url+"?want=Bearer+t0"), http.StatusOK)
		t.wantStatus(c, post(m.url+"?want=Bearer+t1"), http.StatusOK)
		t.wantStatus(c, post(m.url+"?want=Bearer+t3"), http.StatusUnauthorized) // renewed only once
		t.wantStatus(c, &Request{URL: m.url + "?want="}, http.StatusOK)         // no service, no token
		tokens.err = errors.New("the NRF is away")
		t.wantNotSent(c, post(m.url), tokens.err)
		if n := m.requests.Load(); n != 6 {
			t.Errorf("%d requests, want 6", n)
		}
	})
}

func TestSCP(t *testing.T) {
	onBothEngines(t, func(t rig) {
		smf, stranger := newMock(t, noContent), newMock(t, noContent)
		scp := newMock(t, func(w http.ResponseWriter, r *http.Request) {
			seen := []string{r.RequestURI}
			for _, name := range []string{"Target-apiRoot", "Callback", "Discovery-target-nf-type", "Discovery-requester-nf-type", "Discovery-service-names", "Discovery-dnn"} {
				seen = append(seen, r.Header.Values("3gpp-Sbi-"+name)...)
			}
			if r.Header.Get("3gpp-Sbi-Discovery-dnn") != "" {
				w.Header().Set("3gpp-Sbi-Producer-Id", "nfinst=1")
				w.Header().Set("3gpp-Sbi-Target-apiRoot", smf.url)
				w.Header().Set("Location", "sm-contexts/1")
			}
			Write(w, http.StatusOK, "", []byte(strings.Join(seen, " ")))
		})
		c := t.client(Options{SCP: scp.url + "/scp/", UserAgent: "AMF-1", Allow: allowList(t, smf.url)})
		check := func(req *Request, want string) Response {
			t.Helper()
			resp := t.wantStatus(c, req, http.StatusOK)
			if string(resp.Body) != want {
				t.Errorf("the SCP saw %q, want %q", resp.Body, want)
			}
			return resp
		}
		const path = "/nsmf-pdusession/v1/sm-contexts"
		check(post(smf.url+"/site"+path), "/scp"+path+" "+smf.url+"/site")
		check(&Request{URL: smf.url + "/n?a=1", Callback: "Namf_X"}, "/scp/n?a=1 "+smf.url+" Namf_X")

		delegated := post(path)
		delegated.Discovery = []Param{{"dnn", "ims"}}
		if resp := check(delegated, "/scp"+path+" SMF AMF nsmf-pdusession ims"); resp.ProducerID != "nfinst=1" || resp.Location != smf.url+path+"/1" {
			t.Errorf("got %+v", resp)
		}
		delegated.Discovery[0].Value = "ims\r\nx: y"
		t.wantNotSent(c, delegated, nil)
		t.wantNotSent(c, post(stranger.url), ErrNotAllowed)
		if smf.conns.Load() != 0 || scp.requests.Load() != 3 {
			t.Errorf("%d direct connections, %d requests at the SCP", smf.conns.Load(), scp.requests.Load())
		}
	})
}

func TestErrorsDoNotNameSubscribers(t *testing.T) {
	onBothEngines(t, func(t rig) {
		req := post(refusingURL(t) + "/imsi-001010000000001")
		req.NFID = "smf-a"
		_, err := t.client(Options{}).Do(t.Context(), req)
		if text := fmt.Sprint(err); strings.Contains(text, "imsi") || !strings.HasPrefix(text, `request to SMF "smf-a" at http://127.0.0.1:`) {
			t.Error(text)
		}
	})
}

func TestBadOptions(t *testing.T) {
	for _, o := range []Options{{Engine: "quic"}, {Timeout: -1}, {MaxInFlight: -1}, {SCP: "scp.test:7777"}} {
		if _, err := NewClient(o); err == nil {
			t.Errorf("%+v was accepted", o)
		}
	}
}
