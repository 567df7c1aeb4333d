package sim

import (
	"cmp"
	"context"
	"net/http"
	"strconv"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

// The callbacks that the NFs serve.
const (
	failurePath = "/transfer-failure/"
	// NotifyPath is also where the router sends N1 messages without a subscription.
	NotifyPath   = "/n1-message-notify"
	n2NotifyPath = "/n2-info-notify/"
)

// Transfer is N1N2MessageTransfer, tried once. The NF fills in Sender and, unless it
// is given, FailureURI; a failure notification comes as a [Message]. A refusal is an [*nf.Refusal].
func (s *Server) Transfer(ctx context.Context, t nf.Transfer) (nf.TransferCause, error) {
	response, err := s.call(ctx, call{
		operation: "N1N2MessageTransfer", uri: s.root().Transfer(t.UE), ue: t.UE, session: t.Session,
		message: message{json: s.transferData(&t), payloadType: t.PayloadType, payload: t.Payload, n2: t.N2},
	})
	var data model.N1N2MessageTransferRspData
	if err == nil {
		err = model.Decode(response.Body, &data)
	}
	return data.Cause, err
}

// FailureURI returns where the NF hears that a transfer did not arrive.
func (s *Server) FailureURI(ue nf.UEID, session nas.PDUSessionID) string {
	return s.URL() + failurePath + model.Segment(ue) + "/" + strconv.Itoa(int(session))
}

// followUp is a transfer that no caller waits for. It outlasts a handover or a
// router's restart, and is never delivered twice.
func (s *Server) followUp(ctx context.Context, t nf.Transfer) error {
	return s.retry(ctx, func(err error) bool { return notActedOn(err) && statusOf(err) != http.StatusServiceUnavailable }, func() error {
		_, err := s.Transfer(ctx, t)
		return err
	})
}

func (s *Server) transferData(t *nf.Transfer) *model.N1N2MessageTransferReqData {
	data := &model.N1N2MessageTransferReqData{
		PduSessionID: t.Session, LcsCorrelationID: t.CorrelationID, SkipInd: t.SkipIfIdle,
		N1N2FailureTxfNotifURI: cmp.Or(t.FailureURI, s.FailureURI(t.UE, t.Session)),
	}
	switch {
	case t.PayloadType == nas.CIoTUserData:
		data.MtData = model.Ref(n1ID)
	case len(t.Payload) > 0:
		class := nf.N1Classes{}.Of(t.PayloadType)
		data.N1MessageContainer = &model.N1MessageContainer{N1MessageClass: class, N1MessageContent: model.Ref(n1ID), NfID: s.optionalID()}
	}
	if !t.N2.IsZero() {
		data.N2InfoContainer = s.n2Container(t)
	}
	if t.Reallocation != 0 {
		data.SmfReallocationInd = new(t.Reallocation == nf.ReallocateSMF)
	}
	if t.HasTargetAccess {
		data.TargetAccess = model.NewAccessType(t.TargetAccess)
	}
	if change := s.dialect().transfer; change != nil && s.nfType == nf.SMF {
		change(data)
	}
	return data
}

func (s *Server) n2Container(t *nf.Transfer) *model.N2InfoContainer {
	content := &model.N2InfoContent{NgapIeType: t.N2.Type, NgapData: model.Ref(n2ID)}
	if t.N2.Type == nf.N2NRPPaPDU {
		return &model.N2InfoContainer{N2InformationClass: nf.N2NRPPa, NrppaInfo: &model.NrppaInformation{NfID: s.InstanceID(), NrppaPdu: content}}
	}
	return &model.N2InfoContainer{
		N2InformationClass: nf.N2SM,
		SmInfo:             &model.N2SmInformation{PduSessionID: t.Session, N2InfoContent: content, SNssai: model.NewSnssai(t.SNSSAI)},
	}
}

// failureListener is an NF that acts on a downlink which did not arrive.
type failureListener interface {
	undelivered(ue nf.UEID, session nas.PDUSessionID) (then func(context.Context))
}

func (s *Server) transferFailed(r *request, data *model.N1N2MsgTxfrFailureNotification) reply {
	session, err := strconv.ParseUint(r.http.PathValue("session"), 10, 8)
	if err != nil {
		return notFound()
	}
	r.Session = nas.PDUSessionID(session)
	s.inbox.add(Message{UE: r.UE, Session: r.Session, Failure: data.Cause})
	rp := noContent()
	if listener, ok := s.state.(failureListener); ok {
		rp.then = listener.undelivered(r.UE, r.Session)
	}
	return rp
}

// ask sends a transfer, and waits for the UE's answer or a failure notification.
func (s *Server) ask(ctx context.Context, t nf.Transfer, isAnswer func(*Message) bool) (Message, error) {
	return s.inbox.await(ctx, t.UE, isAnswer, func() error {
		_, err := s.Transfer(ctx, t)
		return err
	})
}

// Subscribe is N1N2MessageSubscribe, to a class of N1 messages or with "" to NRPPa.
func (s *Server) Subscribe(ctx context.Context, ue nf.UEID, class nf.N1Class) (unsubscribe func() error, err error) {
	data := &model.UeN1N2InfoSubscriptionCreateData{NfID: s.optionalID()}
	if class != "" {
		data.N1MessageClass, data.N1NotifyCallbackURI = class, s.URL()+NotifyPath+"/"+model.Segment(ue)
	} else {
		data.N2InformationClass, data.N2NotifyCallbackURI = nf.N2NRPPa, s.URL()+n2NotifyPath+model.Segment(ue)
	}
	response, err := s.call(ctx, call{operation: "N1N2MessageSubscribe", uri: s.root().Subscriptions(ue), ue: ue, message: message{json: data}})
	return func() error {
		_, err := s.call(context.WithoutCancel(ctx), call{operation: "N1N2MessageUnSubscribe", method: http.MethodDelete, uri: response.Location, ue: ue})
		return err
	}, err
}

// askSubscribed is ask within a subscription to the answer's class.
func (s *Server) askSubscribed(ctx context.Context, class nf.N1Class, t nf.Transfer, isAnswer func(*Message) bool) (Message, error) {
	unsubscribe, err := s.Subscribe(ctx, t.UE, class)
	if err != nil {
		return Message{}, err
	}
	m, err := s.ask(ctx, t, isAnswer)
	return m, cmp.Or(err, unsubscribe())
}

// serveNotifications takes N1 messages at any URI that is no other operation's,
// since a configuration may name its own. The APIs of other NFs are not found.
func (s *Server) serveNotifications() {
	for _, pattern := range []string{"POST /", "POST " + NotifyPath + "/{ue}"} {
		s.route(pattern, "N1MessageNotify", withJSON(s.n1Notified))
	}
	for _, api := range []string{model.NsmfPDUSession, model.NsmsfSMS, model.NudmSDM, model.NausfAuth, model.NpcfAMPolicyControl, model.NnefAuthentication} {
		s.route("POST "+api+"/", unknownOperation, noSuchResource)
	}
}

func (s *Server) n1Notified(r *request, data *model.N1MessageNotification) reply {
	t, _ := nf.N1Classes{}.PayloadType(data.N1MessageContainer.N1MessageClass)
	if len(r.carries(t, data.N1MessageContainer.N1MessageContent)) == 0 {
		return malformed(model.Missing("/n1MessageContainer/n1MessageContent"))
	}
	r.UE = cmp.Or(r.UE, nf.UEID(data.Supi))
	s.inbox.add(Message{UE: r.UE, Type: t, Payload: r.Request.Payload, CorrelationID: data.LcsCorrelationID})
	return noContent()
}
