package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
	"github.com/amf-router/amf-router/test/chaos/ledger"
)

// establish reports whether the UE has the session now. An ID in use is used again (a12).
func (u *ue) establish(ctx context.Context, id nas.PDUSessionID) bool {
	if old := u.sessions[id]; !u.connect(ctx) || u.sessions[id] != nil && !u.verifyAndEnd(ctx, old) {
		return false
	}
	dnn := dnns[u.random.IntN(len(dnns))]
	s := u.ledger.Asked(u.id, id, smfsServing(dnn))
	return u.try(ctx, sessionTimer, func(ctx context.Context) error {
		request := u.smMessage(id, nas.SMEstablishmentRequest, s.Request)
		request.RequestType, request.DNN = nas.InitialRequest, dnn
		err := u.ask(ctx, request, nas.SMEstablishmentAccept)
		if err == nil {
			u.ledger.Confirmed(s)
			u.sessions[id] = s
		}
		return err
	})
}

// use reports whether the UE is connected, and still has the session.
func (u *ue) use(ctx context.Context, s *ledger.Session) bool {
	return u.connect(ctx) && u.sessions[s.ID] == s
}

// verifyAndEnd uses a session once more before the UE ends it, since a loss could
// not be seen afterwards. If that fails, the session is not ended.
func (u *ue) verifyAndEnd(ctx context.Context, s *ledger.Session) bool {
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
func (u *ue) sendData(ctx context.Context, s *ledger.Session, packets int) bool {
	return u.use(ctx, s) && u.try(ctx, sessionTimer, func(ctx context.Context) (err error) {
		var results []<-chan error
		for range packets {
			tag := u.ledger.Uplink(s)
			results = append(results, u.results.expect(tag))
			packet := &nas.ULNASTransport{PayloadContainerType: nas.CIoTUserData, Payload: tag.Octets(), PDUSessionID: s.ID, HasPDUSessionID: true}
			if err := u.phone.Send(packet); err != nil {
				return err
			}
		}
		for _, result := range results {
			select {
			case failure := <-result:
				err = errors.Join(err, failure)
			case <-ctx.Done():
				return fmt.Errorf("no result for a packet: %w", ctx.Err())
			}
		}
		return err
	})
}

func (u *ue) modify(ctx context.Context, s *ledger.Session) {
	if u.use(ctx, s) {
		u.converse(ctx, s, nas.SMModificationRequest, nas.SMModificationCommand)
	}
}

func (u *ue) release(ctx context.Context, s *ledger.Session) {
	if u.verifyAndEnd(ctx, s) {
		u.converse(ctx, s, nas.SMReleaseRequest, nas.SMReleaseCommand)
	}
}

// converse begins a 5GSM procedure, which the phone completes.
func (u *ue) converse(ctx context.Context, s *ledger.Session, request, command nas.SMMessageType) {
	u.try(ctx, sessionTimer, func(ctx context.Context) error {
		return u.ask(ctx, u.smMessage(s.ID, request, u.ledger.Uplink(s)), command)
	})
}

// ask sends the UE's newest 5GSM message, and waits for the answer in its transaction.
func (u *ue) ask(ctx context.Context, request nas.ULNASTransport, success nas.SMMessageType) error {
	var answer nas.SMHeader
	e, err := u.phone.Expect(ctx, func(e ngran.Event) bool {
		d, ok := e.NAS.(*nas.DLNASTransport)
		if !ok || d.PayloadContainerType != nas.N1SM {
			return false
		}
		answer, _ = nas.ReadSMHeader(d.Payload)
		return answer.PTI == u.pti
	}, func() error { return u.phone.Send(&request) })
	if err == nil && answer.MessageType != success {
		return fmt.Errorf("got %v with cause %v, and no %v", answer.MessageType, e.NAS.(*nas.DLNASTransport).Cause, success)
	}
	return err
}

// smMessage begins a transaction. The tag is in the extended protocol configuration options.
func (u *ue) smMessage(id nas.PDUSessionID, t nas.SMMessageType, tag ledger.Tag) nas.ULNASTransport {
	const ieiExtendedPCO, maxPTI = 0x7b, 254
	m, options := payload.NewSM(id, t), tag.Octets()
	u.pti = u.pti%maxPTI + 1
	m.PTI = u.pti
	return nas.SMUplink(slices.Concat(m.Encode(), []byte{ieiExtendedPCO, 0, byte(len(options))}, options), nas.NoRequestType, "")
}

// smfOf returns nil until an SMF has answered the session's request.
func (u *ue) smfOf(s *ledger.Session) *smf {
	id := u.ledger.SMFOf(s)
	if i := slices.IndexFunc(u.smfs, func(s *smf) bool { return s.id == id }); i >= 0 {
		return u.smfs[i]
	}
	return nil
}

// receiveData has the session's SMF send packets, each after the answer to the one before.
// It reports whether all were accepted, and have arrived or been returned in time. None is
// sent towards a connection that the UE has left, where the gNB would lose it.
func (u *ue) receiveData(ctx context.Context, s *ledger.Session) bool {
	smf := u.smfOf(s)
	return smf != nil && u.sessions[s.ID] == s && !u.strayed && u.try(ctx, mobilityTimer, func(ctx context.Context) (err error) {
		var accepted []ledger.Tag
		for range burst {
			tag := u.ledger.Downlink(u.id)
			failure := smf.sendData(ctx, s, tag)
			if err = errors.Join(err, failure); failure == nil {
				u.ledger.Accepted(tag)
				accepted = append(accepted, tag)
			}
		}
		if late := lasting(ctx, sessionTimer*u.timeout, accepted, u.ledger.Outstanding); len(late) > 0 {
			u.downlinks = append(u.downlinks, late...)
			return errors.New("a downlink is late")
		}
		return err
	})
}

// exchangeSMS sends a short message and gets one, each with the SUPI as its text.
func (u *ue) exchangeSMS(ctx context.Context) {
	if u.connect(ctx) && u.phone.State().Accept.SMSAllowed {
		u.try(ctx, sessionTimer, func(ctx context.Context) error {
			if err := u.phone.SendSMS(ctx, string(u.id)); err != nil {
				return err
			}
			return u.core.SMSF.SendSMS(ctx, u.id, string(u.id))
		})
	}
}
