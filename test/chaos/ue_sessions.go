package main

import (
	"context"
	"fmt"
	"slices"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
	"github.com/amf-router/amf-router/test/chaos/ledger"
)

// establish reports whether the UE has the session now. An ID in use is used again (a12).
func (u *ue) establish(ctx context.Context, id nas.PDUSessionID) bool {
	if old := u.sessions[id]; old != nil && !u.verifyAndEnd(ctx, old) {
		return false
	}
	dnn := dnns[u.random.IntN(len(dnns))]
	s := u.ledger.Asked(u.id, id, smfsServing(dnn))
	message := smMessage(id, nas.SMEstablishmentRequest, s.Request)
	message.RequestType, message.DNN = nas.InitialRequest, dnn
	result := u.start(ctx, message)()
	if result == nil {
		u.syncSessions(ctx)
		return false
	}
	u.ledger.Confirmed(s, result.Session.Generation)
	u.sessions[id] = &session{s, u.smfs[slices.IndexFunc(u.smfs, func(s *smf) bool { return s.id == result.Target })]}
	return true
}

// verifyAndEnd uses a session once more before the UE ends it, since a loss could
// not be seen afterwards. If that fails, the session is not ended.
func (u *ue) verifyAndEnd(ctx context.Context, s *session) bool {
	works := u.sendData(ctx, s, 1)
	if works {
		u.end(s)
	}
	return works
}

func (u *ue) verifySessions(ctx context.Context) {
	for _, s := range u.sessions {
		u.sendData(ctx, s, 1)
	}
}

// sendData sends packets without waiting in between, and reports whether all were forwarded.
func (u *ue) sendData(ctx context.Context, s *session, packets int) bool {
	results := map[ledger.Tag]func() *pb.Result{}
	for range packets {
		tag := u.ledger.Uplink(s.Session)
		results[tag] = u.start(ctx, nas.ULNASTransport{
			PayloadContainerType: nas.CIoTUserData, Payload: tag.Octets(), PDUSessionID: s.ID, HasPDUSessionID: true,
		})
	}
	all := true
	for tag, result := range results {
		all = u.forwardedIn(s, tag, result()) && all
	}
	if !all {
		u.syncSessions(ctx)
	}
	return all
}

func (u *ue) forwardedIn(s *session, tag ledger.Tag, result *pb.Result) bool {
	if result == nil {
		return false
	}
	u.ledger.Forwarded(tag)
	if result.Session.Generation != s.Generation {
		u.lose(s, "replaced by another with its ID")
		return false
	}
	return true
}

func (u *ue) modify(ctx context.Context, s *session) {
	u.converse(ctx, s, nas.SMModificationRequest, nas.SMModificationComplete)
}

func (u *ue) release(ctx context.Context, s *session) {
	if u.verifyAndEnd(ctx, s) {
		u.converse(ctx, s, nas.SMReleaseRequest, nas.SMReleaseComplete)
	}
}

// converse sends 5GSM messages, each after the answer to the one before.
func (u *ue) converse(ctx context.Context, s *session, messages ...nas.SMMessageType) {
	for _, t := range messages {
		tag := u.ledger.Uplink(s.Session)
		result := u.start(ctx, smMessage(s.ID, t, tag))()
		if !u.forwardedIn(s, tag, result) {
			u.syncSessions(ctx)
			return
		}
		u.node.answerN2(ctx, u.id, result.Session, result.N2)
	}
}

// receiveData has the session's SMF send packets, each after the answer to the one before.
func (u *ue) receiveData(ctx context.Context, s *session) {
	for range burst {
		tag := u.ledger.Downlink(u.id)
		if _, err := s.smf.SendData(ctx, u.id, s.ID, tag.Octets()); err == nil {
			u.ledger.Accepted(tag)
			u.downlinks = append(u.downlinks, tag)
		}
	}
}

// start sends an uplink, and returns the wait for its result. That gives nil
// unless the payload was forwarded.
func (u *ue) start(ctx context.Context, message nas.ULNASTransport) func() *pb.Result {
	pending, err := u.node.StartUplink(ctx, pb.NewUplink(string(u.id), message.Encode()))
	return func() (result *pb.Result) {
		if err == nil {
			result, err = forwardedResult(ctx, pending)
		}
		u.answered(err)
		return result
	}
}

func forwardedResult(ctx context.Context, pending *client.Pending[*pb.SendUplinkResponse]) (*pb.Result, error) {
	response, err := pending.Wait(ctx)
	if err != nil {
		return nil, err
	}
	result := response.Results[0]
	if result.Outcome != pb.Outcome_OUTCOME_FORWARDED {
		return nil, fmt.Errorf("%w with #%d: %s", errReturned, result.Cause, result.Reason)
	}
	return result, nil
}

// smMessage returns a 5GSM message with a tag in its extended protocol configuration options.
func smMessage(id nas.PDUSessionID, t nas.SMMessageType, tag ledger.Tag) nas.ULNASTransport {
	const ieiExtendedPCO = 0x7b
	options := tag.Octets()
	return nas.SMUplink(slices.Concat(payload.NewSM(id, t).Encode(), []byte{ieiExtendedPCO, 0, byte(len(options))}, options), nas.NoRequestType, "")
}
