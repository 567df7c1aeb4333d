package relay

import (
	"context"
	"fmt"
	"sync"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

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
	lifecycle.Update
	key            nf.SessionKey // its generation is the caller's until session is known
	session        *uectx.Session
	tellSMF        bool
	forPredecessor bool
}

// UpdateSessions passes reports on to the sessions' SMFs, side by side, with
// the UE's stored location. The results are in the order of the updates.
func (r *Relay) UpdateSessions(ctx context.Context, id nf.UEID, node string, access nas.Access, updates []SessionUpdate) ([]SessionResult, error) {
	ctx = detach(ctx)
	if err := checkUpdates(updates); err != nil {
		return nil, err
	}
	reports := make([]report, len(updates))
	ue, err := r.changeUE(ctx, id, node, nil, func(d *transaction) error {
		for i, u := range updates {
			rp := &reports[i]
			rp.Update = lifecycle.Update{Access: access, Report: u.Report, Move: u.Move}
			rp.key = nf.SessionKey{UE: id, ID: u.Session, Generation: u.Generation}
			rp.tellSMF = d.Reported(rp.keyIn(d.UE), &rp.Update)
		}
		return d.errIfUnchanged()
	})
	if err != nil {
		return nil, err
	}
	var calls sync.WaitGroup
	for i := range reports {
		if rp := &reports[i]; i < len(reports)-1 {
			calls.Go(func() { rp.Err = r.sendReport(ctx, ue, node, rp) })
		} else { // a new goroutine would have to grow its stack
			rp.Err = r.sendReport(ctx, ue, node, rp)
		}
	}
	calls.Wait()

	known := ue
	for i := range reports {
		if rp := &reports[i]; rp.session != nil && rp.session != ue.Session(rp.key.ID) || rp.Answer.N2.Type == nf.N2SetupRequest {
			known = nil // it waited for a create, or may have crossed with a transfer
		}
	}
	_, err = r.apply(ctx, id, known, func(m *lifecycle.Machine) {
		for i := range reports {
			reports[i].apply(m)
		}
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
	var seen nas.SessionSet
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

// keyIn names the session that the report is for.
func (rp *report) keyIn(ue *uectx.UE) nf.SessionKey {
	if s := ue.Session(rp.key.ID); s != nil && rp.key.Generation == 0 {
		return ue.Key(s)
	}
	return rp.key
}

func (r *Relay) sendReport(ctx context.Context, ue *uectx.UE, node string, rp *report) (err error) {
	if !rp.answersPredecessor(ue.Session(rp.key.ID)) {
		// The RAN's answer to an accept may overtake the SMF's answer to the create.
		if ue, err = r.awaitCreate(ctx, ue, node, rp.key.ID); err != nil {
			return err
		}
	}
	s := ue.Session(rp.key.ID)
	request := &nf.UpdateSMContext{Subscriber: subscriberIn(ue, s, rp.Access), Report: rp.Report}
	if rp.answersPredecessor(s) {
		rp.session, rp.forPredecessor = s, true
		r.reportToPredecessor(ctx, ue.ID(), s.Predecessor, request)
		return nil
	}
	if rp.session = ue.SessionOf(rp.keyIn(ue)); rp.session == nil {
		return fmt.Errorf("%w %d", ErrUnknownSession, rp.key.ID)
	}
	if rp.key = ue.Key(s); !rp.tellSMF {
		rp.Answer.UserPlane = nf.Activating
		return nil
	}
	request.TargetAccess = rp.Move
	request.LADNPresence = routing.LADNPresence(&r.view.Load().policy, s.DNN, ue.Location)
	rp.Answer, err = r.updateSMContext(ctx, ue.ID(), s.SMContext, request)
	r.prepareMove(ctx, rp.key, s.SMF, &rp.Answer)
	rp.Err = err
	r.suspectIfLost(ctx, s, &rp.Update)
	return err
}

// answersPredecessor reports whether this is the RAN's answer to the release of
// the session that had the ID before s (a12).
func (rp *report) answersPredecessor(s *uectx.Session) bool {
	return s != nil && s.Predecessor.Reference != "" && rp.Report.N2.Type == nf.N2ReleaseResponse && rp.key.Generation != s.Generation
}

// reportToPredecessor is a courtesy: most SMFs have forgotten the context by
// now, and the observer has heard of any failure.
func (r *Relay) reportToPredecessor(ctx context.Context, ue nf.UEID, sm nf.SMContext, request *nf.UpdateSMContext) {
	if r.checkOwner(ctx, sm.Reference, nf.SessionKey{}) == nil {
		_, _ = r.updateSMContext(ctx, ue, sm, request)
	}
}

func (rp *report) apply(m *lifecycle.Machine) {
	if rp.session != nil {
		m.ForgetPredecessor(m.Key(rp.session))
	}
	if !rp.forPredecessor {
		m.Updated(rp.key, &rp.Update)
	}
}

func (rp *report) result() SessionResult {
	result := SessionResult{
		Session: rp.key.ID, Generation: rp.key.Generation, Err: rp.Err,
		N2: rp.Answer.N2, UserPlane: rp.Answer.UserPlane, Handover: rp.Answer.Handover,
	}
	if rp.session != nil && !rp.forPredecessor {
		result.SNSSAI = rp.session.SNSSAI
	}
	var err error
	if result.Downlink, err = smDownlink(rp.key.ID, rp.Answer.N1); err != nil {
		result.Err = err
	}
	return result
}
