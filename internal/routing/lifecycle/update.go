package lifecycle

import (
	"cmp"
	"errors"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// Update is a finished call on an SM context: what the UE or the RAN said, and
// the SMF's answer.
type Update struct {
	Access nas.Access
	N1     nas.SMMessageType // zero: none
	Report nf.RANReport
	Move   bool // it asked for a move to Access

	Answer nf.SMAnswer
	Err    error
}

// IsRoutine reports whether a UE's message leaves its session as it is, so that
// the usual case needs no machine.
func (u *Update) IsRoutine(s *uectx.Session) bool {
	return !u.Move && u.N1 != nas.SMReleaseComplete && EventOf(nas.N1SM, u.Answer.N1) == "" &&
		!errors.Is(u.Err, nf.ErrNotFound) && (u.Answer.Reference == "" || u.Answer.Reference == s.Reference)
}

// ShowsLoss reports whether the SM context is gone, and not in the course of a release.
func (u *Update) ShowsLoss() bool {
	return errors.Is(u.Err, nf.ErrNotFound) && u.N1 != nas.SMReleaseComplete && u.Report.N2.Type != nf.N2ReleaseResponse
}

// EventOf returns the event that a downlink payload stands for, if any.
func EventOf(container nas.PayloadContainerType, payload []byte) SessionEvent {
	switch nas.SMTypeOf(container, payload) {
	case nas.SMEstablishmentAccept:
		return Accepted
	case nas.SMEstablishmentReject:
		return Rejected
	case nas.SMAuthenticationCommand, nas.SMServiceLevelAuthenticationCommand:
		return Authenticating
	default:
		return ""
	}
}

// Updated takes an SMF's answer. A time-out changes nothing.
func (m *Machine) Updated(key nf.SessionKey, u *Update) {
	if isHandoverRefused(u) {
		m.leaveHandover(key.ID)
	}
	s := m.SessionOf(key)
	if s == nil {
		return
	}
	was := *s
	if moved := u.Answer.Reference; moved != "" && moved != s.Reference {
		if !s.Reference.EndsInUUID() && moved.Canonical() != s.Reference.Canonical() {
			m.AddTask(sessionTask(uectx.ForgetReference, key, s.SMContext))
		}
		s.SMContext = nf.SMContext{SMF: cmp.Or(u.Answer.Producer, s.SMF), Reference: moved}
	}
	if u.Err == nil {
		m.followUserPlane(s, u)
	}
	m.followDeactivation(s, u)
	if u.Err == nil && u.N1 == nas.SMReleaseComplete && s.MultiAccess {
		s.ReleasedOn[u.Access] = true
	}
	m.Changed = m.Changed || *s != was
	m.Apply(key, m.eventOfUpdate(s, u))
}

// eventOfUpdate returns what an update means for the state of its session, if anything.
func (m *Machine) eventOfUpdate(s *uectx.Session, u *Update) SessionEvent {
	switch answered := EventOf(nas.N1SM, u.Answer.N1); {
	case errors.Is(u.Err, nf.ErrNotFound) && !u.ShowsLoss():
		return GoneInRelease
	case errors.Is(u.Err, nf.ErrRestarted):
		return SMFRestarted
	case errors.Is(u.Err, nf.ErrNotFound):
		return UnknownToSMF
	case u.Move && (answered == Rejected || u.Err != nil && !MayHaveArrived(u.Err)):
		return MoveRefused
	case u.Err != nil || answered == Rejected:
		return ""
	case u.Move && u.N1 == 0 && (!u.Answer.N2.IsZero() || u.Answer.UserPlane != ""):
		return Accepted // a node's move has no 5GSM accept
	case u.N1 == nas.SMReleaseComplete && !m.remainsOn(s, u.Access.Other()):
		return ReleaseCompleted
	case u.Report.N2.Type == nf.N2SetupResponse && (StateOf(s) != Moving || s.Move.Access == u.Access && s.Access != u.Access):
		return ResourcesSetUp
	default:
		return answered
	}
}

// remainsOn reports whether a session stays on an access after a release over the
// other one. While its own access is idle, the other carries its 5GSM messages.
func (m *Machine) remainsOn(s *uectx.Session, access nas.Access) bool {
	if s.MultiAccess {
		return !s.ReleasedOn[access]
	}
	return s.Access == access && m.Accesses[access].CM == uectx.Connected
}

// followUserPlane notes whether the session has user plane resources now.
func (m *Machine) followUserPlane(s *uectx.Session, u *Update) {
	switch n2 := u.Report.N2.Type; {
	case u.Access != s.Access && !s.MultiAccess: // the access that it has left
	case n2 == nf.N2SetupResponse:
		s.UserPlane, s.ReleasedOn[u.Access] = true, false
	case n2 == nf.N2SetupFailure || n2 == nf.N2ReleaseResponse || n2 == nf.N2NotifyReleased ||
		u.Report.UserPlane == nf.Deactivated || u.Answer.UserPlane == nf.Deactivated || u.Report.PathSwitch == nf.FailedToBeSwitched:
		s.UserPlane, s.SetupSentUntil = false, time.Time{}
	case u.Answer.UserPlane == nf.Activated:
		s.UserPlane = true
	}
	if u.Answer.N2.Type == nf.N2SetupRequest { // it replaces one that crossed with the request
		m.takeWaiting(func(e *uectx.Event) bool { return isSetupOf(e, s) && len(e.NAS) == 0 })
	}
}

// Reported takes a RAN's report before the SMF hears of it, and says whether
// the SMF is to. It is not asked to activate a user plane that the UE was paged
// for (TS 23.502 4.2.3.2 step 4): Open5GS switches the downlink off if the gNB
// refuses a second setup.
func (m *Machine) Reported(key nf.SessionKey, u *Update) (tellSMF bool) {
	m.followHandover(key.ID, &u.Report)
	if u.wantsUserPlane() {
		m.removeTasks(uectx.DeactivateUserPlane, key)
	}
	s := m.SessionOf(key)
	switch {
	case s == nil:
	case u.Move:
		m.RequestMove(key, uectx.Move{Access: u.Access, MultiAccess: s.MultiAccess})
	case u.Report.UserPlane != nf.Activating || !u.Report.N2.IsZero():
	case s.SetupSentUntil.After(m.Now) && u.Access == s.Access:
		s.SetupSentUntil, m.Changed = time.Time{}, true
		return false
	default:
		for i := range m.Waiting {
			if e := &m.Waiting[i]; isSetupOf(e, s) && e.Access == u.Access {
				return false
			}
		}
	}
	return true
}

func isSetupOf(e *uectx.Event, s *uectx.Session) bool {
	return e.N2.Type == nf.N2SetupRequest && e.Session == s.ID && e.Generation == s.Generation
}
