package lifecycle

import (
	"errors"
	"slices"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// An SMF that misses a deactivation (TS 23.502 4.2.6 step 5) sends the UE's packets
// to a tunnel that is gone, and never has it paged. So one is outstanding work until
// the SMF has confirmed it, or the user plane is wanted again.

// deactivationTime is how long the node has for its own report.
const deactivationTime = 5 * time.Second

// expectDeactivations is for a UE that has become idle on an access.
func (m *Machine) expectDeactivations(access nas.Access) {
	for i := range m.Sessions {
		if s := &m.Sessions[i]; s.UserPlane && s.Access == access {
			m.expectDeactivation(s)
		}
	}
}

func (m *Machine) expectDeactivation(s *uectx.Session) {
	isIt := func(t uectx.Task) bool {
		return t.Kind == uectx.DeactivateUserPlane && t.Session == s.ID && t.Generation == s.Generation
	}
	if !s.MultiAccess && !s.Pending() && !slices.ContainsFunc(m.Tasks, isIt) {
		m.AddTask(uectx.Task{
			Kind: uectx.DeactivateUserPlane, Target: s.SMF, Session: s.ID, Generation: s.Generation, Access: s.Access, Due: m.Now.Add(deactivationTime),
		})
	}
}

// followDeactivation takes the outcome of a node's report.
func (m *Machine) followDeactivation(s *uectx.Session, u *Update) {
	refusal, refused := errors.AsType[*nf.Refusal](u.Err)
	switch {
	case u.Report.UserPlane != nf.Deactivated || u.Access != s.Access:
	case u.Err == nil || refused && !refusal.Temporary():
		m.removeTasks(uectx.DeactivateUserPlane, m.Key(s))
	default:
		m.expectDeactivation(s)
	}
}

// wantsUserPlane reports whether a deactivation would undo what a report is about.
func (u *Update) wantsUserPlane() bool {
	return u.Move || u.Report.UserPlane == nf.Activating || u.Report.N2.Type == nf.N2SetupResponse
}
