package uectx

import (
	"slices"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// Session is a PDU session routing context.
type Session struct {
	ID         nas.PDUSessionID
	Generation uint64 // random; tells sessions with one ID apart
	nf.SMContext
	// CreatedAt is the Unix time at which the SMF answered the create, or zero if that is not known.
	CreatedAt uint32
	// PendingUntil is set until the SMF has answered the create and the
	// reference has been claimed. The context expires at that time.
	PendingUntil time.Time
	// ReleasedUntil is set once the UE has confirmed a release. If the SMF has
	// not ended the context by then, the router does.
	ReleasedUntil time.Time
	// ReleasedOn has the accesses over which an MA PDU session's UE has confirmed a release.
	ReleasedOn [2]bool
	// Awaits is what the SMF has yet to answer, and Move what a move asks for.
	Awaits Awaited
	Move   Move
	// SetupSentUntil is set for a while after a resource setup that had to wait has been sent.
	SetupSentUntil time.Time
	// Predecessor is the SM context that had this ID before, while the RAN's
	// answer to its release is outstanding.
	Predecessor nf.SMContext

	SNSSAI, MappedSNSSAI, AlternativeSNSSAI nas.SNSSAI
	DNN                                     nas.DNN // the one in use, after any replacement

	Access           nas.Access
	MultiAccess      bool
	Emergency        bool
	UserPlane        bool // it has user plane resources
	ControlPlaneOnly bool
	Reallocation     nf.Reallocation
}

// Awaited is a request of the UE that its SMF has yet to accept. The numbers are stored.
type Awaited uint8

// What a session can await. Zero: nothing.
const (
	AwaitsAccept Awaited = iota + 1
	AwaitsOverdueAccept
	AwaitsMove
)

// Move is a request to take a session to an access or, with MultiAccess, to add that.
type Move struct {
	Access      nas.Access
	MultiAccess bool
}

// Pending reports whether the create has yet to finish.
func (s *Session) Pending() bool { return !s.PendingUntil.IsZero() }

// Session returns the routing context with that ID, or nil.
func (u *UE) Session(id nas.PDUSessionID) *Session {
	for i := range u.Sessions {
		if u.Sessions[i].ID == id {
			return &u.Sessions[i]
		}
	}
	return nil
}

// SessionOf returns the routing context that a key names, or nil if it is gone.
func (u *UE) SessionOf(key nf.SessionKey) *Session {
	if s := u.Session(key.ID); s != nil && s.Generation == key.Generation {
		return s
	}
	return nil
}

// SMContextOf returns the SM context of a session, also while only its release is
// outstanding. It is the zero value if there is none.
func (u *UE) SMContextOf(key nf.SessionKey) nf.SMContext {
	if s := u.SessionOf(key); s != nil {
		return s.SMContext
	}
	for i := range u.Tasks {
		if t := &u.Tasks[i]; (t.Kind == ReleaseSMContext || t.Kind == AwaitCreate) && t.Session == key.ID && t.Generation == key.Generation {
			return t.SMContext()
		}
	}
	return nf.SMContext{}
}

// Key returns the lasting name of one of the UE's routing contexts.
func (u *UE) Key(s *Session) nf.SessionKey {
	return nf.SessionKey{UE: u.ID(), ID: s.ID, Generation: s.Generation}
}

// PutSession adds a routing context, or replaces the one with its ID.
func (u *UE) PutSession(s Session) {
	at, found := slices.BinarySearchFunc(u.Sessions, s.ID, func(s Session, id nas.PDUSessionID) int { return int(s.ID) - int(id) })
	if found {
		u.Sessions[at] = s
		return
	}
	u.Sessions = slices.Insert(u.Sessions, at, s)
}

// RemoveSession removes the routing context with that ID, if there is one.
func (u *UE) RemoveSession(id nas.PDUSessionID) {
	u.Sessions = slices.DeleteFunc(u.Sessions, func(s Session) bool { return s.ID == id })
}
