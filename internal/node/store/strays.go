package store

import (
	"context"
	"errors"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
)

// A 5G-TMSI is entered in the index before its record is written, and taken out after.
// A failure or a kill in between leaves a stray, which misleads nobody, but takes room.

const (
	// StrayAge is how long a suspect is left alone, since its record may yet be written.
	StrayAge = 20 * time.Second
	// maxSuspects bounds those that a node remembers. A later search finds the others.
	maxSuspects = 1 << 16
	// searchRate is how many entries a search looks at each second.
	searchRate = 2000
)

type suspects struct {
	mu    sync.Mutex
	since map[nas.TMSI]time.Time
}

func (s *suspects) add(tmsis ...nas.TMSI) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.since == nil {
		s.since = map[nas.TMSI]time.Time{}
	}
	for _, tmsi := range tmsis {
		if tmsi != 0 && len(s.since) < maxSuspects {
			s.since[tmsi] = time.Now()
		}
	}
}

func (s *suspects) takeOld(now time.Time) (old []nas.TMSI) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for tmsi, since := range s.since {
		if now.Sub(since) >= StrayAge {
			old = append(old, tmsi)
			delete(s.since, tmsi)
		}
	}
	return old
}

// FindStrays searches the whole index, slowly, for what a node that has ended may have left.
func (s *Store) FindStrays(ctx context.Context) error {
	pace := rate.NewLimiter(searchRate, searchRate/10)
	for cursor := 0; ; {
		tmsis, next, err := s.tmsis.Names(ctx, cursor)
		if err != nil {
			return err
		}
		for _, tmsi := range tmsis {
			if err := pace.Wait(ctx); err != nil {
				return err
			}
			if record, err := s.LoadByTMSI(ctx, tmsi); record == nil && !isUnreadable(err) {
				s.suspects.add(tmsi)
			}
		}
		if cursor = next; cursor == 0 {
			return nil
		}
	}
}

// FreeStrays frees the suspects that no record has come to hold.
func (s *Store) FreeStrays(ctx context.Context, now time.Time) error {
	old := s.suspects.takeOld(now)
	for i, tmsi := range old {
		if err := s.freeIfStray(ctx, tmsi); err != nil && !isUnreadable(err) {
			s.suspects.add(old[i:]...)
			return err
		}
	}
	return nil
}

func (s *Store) freeIfStray(ctx context.Context, tmsi nas.TMSI) error {
	id, err := s.tmsis.Owner(ctx, tmsi)
	if id == "" {
		return err
	}
	if record, err := s.Load(ctx, id); err != nil || record.HasTMSI(tmsi) {
		return err
	}
	return s.tmsis.Unclaim(ctx, tmsi, id)
}

func isUnreadable(err error) bool {
	return errors.Is(err, recordstore.ErrNewerFormat) || errors.Is(err, recordstore.ErrMalformed)
}
