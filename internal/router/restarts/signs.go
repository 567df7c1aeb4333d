package restarts

import (
	"context"
	"fmt"
	"strings"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

// suspicionInterval is the least time between two walks on a suspicion, for one SMF.
const suspicionInterval = 30 * time.Second

// Suspect takes a weak sign of a restart: an SMF has answered 404 for an established
// session, or has handed its reference out again. Either proves only that one gone.
// One that comes during a walk or soon after is kept, since the SMF may have restarted again.
func (t *Tracker) Suspect(ctx context.Context, sm nf.SMContext, createdAt uint32) error {
	origin := OriginOf(sm.Reference)
	s := t.known.Load().State(origin)
	if known := ended(sm.Incarnation, s) != nil || s != nil && s.Suspected && s.OldestLost <= createdAt; known || t.Prober == nil {
		return nil
	}
	_, err := t.changeState(ctx, origin, func(smfs *uectx.SMFs, s *uectx.SMFState) bool {
		if !s.Suspected || createdAt < s.OldestLost {
			s.Suspected, s.OldestLost = true, createdAt
		}
		t.followSuspicion(smfs, s)
		return true
	})
	return err
}

func (t *Tracker) isSuspicionDue(smfs *uectx.SMFs, s *uectx.SMFState) bool {
	return s.Suspected && smfs.Walk(s.Origin) == nil && t.Now().Sub(s.Checked) >= suspicionInterval
}

// followSuspicion reports whether it has started a walk.
func (t *Tracker) followSuspicion(smfs *uectx.SMFs, s *uectx.SMFState) bool {
	due := t.isSuspicionDue(smfs, s)
	if due {
		s.Suspected, s.Checked = false, t.Now()
		smfs.StartWalk(uectx.OnSuspicion, s.Origin, s.Checked)
		smfs.Walk(s.Origin).OldestLost = s.OldestLost
	}
	return due
}

// Recovered takes the recoveryTime in the answer to a create (TS 23.527 6.2).
func (t *Tracker) Recovered(ctx context.Context, reference nf.Reference, at time.Time) error {
	if t.Prober == nil || at.IsZero() {
		return nil
	}
	return t.compare(ctx, OriginOf(reference), "", at)
}

func (t *Tracker) compareProfile(ctx context.Context, smf *nf.Instance) error {
	origin := OriginOf(smf.URL)
	if s := holder(t.known.Load(), origin); s != nil {
		origin = s.Origin
	}
	if origin == "" || smf.InstanceID == "" {
		return nil
	}
	return t.compare(ctx, origin, strings.ToLower(smf.InstanceID), smf.RecoveryTime)
}

// compare takes an SMF's instance ID and recovery time, either of which may be
// missing. A new one proves a restart, but not when it was: the news may come after
// the first new sessions. So it ends none, and has them probed.
func (t *Tracker) compare(ctx context.Context, origin, instanceID string, recovered time.Time) error {
	recovered = recovered.Truncate(time.Second) // the NRF and the SMF may differ in precision
	isNews := func(s *uectx.SMFState) bool {
		return s == nil || instanceID != "" && !s.HasHad(instanceID) || recovered.After(s.RecoveryTime)
	}
	if !isNews(t.known.Load().State(origin)) {
		return nil
	}
	var proof string
	s, err := t.changeState(ctx, origin, func(smfs *uectx.SMFs, s *uectx.SMFState) bool {
		if proof = ""; !isNews(s) {
			return false
		}
		if recovered.After(s.RecoveryTime) {
			if !s.RecoveryTime.IsZero() {
				proof = "its recoveryTime is now " + recovered.UTC().Format(time.RFC3339)
			}
			s.RecoveryTime = recovered
		}
		if instanceID != "" && !s.HasHad(instanceID) {
			if len(s.InstanceIDs) > 0 {
				proof = fmt.Sprintf("the NRF has it as the new instance %q", instanceID)
			}
			s.AddInstanceID(instanceID)
		}
		if proof == "" {
			return true
		}
		if s.Announced = t.Now(); !t.Direct || !s.Counts {
			smfs.StartWalk(uectx.AfterRestart, origin, t.Now())
		} else if smfs.Walk(origin) == nil { // in case a proxy has kept the connection open
			smfs.StartWalk(uectx.OnSuspicion, origin, t.Now())
		}
		return true
	})
	if err == nil && proof != "" && (!t.Direct || !s.Counts) { // else its connection tells
		t.Note(lifecycle.SMFRestart, "the SMF at %s has restarted: %s", origin, proof)
	}
	return err
}

// PresentID returns the ID of the listed SMF that has taken the address of one
// which has left the NRF, and otherwise id. Open5GS has a new instance ID at each start,
// and the NRF lists the old one until its heartbeats are missed. So the first sessions
// of the new process may be stored under either.
func PresentID(smfs *uectx.SMFs, listed []*nf.Instance, id string) string {
	if nf.Find(listed, id) != nil {
		return id
	}
	for _, smf := range listed {
		if s := holder(smfs, OriginOf(smf.URL)); s != nil && s.HasHad(strings.ToLower(id)) {
			return smf.ID
		}
	}
	return id
}
