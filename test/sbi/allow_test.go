package sbi

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

const accessToken = "token-from-the-nrf"

// useTokens adds an NRF that takes anything, finds nothing, and issues accessToken.
func (s *site) useTokens() {
	s.config.SBI.OAuth2 = config.OAuth2On
	s.config.NRF.URL = s.serve(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		sbi.WriteJSON(w, http.StatusOK, map[string]string{"access_token": accessToken, "subscriptionId": "1"})
	}))
}

// A stranger is a server that the router has not been told of.
type stranger struct {
	url           string
	calls, tokens atomic.Int32
}

// withStranger runs a test in which the stranger is on the allow-list, and one in which it is not.
func withStranger(t *testing.T, test func(s *site, x *stranger, allowed bool)) {
	for name, allowed := range map[string]bool{"allowed": true, "unknown": false} {
		t.Run(name, func(t *testing.T) {
			s, x := newSite(t, sim.Options{}), new(stranger)
			s.useTokens()
			x.url = s.serve(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				if x.calls.Add(1); r.Header.Get("Authorization") == "Bearer "+accessToken {
					x.tokens.Add(1)
				}
				w.Header().Set("Location", "/contexts/1")
				w.WriteHeader(http.StatusCreated)
			}))
			if allowed {
				s.config.SBI.Allow = []string{x.url}
			}
			test(s, x, allowed)
			if called := x.calls.Load() > 0; called != allowed {
				t.Errorf("the stranger was called %d times", x.calls.Load())
			}
			s.expectNotLogged(accessToken)
		})
	}
}

func smUplink(t nas.SMMessageType, request nas.RequestType) []byte {
	return new(payload.NewSM(5, t).Uplink(request, "internet")).Encode()
}

func TestSMFThatPointsElsewhere(t *testing.T) {
	for name, status := range map[string]int{"Location": http.StatusCreated, "redirect": http.StatusTemporaryRedirect} {
		t.Run(name, func(t *testing.T) {
			withStranger(t, func(s *site, x *stranger, allowed bool) {
				s.config.NFs[nf.SMF][0].URL = s.serve(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
					w.Header().Set("Location", x.url+"/contexts/1")
					w.WriteHeader(status)
				}))
				ue := s.start()
				err := ue.Send(s.ctx, nas.Access3GPP, smUplink(nas.SMEstablishmentRequest, nas.InitialRequest))
				if !allowed {
					if err == nil || !strings.Contains(s.log(), "not on the allow-list") {
						s.Errorf("got %v, want a reject, and its reason in the log", err)
					}
					return
				}
				s.Must(err)
				s.Must(ue.Send(s.ctx, nas.Access3GPP, smUplink(nas.SMModificationComplete, nas.NoRequestType)))
				if x.tokens.Load() != x.calls.Load() {
					s.Error("an allowed SMF should get the token")
				}
			})
		})
	}
}

func TestCallbackThatPointsElsewhere(t *testing.T) {
	withStranger(t, func(s *site, x *stranger, allowed bool) {
		ue := s.start()
		status, err := s.post(sbi.Options{}, subscriptionsPath, callingBack(x.url))
		if want := map[bool]int{true: http.StatusCreated, false: http.StatusForbidden}[allowed]; status != want {
			s.Errorf("got %d, %v, want %d", status, err, want)
		}
		if err := ue.SendPayload(s.ctx, nas.UEPolicy, []byte{1, 2}); (err == nil) != allowed {
			s.Errorf("the UE's payload got %v", err)
		}
		if x.tokens.Load() > 0 {
			s.Error("a callback got a token")
		}
	})
}
