package relay

import (
	"cmp"
	"context"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/router/outbox"
	"github.com/amf-router/amf-router/internal/router/restarts"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

// AnyNode stands for a caller that may act on every node's UEs.
const AnyNode = ""

// Options is what a relay works with. Observer, Now, CallTimeout and the
// limits have defaults.
type Options struct {
	Store     uectx.Store
	Overrides uectx.OverrideStore
	Journal   uectx.Journal
	Outbox    outbox.Outbox
	NFs       NFs
	Directory Directory
	// Prober, if set, has the restarts of SMFs noticed. BehindSCP says that its
	// connections do not lead to the SMFs themselves.
	Prober    restarts.Prober
	BehindSCP bool
	Observer  Observer
	Now       func() time.Time

	Settings Settings
	Limits   Limits
	// CallTimeout is the longest that a call to an NF takes.
	CallTimeout time.Duration
	// TaskWait is how long a node's change of state waits for the calls to NFs that
	// it causes; they then go on in the background. Zero: until they have ended.
	TaskWait time.Duration
	// SignsCallbacks says that NFs hands out signed callback URIs.
	SignsCallbacks bool
}

// Settings is the part of the configuration that can change while a relay runs.
type Settings struct {
	Policy routing.Policy
	// SubscriptionTTL is how long the UDM's data is used without asking again.
	SubscriptionTTL time.Duration
	// AMPolicyAssociation has one made at a PCF before a UE's first session.
	AMPolicyAssociation bool
	// RejectDuringHandover refuses transfers during an N2 handover, instead of keeping them.
	RejectDuringHandover bool
	// DeregisterOnLoss has the UE of a lost session register anew, instead of being paged.
	DeregisterOnLoss bool
}

// Limits bounds what a relay takes on. Zero means the default.
type Limits struct {
	UplinksInFlight  int
	MaxUEs           int
	WaitingDownlinks int // for each UE
	WaitingBytes     int // for each UE
	PagingTimeout    time.Duration
	EventAge         time.Duration // after which an event is not delivered
	NodeAbsence      time.Duration // after which a node is reset
	SessionEndRate   int           // UEs a second that lose the sessions of one SMF
	SMFDoubt         time.Duration // for which an SMF that may have restarted is probed
}

func (l Limits) withDefaults() Limits {
	return Limits{
		UplinksInFlight:  cmp.Or(l.UplinksInFlight, 4096),
		MaxUEs:           cmp.Or(l.MaxUEs, 10_000_000),
		WaitingDownlinks: cmp.Or(l.WaitingDownlinks, 32),
		WaitingBytes:     cmp.Or(l.WaitingBytes, 128<<10),
		PagingTimeout:    cmp.Or(l.PagingTimeout, 30*time.Second),
		EventAge:         cmp.Or(l.EventAge, 5*time.Minute),
		NodeAbsence:      cmp.Or(l.NodeAbsence, 24*time.Hour),
		SessionEndRate:   cmp.Or(l.SessionEndRate, 200),
		SMFDoubt:         l.SMFDoubt,
	}
}

// Relay is one replica's router. It is safe for concurrent use.
type Relay struct {
	store       uectx.Store
	overrides   uectx.OverrideStore
	journal     uectx.Journal
	outbox      outbox.Outbox
	nfs         NFs
	directory   Directory
	restarts    *restarts.Tracker
	observer    Observer
	now         func() time.Time
	limits      Limits
	callTimeout time.Duration
	taskWait    time.Duration
	background  *semaphore.Weighted
	lastSeen    *lastSeen

	signsCallbacks bool

	view     atomic.Pointer[view]
	viewMu   sync.Mutex // held while the view is replaced
	inFlight atomic.Int64
	counts   atomic.Pointer[uectx.Counts]
	ues      atomic.Int64 // the counts, and what this replica has changed since
}

// New returns a relay. Call [Relay.Run] too, for the work that falls due.
func New(o Options) *Relay {
	r := &Relay{
		store: o.Store, overrides: o.Overrides, journal: o.Journal, outbox: o.Outbox,
		nfs: o.NFs, directory: o.Directory, observer: o.Observer, now: o.Now,
		limits:      o.Limits.withDefaults(),
		callTimeout: cmp.Or(o.CallTimeout, 3*time.Second),
		taskWait:    o.TaskWait, background: semaphore.NewWeighted(maxBackground), lastSeen: newLastSeen(),

		signsCallbacks: o.SignsCallbacks,
	}
	if r.observer == nil {
		r.observer = NopObserver{}
	}
	if r.now == nil {
		r.now = time.Now
	}
	r.restarts = restarts.New(restarts.Options{
		Store: o.Store, Prober: o.Prober, Direct: !o.BehindSCP, DoubtLimit: o.Limits.SMFDoubt, Now: r.now,
		Note: func(incident lifecycle.Incident, format string, args ...any) { r.note(incident, "", format, args...) },
	})
	r.view.Store(r.newView(o.Settings, uectx.Overrides{}))
	r.counts.Store(&uectx.Counts{})
	return r
}

// detach returns a context that outlives its caller's cancellation.
func detach(ctx context.Context) context.Context {
	if ctx.Done() == nil {
		return ctx
	}
	return context.WithoutCancel(ctx)
}

// newID returns a random identifier. It is never zero, which means none.
func newID() uint64 { return max(rand.Uint64(), 1) }
