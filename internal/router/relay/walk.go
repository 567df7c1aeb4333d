package relay

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/restarts"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

const (
	walkPage = 256
	// walkLease is how long a walk stays with a replica that has died.
	walkLease = 5 * time.Second
	// maxWalkAttempts ends a walk that gets no further, as its SMF is away: after some five minutes.
	maxWalkAttempts = 60
	// maxUnclearAttempts is the attempt that passes over a session whose probe shows nothing.
	maxUnclearAttempts = 3
)

var errWalkTaken = errors.New("the walk has been ended, begun anew or taken over")

// TendSMFs looks for signs of restarts, and makes the walks that no other replica
// has, to their end.
func (r *Relay) TendSMFs(ctx context.Context) error {
	var walks sync.WaitGroup
	defer walks.Wait()
	return r.tendSMFs(ctx, &walks)
}

func (r *Relay) tendSMFs(ctx context.Context, walks *sync.WaitGroup) error {
	smfs, err := r.restarts.Poll(ctx, r.directory.Instances(nf.SMF).Value)
	if err != nil {
		return err
	}
	for _, due := range smfs.Walks {
		if due.HeldUntil.After(r.now()) {
			continue
		}
		w, err := r.takeWalk(ctx, due.Target)
		if err != nil {
			return err
		}
		if w != nil {
			walks.Go(func() {
				if err := w.run(ctx); err != nil && ctx.Err() == nil && !errors.Is(err, errWalkTaken) {
					r.deferred("", "ending the sessions of the SMF "+w.Target, err)
				}
			})
		}
	}
	return nil
}

// A walker is this replica's turn at a [uectx.Walk].
type walker struct {
	*Relay
	uectx.Walk
	restarted nf.Incarnation // the sessions of earlier ones are gone
	shared    *uectx.SMFs    // as it was when the turn began
	ended     atomic.Uint64
	// refuted is set once a session is alive that is older than those that were lost.
	// A newer one shows nothing, since a restart may lie in between.
	refuted atomic.Bool
}

// takeWalk returns nil if another replica was quicker.
func (r *Relay) takeWalk(ctx context.Context, target string) (w *walker, err error) {
	shared, err := r.restarts.Change(ctx, func(smfs *uectx.SMFs) bool {
		w = nil
		walk := smfs.Walk(target)
		if walk == nil || walk.HeldUntil.After(r.now()) {
			return false
		}
		walk.Holder, walk.HeldUntil = newID(), r.now().Add(walkLease)
		walk.Attempts++
		w = &walker{Relay: r, Walk: *walk}
		w.ended.Store(walk.Ended)
		if s := smfs.State(target); s != nil {
			w.restarted = s.Restarted
		}
		return true
	})
	if w != nil {
		w.shared = shared
	}
	return w, err
}

func (w *walker) run(ctx context.Context) error {
	if w.Attempts > maxWalkAttempts {
		w.note(lifecycle.TaskAbandoned, "", "gave up ending the sessions of the SMF %s after %d attempts", w.Target, maxWalkAttempts)
		return w.finish(ctx)
	}
	if w.Kind == uectx.AfterDrain {
		w.directory.Discover(ctx, nf.SMF) // a replica that has just started knows none
	}
	pace := time.NewTicker(max(time.Second/time.Duration(w.limits.SessionEndRate), 1))
	defer pace.Stop()
	for {
		ues, next, err := w.ListUEs(ctx, AnyNode, w.Cursor, walkPage)
		if err == nil {
			err = w.visitAll(ctx, ues, pace.C)
		}
		if err != nil {
			return err
		}
		if next == "" || w.refuted.Load() {
			return w.finish(ctx)
		}
		w.Cursor, w.Attempts = next, 0
		if err := w.save(ctx); err != nil {
			return err
		}
	}
}

// visitAll visits a UE for each tick of pace, among those that have sessions at the SMF.
func (w *walker) visitAll(ctx context.Context, ues []*uectx.UE, pace <-chan time.Time) error {
	visits, failed := errgroup.WithContext(ctx)
	visits.SetLimit(resetConcurrency)
	for _, ue := range ues {
		sessions := w.sessionsOf(ue)
		if len(sessions) == 0 {
			continue
		}
		select {
		case <-pace:
		case <-failed.Done():
		}
		if failed.Err() != nil || w.refuted.Load() {
			break
		}
		if w.HeldUntil.Sub(w.now()) < walkLease-time.Second {
			if err := w.save(ctx); err != nil {
				return errors.Join(err, visits.Wait())
			}
		}
		visits.Go(func() error { return w.visit(detach(ctx), ue, sessions) })
	}
	return errors.Join(visits.Wait(), ctx.Err())
}

// sessionsOf returns the UE's sessions that are to end, or to be probed.
func (w *walker) sessionsOf(ue *uectx.UE) (sessions []*uectx.Session) {
	for i := range ue.Sessions {
		switch s := &ue.Sessions[i]; {
		case w.Kind == uectx.AfterDrain:
			if w.isAtTarget(s) && !s.Emergency {
				sessions = append(sessions, s)
			}
		case restarts.OriginOf(s.Reference) != w.Target:
		case w.isLost(s), lifecycle.IsEstablished(s) && (s.Incarnation == 0 || w.Kind == uectx.OnSuspicion):
			sessions = append(sessions, s)
		}
	}
	return sessions
}

func (w *walker) isAtTarget(s *uectx.Session) bool {
	return s.SMF == w.Target || restarts.PresentID(w.shared, w.directory.Instances(nf.SMF).Value, s.SMF) == w.Target
}

func (w *walker) isLost(s *uectx.Session) bool {
	return s.Incarnation != 0 && s.Incarnation < w.restarted
}

// walkEvents has the event that ends a session, by the kind of walk.
var walkEvents = map[uectx.WalkKind]lifecycle.SessionEvent{
	uectx.AfterRestart: lifecycle.SMFRestarted, uectx.OnSuspicion: lifecycle.UnknownToSMF, uectx.AfterDrain: lifecycle.SMFDrained,
}

// visit ends a UE's sessions in one commit, so that it is told once.
func (w *walker) visit(ctx context.Context, ue *uectx.UE, sessions []*uectx.Session) error {
	event := walkEvents[w.Kind]
	var gone []*uectx.Session
	for _, s := range sessions {
		switch exists, err := w.exists(ctx, ue, s); {
		case errors.Is(err, nf.ErrNotSent), err != nil && w.Attempts < maxUnclearAttempts:
			return err
		case err == nil && exists:
			if s.CreatedAt != 0 && s.CreatedAt < w.OldestLost {
				w.refuted.Store(true)
			}
		case err == nil:
			gone = append(gone, s)
		}
	}
	if len(gone) == 0 {
		return nil
	}
	var ended uint64
	_, err := w.apply(ctx, ue.ID(), nil, func(m *lifecycle.Machine) {
		ended = 0
		for _, s := range gone {
			if now := m.SessionOf(ue.Key(s)); now != nil && (event == lifecycle.SMFDrained || now.SMContext == s.SMContext) && m.Apply(ue.Key(s), event) {
				ended++
			}
		}
	})
	if err == nil {
		w.ended.Add(ended)
	}
	return err
}

// exists reports whether a session of sessionsOf is to stay.
func (w *walker) exists(ctx context.Context, ue *uectx.UE, s *uectx.Session) (bool, error) {
	if w.Kind == uectx.AfterDrain || w.isLost(s) {
		return false, nil
	}
	return w.restarts.Exists(ctx, s.SMContext, ue.ID())
}

// save stores how far the walk has come, and renews its lease.
func (w *walker) save(ctx context.Context) error {
	w.Ended, w.HeldUntil = w.ended.Load(), w.now().Add(walkLease)
	return w.ifHeld(ctx, func(smfs *uectx.SMFs) { *smfs.Walk(w.Target) = w.Walk })
}

func (w *walker) finish(ctx context.Context) error {
	err := w.ifHeld(ctx, func(smfs *uectx.SMFs) { smfs.EndWalk(w.Target) })
	if ended := w.ended.Load(); err == nil && ended > 0 {
		why := "lost"
		if w.Kind == uectx.AfterDrain {
			why = "been drained of"
		}
		w.note(lifecycle.SessionsEnded, "", "%d sessions that the SMF %s has %s are ended, and their UEs are being told", ended, w.Target, why)
	}
	return err
}

func (w *walker) ifHeld(ctx context.Context, change func(*uectx.SMFs)) error {
	var held bool
	_, err := w.restarts.Change(ctx, func(smfs *uectx.SMFs) bool {
		walk := smfs.Walk(w.Target)
		if held = walk != nil && walk.Holder == w.Holder; held {
			change(smfs)
		}
		return held
	})
	if err == nil && !held {
		return errWalkTaken
	}
	return err
}
