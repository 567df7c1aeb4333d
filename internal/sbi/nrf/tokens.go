package nrf

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"go.uber.org/zap"

	"github.com/amf-router/amf-router/internal/platform/flight"
	"github.com/amf-router/amf-router/internal/sbi"
)

// OAuth2Mode says when calls carry access tokens.
type OAuth2Mode string

// The modes.
const (
	// OAuth2Auto sends tokens everywhere if the NRF says so at registration, and
	// else to the services whose profiles ask for them or that answer 401.
	OAuth2Auto OAuth2Mode = "auto"
	OAuth2On   OAuth2Mode = "on"
	OAuth2Off  OAuth2Mode = "off"
)

const (
	defaultTokenLife = 5 * time.Minute
	maxTokenLife     = 24 * time.Hour
	maxTokenLength   = 8 << 10
	// tokenInterval is how long a failure to get a token is remembered, and the
	// least time between two tokens that 401s have thrown away.
	tokenInterval = time.Second
)

// A scope is what a token is good for.
type scope struct{ nfType, service string }

// tokens is the [sbi.TokenSource] of the client credentials grant.
type tokens struct {
	life    context.Context
	nrf     *endpoint
	options *Options

	requiredByNRF atomic.Bool // for all services
	byScope       sync.Map    // of *cachedToken by scope; the scopes are the router's own
}

// A cachedToken holds the token of one scope.
type cachedToken struct {
	scope
	required atomic.Bool // a profile asks for tokens
	refused  atomic.Bool // an NF has answered 401
	current  atomic.Pointer[token]

	mu        sync.Mutex
	fetching  flight.Single[*token]
	err       error
	failed    time.Time
	discarded time.Time
}

type token struct {
	text           string
	renew, expires time.Time
}

func newTokens(life context.Context, nrf *endpoint, o *Options) *tokens {
	return &tokens{life: life, nrf: nrf, options: o}
}

// everywhere reports whether all calls need a token.
func (t *tokens) everywhere() bool {
	return t.options.OAuth2 == OAuth2On || t.options.OAuth2 == OAuth2Auto && t.requiredByNRF.Load()
}

// registered forgets failures, since the NRF may have refused only because the AMF was unregistered.
func (t *tokens) registered(requiredByNRF bool) {
	t.requiredByNRF.Store(requiredByNRF)
	t.byScope.Range(func(of, _ any) bool {
		s := t.cachedToken(of.(scope)) //nolint:forcetypeassert // only cachedToken stores
		s.mu.Lock()
		defer s.mu.Unlock()
		s.failed = time.Time{}
		return true
	})
}

func (t *tokens) require(of scope) { t.cachedToken(of).required.Store(true) }

func (t *tokens) cachedToken(of scope) *cachedToken {
	s, ok := t.byScope.Load(of)
	if !ok {
		s, _ = t.byScope.LoadOrStore(of, &cachedToken{scope: of})
	}
	return s.(*cachedToken) //nolint:forcetypeassert // nothing else is stored
}

// Token implements [sbi.TokenSource].
func (t *tokens) Token(ctx context.Context, nfType, service string) (string, error) {
	if t.options.OAuth2 == OAuth2Off {
		return "", nil
	}
	s := t.cachedToken(scope{nfType, service})
	if t.everywhere() || s.required.Load() {
		return t.get(ctx, s)
	}
	if s.refused.Load() {
		// One 401 must not stop all calls in a core that issues no tokens.
		if text, err := t.get(ctx, s); err == nil {
			return text, nil
		}
	}
	return "", nil
}

// get waits for the NRF only if there is no valid token.
func (t *tokens) get(ctx context.Context, s *cachedToken) (string, error) {
	now := time.Now()
	if held := s.current.Load(); held != nil && now.Before(held.expires) {
		if now.After(held.renew) {
			t.fetch(s, held)
		}
		return held.text, nil
	}
	select {
	case <-t.fetch(s, nil):
	case <-ctx.Done():
		return "", ctx.Err()
	}
	if held := s.current.Load(); held != nil && now.Before(held.expires) {
		return held.text, nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return "", cmp.Or(s.err, errTokenRefused)
}

var errTokenRefused = errors.New("the NF has refused a new token")

// fetch returns a channel that is closed once an attempt to replace a token, or
// to get one, has ended.
func (t *tokens) fetch(s *cachedToken, replacing *token) <-chan struct{} {
	s.mu.Lock()
	defer s.mu.Unlock()
	held := s.current.Load()
	if s.fetching.Running() == nil && (time.Since(s.failed) < tokenInterval || held != nil && held != replacing && time.Now().Before(held.expires)) {
		return closedChannel
	}
	return s.fetching.Do(&s.mu, func() (*token, error) { return t.request(s.scope) }, func(fresh *token, err error) {
		if err == nil {
			s.current.Store(fresh)
		} else {
			s.failed = time.Now()
		}
		if err != nil && s.err == nil && t.life.Err() == nil {
			t.options.Logger.Warn("no access token from the NRF", zap.String("nf", s.nfType), zap.String("service", s.service), zap.Error(err))
		}
		s.err = err
	}).Done
}

func (t *tokens) request(of scope) (*token, error) {
	form := url.Values{
		"grant_type": {"client_credentials"}, "nfInstanceId": {t.options.AMF.InstanceID}, "nfType": {ownType},
		"targetNfType": {of.nfType}, "scope": {of.service},
	}
	var answer accessTokenRsp
	asked := time.Now()
	request := sbi.Request{Method: http.MethodPost, URL: tokenPath, ContentType: sbi.MediaForm, Body: []byte(form.Encode())}
	response, err := t.nrf.do(t.life, request, &answer)
	switch text := answer.AccessToken; {
	case err != nil && bytes.Contains(response.Body, []byte("invalid_client")):
		return nil, fmt.Errorf("%w; it does so until both the router and an NF of type %s are registered", err, of.nfType)
	case err != nil:
		return nil, err
	case text == "" || len(text) > maxTokenLength || strings.ContainsFunc(text, func(r rune) bool { return r <= ' ' || r > '~' }):
		return nil, errors.New("the NRF's answer has no usable access_token")
	}
	life := defaultTokenLife
	if answer.ExpiresIn > 0 {
		life = seconds(answer.ExpiresIn, time.Second, maxTokenLife)
	}
	return &token{text: answer.AccessToken, renew: asked.Add(renewalTime(life)), expires: asked.Add(life)}, nil
}

// Invalidate implements [sbi.TokenSource].
func (t *tokens) Invalidate(nfType, service, text string) {
	s := t.cachedToken(scope{nfType, service})
	s.refused.Store(true)
	s.mu.Lock()
	defer s.mu.Unlock()
	if held := s.current.Load(); held != nil && held.text == text && time.Since(s.discarded) >= tokenInterval {
		s.current.Store(nil)
		s.discarded = time.Now()
	}
}
