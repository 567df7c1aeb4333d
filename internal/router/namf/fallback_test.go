package namf_test

import (
	"crypto/tls"
	"crypto/x509"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/namf"
	"github.com/amf-router/amf-router/internal/router/relay"
)

// startAMF starts an HTTP/2 server, and returns a fallback that leads to it.
func startAMF(t *testing.T, secure bool, timeout time.Duration, serve http.HandlerFunc) *namf.Fallback {
	amf, roots := httptest.NewUnstartedServer(serve), x509.NewCertPool()
	if amf.EnableHTTP2 = true; secure {
		amf.StartTLS()
		roots.AddCert(amf.Certificate())
	} else {
		amf.Config.Protocols = new(http.Protocols)
		amf.Config.Protocols.SetUnencryptedHTTP2(true)
		amf.Start()
	}
	t.Cleanup(amf.Close)
	fallback, err := namf.NewFallback(amf.URL+"/other", func() *tls.Config { return &tls.Config{RootCAs: roots} }, timeout)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(fallback.Close)
	return fallback
}

func (s *server) unchecked(method, url, text string) answer {
	w := httptest.NewRecorder()
	s.handler.ServeHTTP(w, newRequest(method, url, "application/json", []byte(text)))
	return answer{s.t, w}
}

func TestFallback(t *testing.T) {
	for _, secure := range []bool{false, true} {
		s := newServer(t, namf.Options{Fallback: startAMF(t, secure, testenv.Timeout, func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Asked", r.Proto+" "+r.Method+" "+r.RequestURI)
			w.WriteHeader(http.StatusAccepted)
			_, _ = io.Copy(w, r.Body)
		})})
		s.err = relay.ErrUnknownSubscription
		for _, c := range []struct{ method, url, text string }{
			{"PUT", string(root) + "/namf-comm/v1/ue-contexts/a%2Fb?x=1", `not even JSON`},
			{"POST", root.Transfer(ue), n1Transfer("5GMM", "")},
			{"POST", root.Transfer(ue), `{"n2InfoContainer":{"n2InformationClass":"V2X"}}`},
			{"POST", root.Subscriptions(ue), `{"n1MessageClass":"5GMM"}`},
			{"DELETE", root.Subscription(ue, "theirs"), ``},
		} {
			got := s.unchecked(c.method, c.url, c.text).is(202)
			equal(t, got.Header().Get("Asked"), "HTTP/2.0 "+c.method+" /other"+strings.TrimPrefix(c.url, string(root)))
			equal(t, got.Body.String(), c.text)
		}
		s.heard(ue, "theirs")

		s.post("/elsewhere", `{}`).is(404)
		s.post("/namf-comm/v1/%2E%2E/%2E%2E/elsewhere", `{}`).is(404)
		s.post(root.Transfer(ue), n1Transfer("SM", "")).is(400)
	}
}

func TestFallbackFailures(t *testing.T) {
	const path = "/namf-comm/v1/subscriptions"
	hangs := startAMF(t, false, time.Millisecond, func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
	newServer(t, namf.Options{Fallback: hangs}).post(path, `{}`).is(504)

	dies := startAMF(t, false, testenv.Timeout, func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) })
	newServer(t, namf.Options{Fallback: dies}).post(path, `{}`).is(502)

	second := http.StripPrefix("/other", newServer(t, namf.Options{Fallback: dies}).handler)
	newServer(t, namf.Options{Fallback: startAMF(t, false, testenv.Timeout, second.ServeHTTP)}).post(path, `{}`).is(508)

	if _, err := namf.NewFallback("amf:80", nil, 0); err == nil {
		t.Error("a URL without a scheme was taken")
	}
}
