package restarts

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
)

const (
	// maxConnections bounds the connections that one request has verified.
	maxConnections = 4
	// maxProbes bounds the probes of a context that fail at once. A connection to an SMF that was
	// killed may end with one under way, and Open5GS's SCP answers 500 once for each that it had.
	maxProbes = 3
)

// ErrUnproven comes with [nf.ErrRestarted] if the incarnation has ended without
// a sign of a restart, so that the SMF may have the context still.
var ErrUnproven = errors.New("or the router no longer knows whether it has")

var errGone = &nf.Refusal{Status: http.StatusNotFound, Detail: "a probe has shown that the context is gone"}

// Use makes a call on an SM context. It fails with [nf.ErrRestarted], and makes
// none, if the context belongs to an earlier incarnation. One that names no
// incarnation, as an older release has stored it, is taken for the present one's.
func (t *Tracker) Use(ctx context.Context, sm nf.SMContext, ue nf.UEID, call func(nf.SMContext) error) error {
	if t.isSuspect(sm) {
		switch exists, err := t.probe(ctx, sm, ue); {
		case err == nil && !exists:
			return errGone
		case errors.Is(err, nf.ErrRestarted):
			return err
		case err != nil && !errors.Is(err, nf.ErrRefused):
			return fmt.Errorf("%w: it may have restarted, and a probe has failed: %s", nf.ErrNotSent, err.Error())
		}
	}
	return t.useVerified(ctx, sm, call)
}

// isSuspect reports whether a walk may yet find that a counted reference means another context.
func (t *Tracker) isSuspect(sm nf.SMContext) bool {
	smfs := t.known.Load()
	if len(smfs.Walks) == 0 || t.Prober == nil || sm.Reference.EndsInUUID() {
		return false
	}
	walk := smfs.Walk(OriginOf(sm.Reference))
	return walk != nil && (walk.Kind == uectx.OnSuspicion || sm.Incarnation == 0)
}

func (t *Tracker) useVerified(ctx context.Context, sm nf.SMContext, call func(nf.SMContext) error) (err error) {
	own := sm.Incarnation
	if !t.Direct {
		sm.Incarnation = 0
	} else if own == 0 && !sm.Reference.EndsInUUID() {
		sm.Incarnation = incarnationOf(t.known.Load().State(OriginOf(sm.Reference)))
	}
	for range maxConnections {
		err = call(sm)
		conn := unverified(err)
		if conn == nil {
			break
		}
		if err := ended(own, t.known.Load().State(conn.Origin())); err != nil {
			return err
		}
		if err := t.await(ctx, conn); err != nil {
			return err
		}
		if _, last := conn.Verified(); own == 0 || own > nf.Incarnation(last) {
			sm.Incarnation = nf.Incarnation(last)
		}
	}
	return err
}

// ended returns the error for a context whose incarnation is over, or nil.
func ended(incarnation nf.Incarnation, s *uectx.SMFState) error {
	switch {
	case incarnation == 0 || s == nil || incarnation >= s.Incarnation:
		return nil
	case incarnation < s.Restarted:
		return nf.ErrRestarted
	}
	return fmt.Errorf("%w, %w", nf.ErrRestarted, ErrUnproven)
}

// Create makes a create, for the incarnation that it gives to call. If the answer
// has a counted reference, store and claim that, and then call [Tracker.Confirm].
func (t *Tracker) Create(ctx context.Context, smf *nf.Instance, call func(nf.Incarnation) (nf.SMAnswer, error)) (answer nf.SMAnswer, err error) {
	t.mu.RLock()
	usesUUIDs := t.usesUUIDs[smf.URL]
	t.mu.RUnlock()
	if usesUUIDs || !t.Direct {
		answer, err = call(0)
	} else {
		answer, err = t.createVerified(ctx, OriginOf(smf.URL), call)
	}
	if err == nil && answer.Producer == "" && answer.Reference.EndsInUUID() != usesUUIDs {
		t.mu.Lock()
		defer t.mu.Unlock()
		if len(t.usesUUIDs) >= maxStates {
			clear(t.usesUUIDs)
		}
		t.usesUUIDs[smf.URL] = !usesUUIDs
	}
	return answer, err
}

func (t *Tracker) createVerified(ctx context.Context, origin string, call func(nf.Incarnation) (nf.SMAnswer, error)) (answer nf.SMAnswer, err error) {
	for attempt := range maxConnections {
		s := holder(t.known.Load(), origin)
		if attempt == maxConnections-1 && (s == nil || !s.Counts) {
			return call(0) // free5GC ends a connection that is idle for a millisecond
		}
		answer, err = call(incarnationOf(s))
		conn := unverified(err)
		if conn == nil {
			if err == nil && s != nil && answer.Producer == "" && !answer.Reference.EndsInUUID() && OriginOf(answer.Reference) == s.Origin {
				answer.Incarnation = s.Incarnation
			}
			break
		}
		if err := t.await(ctx, conn); err != nil && (conn.Usable() || errors.Is(err, errInDoubt)) {
			return answer, err
		}
	}
	return answer, err
}

// Confirm follows the claim of a counted reference, which came from the SMF at
// smfURL. It returns the context's incarnation. If that is another than sm's, it has
// begun meanwhile without a restart: store it, and confirm again. After a restart
// the error is [nf.ErrRestarted].
func (t *Tracker) Confirm(ctx context.Context, sm nf.SMContext, smfURL string) (nf.Incarnation, error) {
	if !t.Direct {
		return sm.Incarnation, nil
	}
	origin, via := OriginOf(sm.Reference), OriginOf(smfURL)
	s, err := t.changeState(ctx, origin, func(smfs *uectx.SMFs, s *uectx.SMFState) bool {
		was := *s
		if ended(sm.Incarnation, s) == nil {
			s.Counts, s.Unused, s.Doubt = true, false, 0
		}
		if via != "" && via != origin {
			if h := holder(smfs, via); h == nil || h.Via != via {
				s.Via = via
			}
		}
		return *s != was
	})
	if err != nil {
		return 0, err
	}
	over := ended(sm.Incarnation, &s)
	if over == nil {
		return sm.Incarnation, nil
	}
	if t.Prober.PingSMF(ctx, nil, origin, sm.Incarnation) != nil {
		return 0, over
	}
	return s.Incarnation, nil
}

// Exists probes an SM context. One of an earlier incarnation needs no probe.
func (t *Tracker) Exists(ctx context.Context, sm nf.SMContext, ue nf.UEID) (exists bool, err error) {
	if t.Prober == nil {
		return true, nil
	}
	if exists, err = t.probe(ctx, sm, ue); errors.Is(err, nf.ErrRestarted) {
		return false, nil
	}
	return exists, err
}

func (t *Tracker) probe(ctx context.Context, sm nf.SMContext, ue nf.UEID) (exists bool, err error) {
	start := time.Now()
	for range maxProbes {
		err = t.useVerified(ctx, sm, func(sm nf.SMContext) (err error) {
			exists, err = t.Prober.ProbeSMContext(ctx, nil, sm, ue)
			return err
		})
		if err == nil || errors.Is(err, nf.ErrRestarted) || errors.Is(err, nf.ErrNotSent) || time.Since(start) > maxWait {
			break
		}
	}
	return exists, err
}

func incarnationOf(s *uectx.SMFState) nf.Incarnation {
	if s == nil {
		return firstIncarnation
	}
	return s.Incarnation
}

// unverified returns the connection for want of whose verification a call failed, or nil.
func unverified(err error) *sbi.Conn {
	if e, ok := errors.AsType[*sbi.UnverifiedError](err); ok {
		return e.Conn
	}
	return nil
}
