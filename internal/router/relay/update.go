package relay

import (
	"context"
	"errors"
	"fmt"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing"
)

// releaseGrace is how long an SMF has to end a session after the UE has
// confirmed its release. Neither free5GC nor Open5GS always says that it has.
const releaseGrace = 90 * time.Second

// update forwards a 5GSM message on an existing SM context.
func (j *routingJob) update(ctx context.Context, result *Result) error {
	s := j.ue.Session(result.Decision.Session.ID)
	answer, failure := j.updateSMContext(ctx, j.uplink.UE, s.SMContext, &nf.UpdateSMContext{
		Subscriber:   subscriberIn(j.ue, s, j.uplink.Access),
		N1:           result.Payload.Payload,
		Continuation: result.Decision.Continuation,
	})
	result.name(s)
	result.takeAnswer(answer, failure)
	j.backOffIfBusy(result, failure)

	wanted := &result.Decision.Session
	taken := failure == nil && nas.SMTypeOf(nas.N1SM, answer.N1) != nas.SMEstablishmentReject
	moved := taken && (wanted.Access != s.Access || wanted.MultiAccess != s.MultiAccess || wanted.UserPlane != s.UserPlane)
	released := taken && nas.SMTypeOf(nas.N1SM, result.Payload.Payload) == nas.SMReleaseComplete
	if !moved && !released && !changesContext(s, answer, failure) {
		return nil
	}
	return j.changeSession(ctx, s, answer, failure, func(d *transaction, s *uectx.Session) {
		if moved {
			s.Access, s.MultiAccess, s.UserPlane = wanted.Access, wanted.MultiAccess, wanted.UserPlane
		}
		if released {
			s.ReleasedUntil = d.now.Add(releaseGrace)
		}
	})
}

// sendMOData forwards CIoT user data.
func (j *routingJob) sendMOData(ctx context.Context, result *Result) error {
	s := j.ue.SessionOf(j.ue.Key(&result.Decision.Session))
	if s == nil { // it ended while the release assistance was being stored
		result.failIf(fmt.Errorf("%w: %w", nf.ErrNotSent, errSessionGone))
		return nil
	}
	var answer nf.SMAnswer
	failure := j.callSMContext(ctx, j.uplink.UE, s.SMContext, "SendMOData", func() (err error) {
		answer, err = j.nfs.SendMOData(ctx, s.SMContext, result.Payload.Payload)
		return err
	})
	result.name(s)
	result.failIf(failure)
	if !changesContext(s, answer, failure) {
		return nil
	}
	return j.changeSession(ctx, s, answer, failure, func(*transaction, *uectx.Session) {})
}

// changeSession stores what an SMF's answer means for a session, if that
// session is still there.
func (j *routingJob) changeSession(ctx context.Context, was *uectx.Session, answer nf.SMAnswer, failure error, more func(*transaction, *uectx.Session)) (err error) {
	key := j.ue.Key(was)
	j.ue, err = j.changeIf(ctx, key.UE, j.ue, func(d *transaction) bool {
		s := d.SessionOf(key)
		if s != nil {
			more(d, s)
			d.applySMFResponse(s, answer, failure)
		}
		return s != nil
	})
	return err
}

// changesContext reports whether [transaction.applySMFResponse] has anything to do.
func changesContext(s *uectx.Session, answer nf.SMAnswer, failure error) bool {
	return errors.Is(failure, nf.ErrNotFound) || answer.Reference != "" && answer.Reference != s.Reference
}

// applySMFResponse drops a session that its SMF does not know, and otherwise remembers
// the form of the reference that worked. A time-out changes nothing.
func (d *transaction) applySMFResponse(s *uectx.Session, answer nf.SMAnswer, failure error) {
	switch {
	case errors.Is(failure, nf.ErrNotFound):
		d.announce(*s, ReasonUnknownToSMF)
		d.drop(*s)
	case answer.Reference != "":
		s.Reference = answer.Reference
	}
}

func (r *Relay) updateSMContext(ctx context.Context, ue nf.UEID, sm nf.SMContext, request *nf.UpdateSMContext) (answer nf.SMAnswer, err error) {
	err = r.callSMContext(ctx, ue, sm, "UpdateSMContext", func() (err error) {
		answer, err = r.nfs.UpdateSMContext(ctx, sm, request)
		return err
	})
	return answer, err
}

func (r *Relay) callSMContext(ctx context.Context, ue nf.UEID, sm nf.SMContext, operation string, do func() error) error {
	if sm.Reference == "" {
		return fmt.Errorf("%w: %w", nf.ErrNotSent, errNoReference)
	}
	return r.call(ctx, Call{UE: ue, NF: nf.SMF, Target: sm.SMF, Operation: operation}, do)
}

// takeAnswer puts an SMF's answer in the result. A refusal that has a 5GSM
// message for the UE counts as forwarded: that message is the SMF's to give.
// A 404 for an existing context does not, since the context is gone.
func (r *Result) takeAnswer(answer nf.SMAnswer, failure error) {
	lostContext := errors.Is(failure, nf.ErrNotFound) && r.Decision.Operation != routing.CreateSMContext
	if failure != nil && (len(answer.N1) == 0 || lostContext) {
		r.failIf(failure)
		return
	}
	r.N2 = answer.N2
	var err error
	r.Downlink, err = smDownlink(r.Session, answer.N1)
	r.failIf(err)
}

// smDownlink wraps a 5GSM message, if there is one, in a DL NAS TRANSPORT.
func smDownlink(session nas.PDUSessionID, n1 []byte) ([]byte, error) {
	if len(n1) == 0 {
		return nil, nil
	}
	return encodeDownlink(&nas.DLNASTransport{PayloadContainerType: nas.N1SM, Payload: n1, PDUSessionID: session, HasPDUSessionID: true})
}

func encodeDownlink(m *nas.DLNASTransport) ([]byte, error) {
	if err := m.Validate(); err != nil {
		return nil, invalid("no DL NAS TRANSPORT can carry this: %v", err)
	}
	return m.Encode(), nil
}
