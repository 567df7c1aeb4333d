package uectx

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/amf-router/amf-router/internal/nf"
)

// SMFs is what the replicas know together of the SMFs' restarts.
type SMFs struct {
	// Version is the store's token for the write that made this value.
	Version uint64
	States  []SMFState
	Walks   []Walk
}

// SMFState is about the SMF that listens at one origin.
type SMFState struct {
	Origin string
	// Via is the origin that creates are sent to, if the references name another.
	Via string
	// Incarnation is the present one, and Restarted the last that began with the
	// loss of sessions. The others began while the SMF had none to show.
	Incarnation, Restarted nf.Incarnation
	// Counts is set once the SMF has handed out a reference that is no UUID, and
	// Unused while the present incarnation has not.
	Counts, Unused bool
	// Doubt is a replica's random token while it looks for a live SM context. Storing
	// a new one clears it, which keeps that replica from concluding that there is none.
	Doubt uint64
	// InstanceIDs are the last that the NRF has listed at this origin, with spaces between:
	// it lists an old one until its heartbeats are missed, and replicas differ in what they have seen.
	InstanceIDs string
	// RecoveryTime is the latest that the NRF or the SMF has given.
	RecoveryTime time.Time
	// Announced is when either last showed a restart, and Checked when a walk was
	// last started on a suspicion.
	Announced, Checked time.Time
	// Suspected is set while a suspicion waits for its walk, and OldestLost is what that takes over.
	Suspected  bool
	OldestLost uint32
}

const maxInstanceIDs = 16

// HasHad reports whether an instance ID is among InstanceIDs.
func (s *SMFState) HasHad(instanceID string) bool {
	return slices.Contains(strings.Fields(s.InstanceIDs), instanceID)
}

// AddInstanceID adds one to InstanceIDs, and forgets the oldest if they are too many.
func (s *SMFState) AddInstanceID(instanceID string) {
	ids := append(strings.Fields(s.InstanceIDs), instanceID)
	s.InstanceIDs = strings.Join(ids[max(len(ids)-maxInstanceIDs, 0):], " ")
}

// WalkKind says which sessions a walk ends. The numbers are stored.
type WalkKind uint8

// The kinds of walk.
const (
	// AfterRestart ends the sessions that the SMF at the origin Target has lost.
	AfterRestart WalkKind = iota + 1
	// OnSuspicion does too, but probes every session, and gives up if one from before OldestLost is alive.
	OnSuspicion
	// AfterDrain releases the sessions of the SMF with the ID Target.
	AfterDrain
)

// Walk is a pass over all UEs that ends sessions of one SMF. One replica at a
// time makes it; if that dies, another goes on from Cursor.
type Walk struct {
	Kind   WalkKind
	Target string
	// Holder is a random token of the replica that has the walk until HeldUntil.
	Holder    uint64
	HeldUntil time.Time
	Cursor    string
	// Ended counts sessions, and Attempts how often the walk was taken on at this Cursor.
	Ended    uint64
	Attempts uint8
	// OldestLost is the earliest CreatedAt of the sessions whose loss has raised a suspicion.
	OldestLost uint32
}

// State returns that of an origin, or nil.
func (s *SMFs) State(origin string) *SMFState {
	if i := slices.IndexFunc(s.States, func(e SMFState) bool { return e.Origin == origin }); i >= 0 {
		return &s.States[i]
	}
	return nil
}

// StartWalk has a walk begin at that time, in place of any other for its target.
func (s *SMFs) StartWalk(kind WalkKind, target string, at time.Time) {
	s.EndWalk(target)
	s.Walks = append(s.Walks, Walk{Kind: kind, Target: target, HeldUntil: at})
}

// Walk returns the walk for a target, or nil.
func (s *SMFs) Walk(target string) *Walk {
	if i := slices.IndexFunc(s.Walks, func(w Walk) bool { return w.Target == target }); i >= 0 {
		return &s.Walks[i]
	}
	return nil
}

// EndWalk removes the walk for a target, if there is one.
func (s *SMFs) EndWalk(target string) {
	s.Walks = slices.DeleteFunc(s.Walks, func(w Walk) bool { return w.Target == target })
}

// SMFStore keeps the one [SMFs] value.
type SMFStore interface {
	// ChangeSMFs gives change a copy of the value, and stores that if change reports
	// true; after a conflict it calls change again. It returns the newest value,
	// which the caller must not change. With a nil change it only reads.
	ChangeSMFs(ctx context.Context, change func(*SMFs) bool) (*SMFs, error)
}
