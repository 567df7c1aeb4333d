package sbi

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/pem"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

// A tokenRig is an NRF's key and a handler that asks for its tokens, on a clock
// that the test moves.
type tokenRig struct {
	*testing.T
	key     *rsa.PrivateKey
	keyFile string
	now     time.Time
	handler http.Handler
}

func newTokenRig(t *testing.T) *tokenRig {
	r := &tokenRig{T: t, keyFile: filepath.Join(t.TempDir(), "nrf.pem"), now: time.Now()}
	r.rotate()
	v, err := NewTokenVerifier(r.keyFile, "AMF", "our-id")
	if err != nil {
		t.Fatal(err)
	}
	v.now = func() time.Time { return r.now }
	r.handler = v.Require("namf-comm", http.HandlerFunc(noContent))
	return r
}

func (r *tokenRig) rotate() {
	var err error
	if r.key, err = rsa.GenerateKey(rand.Reader, 1024); err != nil {
		r.Fatal(err)
	}
	r.writeKey(r.publicPEM())
}

func (r *tokenRig) publicPEM() []byte {
	return pem.EncodeToMemory(&pem.Block{Type: "RSA PUBLIC KEY", Bytes: x509.MarshalPKCS1PublicKey(&r.key.PublicKey)})
}

func (r *tokenRig) writeKey(text []byte) {
	if err := os.WriteFile(r.keyFile, text, 0o600); err != nil {
		r.Fatal(err)
	}
	r.now = r.now.Add(keyCheckInterval)
}

func (r *tokenRig) sign(method jwt.SigningMethod, key any, changes jwt.MapClaims) string {
	claims := jwt.MapClaims{"scope": "namf-evts namf-comm", "exp": r.now.Add(time.Hour).Unix()}
	maps.Copy(claims, changes)
	token, err := jwt.NewWithClaims(method, claims).SignedString(key)
	if err != nil {
		r.Fatal(err)
	}
	return "Bearer " + token
}

func (r *tokenRig) token(changes jwt.MapClaims) string {
	return r.sign(jwt.SigningMethodRS512, r.key, changes)
}

func (r *tokenRig) want(what, authorization string, status int) {
	r.Helper()
	w, req := httptest.NewRecorder(), httptest.NewRequest(http.MethodPost, "/", nil)
	req.Header.Set("Authorization", authorization)
	r.handler.ServeHTTP(w, req)
	if challenged := strings.HasPrefix(w.Header().Get("WWW-Authenticate"), "Bearer"); w.Code != status || challenged != (status >= 400) {
		r.Errorf("%s: got %d %v %s, want %d", what, w.Code, w.Header(), w.Body, status)
	}
}

func TestTokenVerifier(t *testing.T) {
	r := newTokenRig(t)
	r.want("no audience", r.token(nil), 204)
	r.want("an empty audience", r.token(jwt.MapClaims{"aud": ""}), 204)
	r.want("our type", r.token(jwt.MapClaims{"aud": "AMF"}), 204)
	r.want("our instance", r.token(jwt.MapClaims{"aud": []string{"other", "OUR-ID"}}), 204)
	r.want("another audience", r.token(jwt.MapClaims{"aud": "SMF"}), 401)
	r.want("another scope", r.token(jwt.MapClaims{"scope": "namf-comm2"}), 403)
	r.want("expired", r.token(jwt.MapClaims{"exp": r.now.Add(-time.Minute).Unix()}), 401)
	r.want("no expiry", r.token(jwt.MapClaims{"exp": nil}), 401)
	r.want("no token", "", 401)
	r.want("no JWT", "Bearer abc", 401)
	r.want("unsigned", r.sign(jwt.SigningMethodNone, jwt.UnsafeAllowNoneSignatureType, nil), 401)
	r.want("the public key as a secret", r.sign(jwt.SigningMethodHS256, r.publicPEM(), nil), 401)

	token := r.token(nil)
	r.want("known", token, 204)
	r.now = r.now.Add(2 * time.Hour)
	r.want("known, but expired", token, 401)
}

func TestTokenVerifierFollowsItsKeyFile(t *testing.T) {
	r := newTokenRig(t)
	old := r.token(nil)
	r.writeKey([]byte("half written"))
	r.want("after a bad file", old, 204)
	if _, err := NewTokenVerifier(r.keyFile); err == nil || !strings.Contains(err.Error(), r.keyFile) {
		t.Errorf("starting with a bad file: %v", err)
	}
	r.rotate()
	r.want("of the old key", old, 401)
	r.want("of the new key", r.token(nil), 204)
}
