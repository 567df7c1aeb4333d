package restarts

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
	"github.com/amf-router/amf-router/internal/sbi"
)

const (
	// maxStates bounds the origins in the shared state, and in a replica's own.
	maxStates = 1024
	// firstIncarnation is below all others, so a state that was lost ends no session.
	firstIncarnation nf.Incarnation = 1
)

// Prober is the part of the SBI client that tells one incarnation from the next.
// Package nfclient describes its methods.
type Prober interface {
	ConnectToSMF(ctx context.Context, url string) (*sbi.Conn, error)
	ProbeSMContext(ctx context.Context, conn *sbi.Conn, sm nf.SMContext, ue nf.UEID) (exists bool, err error)
	PingSMF(ctx context.Context, conn *sbi.Conn, origin string, incarnation nf.Incarnation) error
}

// Options is what a tracker works with.
type Options struct {
	Store uectx.Store
	// Prober may be nil: then no restart is noticed.
	Prober Prober
	// Direct says that connections lead to the SMFs themselves, not to an SCP.
	Direct bool
	// DoubtLimit bounds the probing on one connection. It defaults to 30 s.
	DoubtLimit time.Duration
	Now        func() time.Time
	Note       func(incident lifecycle.Incident, format string, args ...any)
}

// Tracker is one replica's part. It is safe for concurrent use.
type Tracker struct {
	Options
	// known is the shared state as it was last read. Safety never rests on its age.
	known atomic.Pointer[uectx.SMFs]

	mu        sync.RWMutex
	usesUUIDs map[string]bool // by the SMF's URL
	verifying map[*sbi.Conn]*verification
	watching  map[string]bool // by origin
}

// New returns a tracker. Call [Tracker.Poll] about twice a second.
func New(o Options) *Tracker {
	o.Direct, o.DoubtLimit = o.Direct && o.Prober != nil, cmp.Or(o.DoubtLimit, 30*time.Second)
	t := &Tracker{Options: o, usesUUIDs: map[string]bool{}, verifying: map[*sbi.Conn]*verification{}, watching: map[string]bool{}}
	t.known.Store(new(uectx.SMFs))
	return t
}

// Change is [uectx.SMFStore.ChangeSMFs], and keeps the result.
func (t *Tracker) Change(ctx context.Context, change func(*uectx.SMFs) bool) (*uectx.SMFs, error) {
	smfs, err := t.Store.ChangeSMFs(ctx, change)
	if err == nil {
		t.known.Store(smfs)
	}
	return smfs, err
}

// changeState is [Tracker.Change] for one origin, whose state it adds if need be.
func (t *Tracker) changeState(ctx context.Context, origin string, change func(*uectx.SMFs, *uectx.SMFState) bool) (state uectx.SMFState, err error) {
	_, err = t.Change(ctx, func(smfs *uectx.SMFs) bool {
		s := smfs.State(origin)
		added := s == nil
		if added {
			smfs.States = append(smfs.States[max(len(smfs.States)+1-maxStates, 0):], uectx.SMFState{Origin: origin, Incarnation: firstIncarnation})
			s = smfs.State(origin)
		}
		changed := change != nil && change(smfs, s)
		state = *s
		return added || changed
	})
	return state, err
}

// Poll reads the shared state and returns it. It also looks for the signs of a
// restart that come without a request: in the NRF's word on the SMFs, and in a
// connection that has ended.
func (t *Tracker) Poll(ctx context.Context, discovered []*nf.Instance) (*uectx.SMFs, error) {
	smfs, err := t.Change(ctx, nil)
	if err != nil || t.Prober == nil {
		return smfs, err
	}
	for _, s := range smfs.States {
		if t.Direct && s.Counts && !s.Unused {
			t.watch(ctx, s.Origin)
		}
		if t.isSuspicionDue(smfs, &s) {
			if _, err := t.changeState(ctx, s.Origin, t.followSuspicion); err != nil {
				return smfs, err
			}
		}
	}
	for _, smf := range discovered {
		if err := t.compareProfile(ctx, smf); err != nil {
			return smfs, err
		}
	}
	return smfs, nil
}

// watch sees to it, in the background, that there is a verified connection.
func (t *Tracker) watch(ctx context.Context, origin string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.watching[origin] {
		return
	}
	t.watching[origin] = true
	go func() {
		if conn, err := t.Prober.ConnectToSMF(ctx, origin); err == nil && !isVerified(conn) {
			<-t.startVerifying(ctx, conn).done
		}
		t.mu.Lock()
		defer t.mu.Unlock()
		delete(t.watching, origin)
	}()
}

// holder returns the state of the SMF that takes the creates sent to an origin, or nil.
func holder(smfs *uectx.SMFs, origin string) *uectx.SMFState {
	if i := slices.IndexFunc(smfs.States, func(s uectx.SMFState) bool { return s.Via == origin }); i >= 0 {
		return &smfs.States[i]
	}
	return smfs.State(origin)
}

// OriginOf returns the origin of a reference or a URL, or "" if it has none.
func OriginOf[T ~string](url T) string {
	origin, _ := sbi.Origin(string(url))
	return origin
}

func isVerified(conn *sbi.Conn) bool {
	_, last := conn.Verified()
	return last != 0
}
