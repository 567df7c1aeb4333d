package sbi

import (
	"bytes"
	"crypto"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/amf-router/amf-router/internal/platform/reload"
)

const (
	// tokenLeeway allows for the NRF's clock differing from ours.
	tokenLeeway = 30 * time.Second
	// maxKnownTokens bounds the tokens whose signature need not be checked again.
	maxKnownTokens = 1024
	// keyCheckInterval is how often the key file is compared with the keys in use.
	keyCheckInterval = time.Second
)

// tokenMethods are asymmetric, so that the public key can never sign.
var tokenMethods = []string{"RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512", "EdDSA"}

// A TokenVerifier admits requests that carry an access token of the NRF
// (TS 33.501 13.4.1). It is safe for concurrent use.
type TokenVerifier struct {
	keyFile   *reload.Value[*keySet]
	audiences []string
	now       func() time.Time

	mu      sync.Mutex
	checked time.Time // when keyFile was last read
	keys    *keySet
}

// A keySet is the NRF's keys, and the tokens found to be signed by them.
type keySet struct {
	jwt.VerificationKeySet
	known map[string]*tokenClaims // under TokenVerifier.mu
}

type tokenClaims struct {
	jwt.RegisteredClaims
	Scope string `json:"scope"`
}

// NewTokenVerifier reads the NRF's public keys or certificates from a PEM file,
// and follows changes of it; a bad file leaves the old keys in use. A token
// that names an audience must name one of audiences: our NF type and instance ID.
func NewTokenVerifier(keyFile string, audiences ...string) (*TokenVerifier, error) {
	file, err := reload.Load([]string{keyFile}, func(contents [][]byte) (*keySet, error) { return parseKeys(keyFile, contents[0]) }, nil)
	if err != nil {
		return nil, fmt.Errorf("key for access tokens: %w", err)
	}
	return &TokenVerifier{keyFile: file, audiences: audiences, now: time.Now}, nil
}

// Require passes on the requests whose token is valid and has scope, the name
// of a service. Others get 401, or 403 for the scope. Keep callbacks outside
// it: free5GC sends no token with a status notification.
func (v *TokenVerifier) Require(scope string, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		kind, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
		if !strings.EqualFold(kind, "Bearer") {
			challenge(w, http.StatusUnauthorized, "Bearer", "an access token is required")
			return
		}
		claims, err := v.verify(strings.TrimSpace(token))
		switch {
		case err != nil:
			challenge(w, http.StatusUnauthorized, `Bearer error="invalid_token"`, "access token: "+err.Error())
		case !slices.Contains(strings.Fields(claims.Scope), scope):
			challenge(w, http.StatusForbidden, `Bearer error="insufficient_scope"`, "the access token lacks the scope "+scope)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

func challenge(w http.ResponseWriter, status int, header, detail string) {
	w.Header().Set("WWW-Authenticate", header)
	WriteProblem(w, NewProblem(status, "", detail))
}

func (v *TokenVerifier) verify(token string) (*tokenClaims, error) {
	now := v.now()
	keys, claims := v.recall(token, now)
	if claims != nil && now.Before(claims.ExpiresAt.Add(tokenLeeway)) {
		return claims, nil
	}
	claims = new(tokenClaims)
	_, err := jwt.ParseWithClaims(token, claims, func(*jwt.Token) (any, error) { return keys.VerificationKeySet, nil },
		jwt.WithValidMethods(tokenMethods), jwt.WithExpirationRequired(), jwt.WithLeeway(tokenLeeway), jwt.WithTimeFunc(v.now))
	if err != nil {
		return nil, err
	}
	if !v.addressed(claims.Audience) {
		return nil, errors.New("its audience is another NF")
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	if len(keys.known) >= maxKnownTokens {
		clear(keys.known)
	}
	keys.known[token] = claims
	return claims, nil
}

// addressed takes an empty audience for none, as free5GC means it.
func (v *TokenVerifier) addressed(audience []string) bool {
	return strings.Join(audience, "") == "" || slices.ContainsFunc(audience, func(named string) bool {
		return slices.ContainsFunc(v.audiences, func(ours string) bool { return strings.EqualFold(named, ours) })
	})
}

// recall returns the present keys, and the token's claims if they are known.
func (v *TokenVerifier) recall(token string, now time.Time) (*keySet, *tokenClaims) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if now.Sub(v.checked) >= keyCheckInterval {
		v.checked, v.keys = now, v.keyFile.Current()
	}
	return v.keys, v.keys.known[token]
}

func parseKeys(file string, text []byte) (*keySet, error) {
	keys := &keySet{known: map[string]*tokenClaims{}}
	for block, rest := pem.Decode(bytes.TrimPrefix(text, []byte("\uFEFF"))); block != nil; block, rest = pem.Decode(rest) {
		key, err := publicKey(block)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", file, err)
		}
		keys.Keys = append(keys.Keys, key)
	}
	if len(keys.Keys) == 0 {
		return nil, fmt.Errorf("%s holds no PEM public key or certificate", file)
	}
	return keys, nil
}

func publicKey(block *pem.Block) (crypto.PublicKey, error) {
	switch block.Type {
	case "PUBLIC KEY":
		return x509.ParsePKIXPublicKey(block.Bytes)
	case "RSA PUBLIC KEY":
		return x509.ParsePKCS1PublicKey(block.Bytes)
	case "CERTIFICATE":
		cert, err := x509.ParseCertificate(block.Bytes)
		if err != nil {
			return nil, err
		}
		return cert.PublicKey, nil
	}
	return nil, fmt.Errorf("found a %q where a public key or a certificate is wanted", block.Type)
}
