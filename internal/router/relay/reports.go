package relay

import (
	"context"
	"fmt"
	"sync"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing"
)

// longestHandover is how long an N2 handover that the node never ends holds
// transfers back.
const longestHandover = 15 * time.Second

// SessionUpdate is what a node has to tell the SMF of one session.
type SessionUpdate struct {
	Session nas.PDUSessionID
	// Generation is that of the event or result being answered. With zero, the
	// update is for whichever session has the ID now.
	Generation uint64
	Report     nf.RANReport
	// Move takes the session to the access of the call.
	Move bool
}

// SessionResult is an SMF's answer to a [SessionUpdate].
type SessionResult struct {
	Session    nas.PDUSessionID
	Generation uint64
	SNSSAI     nas.SNSSAI
	Downlink   []byte // a plain DL NAS TRANSPORT
	N2         nf.N2Info
	UserPlane  nf.UserPlaneState
	Handover   nf.HandoverState
	// Err is ErrUnknownSession, or an error of package nf. A refusal may come
	// with a Downlink and N2.
	Err error
}

// report is one update on its way through.
type report struct {
	SessionUpdate
	session        *uectx.Session
	forPredecessor bool
	answer         nf.SMAnswer
	err            error
}

// UpdateSessions passes reports on to the sessions' SMFs, side by side, with
// the UE's stored location. The results are in the order of the updates.
func (r *Relay) UpdateSessions(ctx context.Context, id nf.UEID, node string, access nas.Access, updates []SessionUpdate) ([]SessionResult, error) {
	ctx = detach(ctx)
	if err := checkUpdates(updates); err != nil {
		return nil, err
	}
	ue, err := r.changeUE(ctx, id, node, nil, func(d *transaction) error { return unchangedUnless(d.trackHandover(updates)) })
	if err != nil {
		return nil, err
	}
	reports := make([]report, len(updates))
	var calls sync.WaitGroup
	for i, u := range updates {
		reports[i].SessionUpdate = u
		calls.Go(func() { reports[i].err = r.sendReport(ctx, ue, node, access, &reports[i]) })
	}
	calls.Wait()

	known := ue
	for i := range reports {
		if s := reports[i].session; s != nil && s != ue.Session(s.ID) {
			known = nil // a report waited for a create, and saw a newer record
		}
	}
	_, err = r.changeIf(ctx, id, known, func(d *transaction) (changed bool) {
		for i := range reports {
			changed = d.applyReport(access, &reports[i]) || changed
		}
		return changed
	})
	if err != nil {
		return nil, err
	}
	results := make([]SessionResult, len(reports))
	for i := range reports {
		results[i] = reports[i].result()
	}
	return results, nil
}

func checkUpdates(updates []SessionUpdate) error {
	var seen SessionSet
	for _, u := range updates {
		switch rp := &u.Report; {
		case !u.Session.Valid():
			return invalid("PDU session ID %d is not from 1 to %d", u.Session, nas.MaxPDUSessionID)
		case seen.Has(u.Session):
			return invalid("session %d has two updates; send them one after the other", u.Session)
		case rp.N2.IsZero() && rp.UserPlane == "" && rp.Handover == "" && rp.PathSwitch == 0 && !u.Move:
			return invalid("the update of session %d says nothing", u.Session)
		}
		seen = seen.With(u.Session)
	}
	return nil
}

// trackHandover runs before the SMFs are told, since one that was refused
// during the handover tries again as soon as it hears of the end.
func (d *transaction) trackHandover(updates []SessionUpdate) (changed bool) {
	was := d.HandoverUntil
	for _, u := range updates {
		switch u.Report.Handover {
		case nf.HandoverPreparing, nf.HandoverPrepared:
			d.HandoverUntil = d.now.Add(longestHandover)
		case nf.HandoverCompleted, nf.HandoverCancelled:
			d.HandoverUntil = time.Time{}
		}
	}
	return !d.HandoverUntil.Equal(was)
}

func (r *Relay) sendReport(ctx context.Context, ue *uectx.UE, node string, access nas.Access, rp *report) (err error) {
	if !rp.answersPredecessor(ue.Session(rp.Session)) {
		// The RAN's answer to an accept may overtake the SMF's answer to the create.
		if ue, err = r.awaitCreate(ctx, ue, node, rp.Session); err != nil {
			return err
		}
	}
	s := ue.Session(rp.Session)
	request := &nf.UpdateSMContext{Subscriber: subscriberIn(ue, s, access), Report: rp.Report}
	switch {
	case rp.answersPredecessor(s):
		rp.session, rp.forPredecessor = s, true
		r.reportToPredecessor(ctx, ue.ID(), s.Predecessor, request)
		return nil
	case s == nil || rp.Generation != 0 && rp.Generation != s.Generation:
		return fmt.Errorf("%w %d", ErrUnknownSession, rp.Session)
	}
	rp.session = s
	request.TargetAccess = rp.Move
	request.LADNPresence = routing.LADNPresence(&r.view.Load().policy, s.DNN, ue.Location)
	rp.answer, err = r.updateSMContext(ctx, ue.ID(), s.SMContext, request)
	return err
}

// answersPredecessor reports whether this is the RAN's answer to the release of
// the session that had the ID before s (a12).
func (rp *report) answersPredecessor(s *uectx.Session) bool {
	return s != nil && s.Predecessor.Reference != "" && rp.Report.N2.Type == nf.N2ReleaseResponse && rp.Generation != s.Generation
}

// reportToPredecessor is a courtesy: most SMFs have forgotten the context by
// now, and the observer has heard of any failure.
func (r *Relay) reportToPredecessor(ctx context.Context, ue nf.UEID, sm nf.SMContext, request *nf.UpdateSMContext) {
	if r.checkOwner(ctx, sm.Reference, nf.SessionKey{}) == nil {
		_, _ = r.updateSMContext(ctx, ue, sm, request)
	}
}

func (d *transaction) applyReport(access nas.Access, rp *report) (changed bool) {
	if rp.session == nil {
		return false
	}
	s := d.SessionOf(d.Key(rp.session))
	if s == nil {
		return false
	}
	was := *s
	s.Predecessor = nf.SMContext{} // the RAN answers in order, so it has said all about that one
	if rp.err == nil && !rp.forPredecessor {
		s.UserPlane = rp.userPlane(s.UserPlane)
		if rp.Move {
			s.Access = access
		}
	}
	changed = *s != was || changesContext(s, rp.answer, rp.err)
	d.applySMFResponse(s, rp.answer, rp.err)
	return changed
}

// userPlane reports whether the session has user plane resources now.
func (rp *report) userPlane(had bool) bool {
	switch rp.Report.N2.Type {
	case nf.N2SetupResponse:
		return true
	case nf.N2SetupFailure, nf.N2ReleaseResponse, nf.N2NotifyReleased:
		return false
	}
	if rp.Report.UserPlane == nf.Deactivated || rp.answer.UserPlane == nf.Deactivated || rp.Report.PathSwitch == nf.FailedToBeSwitched {
		return false
	}
	return had || rp.answer.UserPlane == nf.Activated
}

func (rp *report) result() SessionResult {
	result := SessionResult{
		Session: rp.Session, Generation: rp.Generation, Err: rp.err,
		N2: rp.answer.N2, UserPlane: rp.answer.UserPlane, Handover: rp.answer.Handover,
	}
	if rp.session != nil && !rp.forPredecessor {
		result.Generation, result.SNSSAI = rp.session.Generation, rp.session.SNSSAI
	}
	var err error
	if result.Downlink, err = smDownlink(rp.Session, rp.answer.N1); err != nil {
		result.Err = err
	}
	return result
}
