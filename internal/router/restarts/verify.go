package restarts

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
	"github.com/amf-router/amf-router/internal/sbi"
)

const (
	// maxWait is how long from its start requests wait for a verification, which goes on without them.
	maxWait = time.Second
	// retryPause follows a search that has shown nothing.
	retryPause = 100 * time.Millisecond
)

var (
	errInDoubt   = errors.New("the router is still finding out whether it has restarted")
	errConnEnded = errors.New("the connection has ended")
)

// A verification is the work on one connection, which its requests share.
type verification struct {
	done, overdue chan struct{}
	err           error
}

// await returns once a connection is verified. Its errors match [nf.ErrNotSent].
func (t *Tracker) await(ctx context.Context, conn *sbi.Conn) error {
	v, err := t.startVerifying(ctx, conn), errInDoubt
	select {
	case <-v.done:
		if err = v.err; err == nil {
			return nil
		}
	case <-v.overdue:
	}
	// The cause is only text: a probe's refusal is not this request's.
	if !errors.Is(err, errInDoubt) {
		err = errors.New("it may have restarted: " + err.Error())
	}
	return fmt.Errorf("%w at %s: %w", nf.ErrNotSent, conn.Origin(), err)
}

func (t *Tracker) startVerifying(ctx context.Context, conn *sbi.Conn) *verification {
	t.mu.Lock()
	defer t.mu.Unlock()
	if v := t.verifying[conn]; v != nil {
		return v
	}
	v := &verification{done: make(chan struct{}), overdue: make(chan struct{})}
	t.verifying[conn] = v
	go func() {
		defer close(v.done)
		slow := time.AfterFunc(maxWait, func() {
			close(v.overdue)
			t.Note(lifecycle.SMFInDoubt, "the SMF at %s may have restarted; it gets no request from this replica until its sessions have been probed", conn.Origin())
		})
		defer slow.Stop()
		v.err = t.verifyForCreates(context.WithoutCancel(ctx), conn)
		t.mu.Lock()
		defer t.mu.Unlock()
		delete(t.verifying, conn)
	}()
	return v
}

// verifyForCreates verifies a connection that may lead to an SMF under another name
// than its references have. It then counts as one to that origin, verified just now.
func (t *Tracker) verifyForCreates(ctx context.Context, conn *sbi.Conn) error {
	smfs, err := t.Change(ctx, nil)
	if err != nil {
		return err
	}
	s := holder(smfs, conn.Origin())
	if s == nil || s.Origin == conn.Origin() {
		return t.verify(ctx, conn)
	}
	other, err := t.Prober.ConnectToSMF(ctx, s.Origin)
	if err != nil { // the name leads elsewhere now
		if _, err := t.changeState(ctx, s.Origin, func(_ *uectx.SMFs, s *uectx.SMFState) bool { s.Via = ""; return true }); err != nil {
			return err
		}
		conn.SetVerified(0, 0)
		return t.verify(ctx, conn)
	}
	if err := t.verify(ctx, other); err != nil {
		return err
	}
	first, last := other.Verified()
	if err := t.Prober.PingSMF(ctx, other, s.Origin, 0); err != nil {
		return err
	}
	conn.SetVerified(first, last)
	return nil
}

// verify makes a connection serve the present incarnation, in one of the three
// ways of the package's comment.
func (t *Tracker) verify(ctx context.Context, conn *sbi.Conn) error {
	origin, d := conn.Origin(), &doubt{deadline: time.Now().Add(t.DoubtLimit)}
	first, last := conn.Verified()
	s, err := t.changeState(ctx, origin, func(_ *uectx.SMFs, s *uectx.SMFState) bool {
		lost := s.Incarnation < nf.Incarnation(last) // by Redis, in a failover
		s.Incarnation = max(s.Incarnation, nf.Incarnation(last))
		return lost
	})
	if err != nil || nf.Incarnation(last) == s.Incarnation {
		return err
	}
	if last == 0 {
		seen := s.Incarnation
		for !isVerified(conn) && s.Incarnation == seen {
			if !conn.Usable() {
				return errConnEnded
			}
			if s, err = t.resolve(ctx, conn, s, d); err != nil {
				return err
			}
		}
		if isVerified(conn) {
			return nil
		}
		if s.Incarnation < seen {
			return errors.New("the store has lost the present incarnation")
		}
		first = uint64(seen) + 1
	}
	if err := t.Prober.PingSMF(ctx, conn, origin, 0); err != nil {
		return err
	}
	conn.SetVerified(first, uint64(s.Incarnation))
	return nil
}

// A doubt lasts from the first search on a connection to the last.
type doubt struct {
	deadline time.Time
	// answers is set once the SMF has answered after the deadline. If the next search
	// shows nothing either, and it answers again, waiting will not help.
	answers bool
}

// resolve makes one attempt at the first two ways, and returns the newest state.
func (t *Tracker) resolve(ctx context.Context, conn *sbi.Conn, s uectx.SMFState, d *doubt) (_ uectx.SMFState, err error) {
	search := &search{Tracker: t, conn: conn, incarnation: s.Incarnation, deadline: d.deadline}
	if !s.Unused {
		if s, err = search.run(ctx); err != nil {
			return s, err
		}
	}
	found := search.result()
	switch {
	case s.Incarnation != search.incarnation:
		return s, nil
	case found.alive:
		return t.keepIncarnation(ctx, conn, s)
	case found.unclear == nil:
		return t.beginIncarnation(ctx, conn, s, found)
	case time.Now().Before(d.deadline):
		time.Sleep(retryPause)
		return t.changeState(ctx, s.Origin, nil)
	case found.gone >= enoughGone:
		return t.beginIncarnation(ctx, conn, s, found)
	}
	if err := t.Prober.PingSMF(ctx, conn, s.Origin, 0); err != nil {
		return s, err
	}
	if !d.answers {
		d.answers = true
		return t.changeState(ctx, s.Origin, nil)
	}
	t.Note(lifecycle.SMFDoubtUnresolved, "the SMF at %s has not shown within %v whether it has restarted, and is taken not to have; its last probe: %v", s.Origin, t.DoubtLimit, found.unclear)
	return t.keepIncarnation(ctx, conn, s)
}

func (t *Tracker) keepIncarnation(ctx context.Context, conn *sbi.Conn, was uectx.SMFState) (uectx.SMFState, error) {
	s, err := t.changeState(ctx, was.Origin, nil)
	if err == nil && s.Incarnation == was.Incarnation {
		conn.SetVerified(uint64(s.Incarnation), uint64(s.Incarnation))
	}
	return s, err
}

// beginIncarnation does nothing if a reference has been stored since was was read.
func (t *Tracker) beginIncarnation(ctx context.Context, conn *sbi.Conn, was uectx.SMFState, found findings) (uectx.SMFState, error) {
	var begun bool
	s, err := t.changeState(ctx, was.Origin, func(smfs *uectx.SMFs, s *uectx.SMFState) bool {
		if begun = s.Incarnation == was.Incarnation && s.Unused == was.Unused && s.Doubt == was.Doubt; !begun {
			return false
		}
		// The time keeps a number from coming twice if the store loses this write.
		s.Incarnation, s.Unused, s.Doubt = max(s.Incarnation+1, nf.Incarnation(t.Now().UnixMilli())), true, 0
		if found.gone > 0 || found.unsettled {
			s.Restarted = s.Incarnation
			smfs.StartWalk(uectx.AfterRestart, s.Origin, t.Now())
		}
		return true
	})
	if err != nil || !begun {
		return s, err
	}
	conn.SetVerified(uint64(s.Incarnation), uint64(s.Incarnation))
	if found.gone > 0 {
		t.Note(lifecycle.SMFRestart, "the SMF at %s has restarted: on a new connection it knows none of the %d sessions that were probed", s.Origin, found.gone)
	}
	return s, nil
}

// markDoubt sets the mark that the storing of a reference clears.
func (t *Tracker) markDoubt(ctx context.Context, origin string) (uectx.SMFState, error) {
	return t.changeState(ctx, origin, func(_ *uectx.SMFs, s *uectx.SMFState) bool {
		if s.Doubt != 0 {
			return false
		}
		s.Doubt = rand.Uint64() | 1
		return true
	})
}
