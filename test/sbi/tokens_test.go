package sbi

import (
	"crypto/ed25519"
	"crypto/x509"
	"encoding/pem"
	"net/http"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

func newKey(seed byte) ed25519.PrivateKey {
	return ed25519.NewKeyFromSeed(append(make([]byte, ed25519.SeedSize-1), seed))
}

// verifyTokens configures the router to want tokens, and returns the NRF's key.
func (s *site) verifyTokens() ed25519.PrivateKey {
	nrfKey := newKey(1)
	public, err := x509.MarshalPKIXPublicKey(nrfKey.Public())
	s.Must(err)
	s.config.SBI.VerifyTokens.KeyFile = s.writeFile(pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: public}))
	return nrfKey
}

func TestNamfNeedsTheNRFsToken(t *testing.T) {
	s := newSite(t, sim.Options{})
	nrfKey := s.verifyTokens()
	s.start()

	for name, c := range map[string]struct {
		key             ed25519.PrivateKey
		audience, scope string
		life            time.Duration
		want            int
	}{
		"for any AMF":    {nrfKey, "AMF", "namf-comm", time.Hour, http.StatusCreated},
		"for this one":   {nrfKey, s.config.AMF.InstanceID, "namf-evts namf-comm", time.Hour, http.StatusCreated},
		"for an SMF":     {nrfKey, "SMF", "namf-comm", time.Hour, http.StatusUnauthorized},
		"another scope":  {nrfKey, "AMF", "namf-evts", time.Hour, http.StatusForbidden},
		"expired":        {nrfKey, "AMF", "namf-comm", -time.Hour, http.StatusUnauthorized},
		"another signer": {newKey(2), "AMF", "namf-comm", time.Hour, http.StatusUnauthorized},
	} {
		claims := jwt.MapClaims{"aud": c.audience, "scope": c.scope, "exp": time.Now().Add(c.life).Unix()}
		token, err := jwt.NewWithClaims(jwt.SigningMethodEdDSA, claims).SignedString(c.key)
		s.Must(err)
		status, err := s.post(sbi.Options{}, subscriptionsPath, callingBack(s.pcf.URL()), sbi.Param{Name: "authorization", Value: "Bearer " + token})
		if status != c.want {
			t.Errorf("%s: got %d, %v, want %d", name, status, err, c.want)
		}
		s.expectNotLogged(token)
	}
	for path, want := range map[string]int{
		subscriptionsPath: http.StatusUnauthorized,
		"/namf-comm/v1/ue-contexts/" + supi + "/n1-n2-messages":            http.StatusUnauthorized,
		"/namf-callback/v1/ue-contexts/" + supi + "/sm-context-status/5/1": http.StatusNoContent, // free5GC sends no token there
	} {
		if status, err := s.post(sbi.Options{}, path, `{"statusInfo":{"resourceStatus":"RELEASED"}}`); status != want {
			t.Errorf("%s without a token: got %d, %v, want %d", path, status, err, want)
		}
	}
}
