package restarts

import (
	"context"
	"errors"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
	"github.com/amf-router/amf-router/internal/sbi"
)

const (
	// searchConcurrency is how many contexts are looked at side by side, once the first has not answered.
	searchConcurrency = 32
	// enoughGone is how many sessions must be gone, and none alive, for a search to count
	// as complete when it runs out of time, or the NRF has announced a restart.
	enoughGone = 64
	// maxUnclear ends a search whose probes show nothing.
	maxUnclear = 2 * searchConcurrency
)

// findings is what a search has found.
type findings struct {
	alive bool
	// gone counts the established sessions that the SMF does not know.
	gone int
	// unsettled is set if it does not know another: one that may just have been rejected.
	unsettled bool
	// unclear is why some context may be alive all the same.
	unclear      error
	unclearCount int
}

// A search looks on one connection for a live SM context of an incarnation. It
// finds them by their claims, so also those that only wait for their release.
type search struct {
	*Tracker
	conn        *sbi.Conn
	incarnation nf.Incarnation
	deadline    time.Time

	foundMu sync.Mutex
	found   findings
}

// run returns the state from before the last claim was read. The usual case, an
// SMF that has not restarted, takes one probe and writes nothing.
func (s *search) run(ctx context.Context) (state uectx.SMFState, err error) {
	if err := s.probeOne(ctx); err != nil || s.result().alive {
		return uectx.SMFState{Origin: s.conn.Origin(), Incarnation: s.incarnation}, err
	}
	s.found = findings{}
	if state, err = s.markDoubt(ctx, s.conn.Origin()); err != nil {
		return state, err
	}
	for cursor := 0; state.Incarnation == s.incarnation; {
		owners, next, err := s.Store.Owners(ctx, cursor)
		if err == nil {
			err = s.probeAll(ctx, owners)
		}
		if cursor = next; err != nil || cursor == 0 || s.isOver() {
			return state, err
		}
	}
	return state, nil
}

// probeOne probes the first established session that it comes upon. Open5GS does not
// answer for a context that it is setting up or tearing down.
func (s *search) probeOne(ctx context.Context) error {
	for cursor, looked := 0, 0; ; {
		owners, next, err := s.Store.Owners(ctx, cursor)
		if err != nil {
			return err
		}
		for _, key := range owners {
			w, err := s.witness(ctx, key)
			if w.established {
				return s.probe(ctx, w)
			}
			if looked++; err != nil || looked == searchConcurrency {
				return err
			}
		}
		if cursor = next; cursor == 0 {
			return nil
		}
	}
}

func (s *search) probeAll(ctx context.Context, owners []nf.SessionKey) error {
	probes, failed := errgroup.WithContext(ctx)
	probes.SetLimit(searchConcurrency)
	for _, key := range owners {
		if failed.Err() != nil || s.isOver() {
			break
		}
		probes.Go(func() error {
			w, err := s.witness(ctx, key)
			if w.Reference == "" {
				return err
			}
			return s.probe(ctx, w)
		})
	}
	return probes.Wait()
}

// A witness is an SM context that shows, if it exists, that its SMF has not restarted.
type witness struct {
	nf.SMContext
	key         nf.SessionKey
	ue          *uectx.UE
	established bool
}

// witness returns the context of a claim's owner, or the zero value if that is
// of another SMF or incarnation.
func (s *search) witness(ctx context.Context, key nf.SessionKey) (w witness, err error) {
	ue, err := s.Store.Load(ctx, key.UE)
	if errors.Is(err, recordstore.ErrNotFound) || errors.Is(err, recordstore.ErrMalformed) {
		return w, nil
	} else if err != nil {
		return w, err
	}
	session := ue.SessionOf(key)
	w = witness{SMContext: ue.SMContextOf(key), key: key, ue: ue, established: lifecycle.IsEstablished(session)}
	if OriginOf(w.Reference) != s.conn.Origin() || w.Incarnation != 0 && w.Incarnation < s.incarnation {
		return witness{}, nil
	}
	return w, nil
}

// probe returns the store's errors, and notes those of the SMF.
func (s *search) probe(ctx context.Context, w witness) error {
	exists, err := s.Prober.ProbeSMContext(ctx, s.conn, nf.SMContext{SMF: w.SMF, Reference: w.Reference}, w.key.UE)
	s.foundMu.Lock()
	switch {
	case err != nil:
		s.found.unclear = err
		s.found.unclearCount++
	case exists:
		s.found.alive = true
	case w.established:
		s.found.gone++
	case w.ue.SessionOf(w.key) != nil:
		s.found.unsettled = true
	}
	s.foundMu.Unlock()
	if err == nil && !exists && w.Incarnation == 0 {
		return s.stamp(ctx, w)
	}
	return nil
}

// stamp gives a session of an older release its incarnation, so that it ends with the others.
func (s *search) stamp(ctx context.Context, w witness) error {
	stamped := w.ue.Clone()
	session := stamped.SessionOf(w.key)
	if session == nil {
		return nil
	}
	session.Incarnation = s.incarnation
	err := redisconn.EvenIfFull(ctx, func(ctx context.Context) error { return s.Store.Commit(ctx, w.ue, stamped) })
	if !errors.Is(err, recordstore.ErrConflict) {
		return err
	}
	again, err := s.witness(ctx, w.key)
	if err != nil || again.Reference != w.Reference || again.Incarnation != 0 {
		return err
	}
	return s.stamp(ctx, again)
}

// isOver reports whether the search is to stop short, and notes why.
func (s *search) isOver() bool {
	s.foundMu.Lock()
	defer s.foundMu.Unlock()
	switch state := s.known.Load().State(s.conn.Origin()); {
	case s.found.alive || s.found.unclearCount >= maxUnclear:
	case incarnationOf(state) > s.incarnation || !s.conn.Usable():
		s.found.unclear = errConnEnded
	case s.found.gone >= enoughGone && (time.Now().After(s.deadline) || state != nil && s.Now().Sub(state.Announced) < s.DoubtLimit):
		s.found.unclear = nil
	default:
		return false
	}
	return true
}

func (s *search) result() findings {
	s.foundMu.Lock()
	defer s.foundMu.Unlock()
	return s.found
}
