package load

import (
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

// The PDU sessions of a UE.
const (
	KnownSession  nas.PDUSessionID = 1
	SecondSession nas.PDUSessionID = 2
	// refusedSession is never established, so a reject releases nothing.
	refusedSession nas.PDUSessionID = 3
)

const (
	unsubscribedDNN nas.DNN = "not-subscribed"
	lastPTI         uint8   = 254
)

// A worker sends one message at a time. Of n workers it has every nth UE, so no
// UE has two messages in flight.
type worker struct {
	*Generator
	index     int
	random    *rand.Rand
	pti       uint8
	downlinks chan downlink
}

// downlink is a 5GSM message that came as an event.
type downlink struct {
	ue     int
	header nas.SMHeader
}

func newWorker(g *Generator, index int) *worker {
	return &worker{Generator: g, index: index, random: rand.New(rand.NewPCG(g.firstIMSI, uint64(index))), downlinks: make(chan downlink, 16)}
}

func (w *worker) randomUE() int {
	n := len(w.workers)
	return w.index + n*w.random.IntN((w.UEs-w.index+n-1)/n)
}

// exchange sends one message, and checks what comes back.
func (w *worker) exchange(ctx context.Context, kind Kind, ue int) error {
	switch kind {
	case Forward:
		_, err := w.forward(ctx, ue, w.message(nas.SMModificationComplete, KnownSession))
		return err
	case Modify:
		return w.modify(ctx, ue)
	case Establish:
		return w.establish(ctx, ue, SecondSession)
	default:
		return w.reject(ctx, ue)
	}
}

func (w *worker) modify(ctx context.Context, ue int) error {
	m := w.message(nas.SMModificationRequest, KnownSession)
	m.RequestType = nas.ModificationRequest
	result, err := w.forward(ctx, ue, m)
	if err != nil {
		return err
	}
	header, _ := smHeader(result.Downlink)
	return w.expect(header, nas.SMModificationCommand, KnownSession)
}

func (w *worker) establish(ctx context.Context, ue int, session nas.PDUSessionID) error {
	for range len(w.downlinks) {
		<-w.downlinks // late answers to requests that were given up
	}
	result, err := w.forward(ctx, ue, w.establishment(session, w.DNN))
	if err != nil {
		return err
	}
	header, answered := smHeader(result.Downlink)
	for !answered {
		select {
		case d := <-w.downlinks:
			header, answered = d.header, d.ue == ue && d.header.PTI == w.pti
		case <-ctx.Done():
			return &Failure{Code: "no_accept", Example: "the SMF took the request, and no accept came"}
		}
	}
	return w.expect(header, nas.SMEstablishmentAccept, session)
}

func (w *worker) reject(ctx context.Context, ue int) error {
	m := w.establishment(refusedSession, unsubscribedDNN)
	result, err := w.send(ctx, ue, m)
	if err != nil {
		return err
	}
	returned, _ := nas.DecodeDLNASTransport(result.Downlink.GetOctets())
	if returned.Cause != nas.CauseDNNNotSupportedOrSubscribed || !bytes.Equal(returned.Payload, m.Payload) {
		return wrongAnswer("want the payload back with #91, got %v (%s)", result.Outcome, result.Code)
	}
	return nil
}

// message starts a new procedure transaction.
func (w *worker) message(t nas.SMMessageType, session nas.PDUSessionID) *nas.ULNASTransport {
	w.pti = w.pti%lastPTI + 1
	sm := payload.SM{SMHeader: nas.SMHeader{PDUSessionID: session, PTI: w.pti, MessageType: t}}
	return new(sm.Uplink(nas.NoRequestType, ""))
}

func (w *worker) establishment(session nas.PDUSessionID, dnn nas.DNN) *nas.ULNASTransport {
	m := w.message(nas.SMEstablishmentRequest, session)
	m.RequestType, m.SNSSAI, m.DNN = nas.InitialRequest, w.SNSSAI, dnn
	return m
}

func (w *worker) send(ctx context.Context, ue int, m *nas.ULNASTransport) (*pb.Result, error) {
	response, err := w.node.SendUplink(ctx, pb.NewUplink(w.SUPI(ue), m.Encode()))
	if err != nil {
		return nil, err
	}
	if len(response.Results) != 1 {
		return nil, wrongAnswer("%d results for one payload", len(response.Results))
	}
	return response.Results[0], nil
}

// forward is send for a message that must reach the SMF of its session.
func (w *worker) forward(ctx context.Context, ue int, m *nas.ULNASTransport) (*pb.Result, error) {
	result, err := w.send(ctx, ue, m)
	switch {
	case err != nil:
		return nil, err
	case result.Outcome != pb.Outcome_OUTCOME_FORWARDED:
		return nil, &Failure{Code: result.Code, Example: result.Reason}
	case result.Session.GetPduSessionId() != uint32(m.PDUSessionID):
		return nil, wrongAnswer("forwarded on session %d, not %d", result.Session.GetPduSessionId(), m.PDUSessionID)
	}
	return result, nil
}

func (w *worker) expect(got nas.SMHeader, t nas.SMMessageType, session nas.PDUSessionID) error {
	if got != (nas.SMHeader{PDUSessionID: session, PTI: w.pti, MessageType: t}) {
		return wrongAnswer("want %v of session %d, got %v of session %d", t, session, got.MessageType, got.PDUSessionID)
	}
	return nil
}

func wrongAnswer(format string, args ...any) error {
	return &Failure{Code: "wrong_answer", Example: fmt.Sprintf(format, args...)}
}

func smHeader(downlink *pb.DownlinkNas) (nas.SMHeader, bool) {
	m, err := nas.DecodeDLNASTransport(downlink.GetOctets())
	if err != nil || m.PayloadContainerType != nas.N1SM {
		return nas.SMHeader{}, false
	}
	return nas.ReadSMHeader(m.Payload)
}
