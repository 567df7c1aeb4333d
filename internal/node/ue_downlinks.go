package node

import (
	"errors"
	"fmt"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/node/connection"
)

// maxHeld bounds the downlinks that wait for one connection.
const maxHeld = 64

// Why a downlink was not handed to a gNB.
var (
	errNotConnected   = errors.New("the UE has no N2 connection at this node")
	errExpired        = errors.New("the downlink expired while it waited for the connection")
	errNotEncoded     = errors.New("the downlink does not fit an NGAP PDU")
	errRegisteredAnew = errors.New("the UE has registered anew")
)

// A downlink is what the router has for the UE or its RAN. Its NAS message stays
// plain until it leaves, so that NAS COUNTs go out in order.
type downlink struct {
	connection.Downlink
	// An event has these. Whoever waits is told once the gNB has it.
	expires time.Time
	written chan<- error
}

func downlinkOf(n1 *pb.DownlinkNas, n2 *pb.N2Information, session *pb.SessionRef) downlink {
	return downlink{Downlink: connection.Downlink{
		NAS: n1.GetOctets(), N2: nf.N2Info{Type: nf.N2Type(n2.GetType()), Data: n2.GetData()}, Session: sessionOf(session),
	}}
}

func sessionOf(s *pb.SessionRef) connection.Session {
	return connection.Session{ID: nas.PDUSessionID(s.GetPduSessionId()), Generation: s.GetGeneration(), SNSSAI: sliceOf(s.GetSnssai())}
}

// hold queues a downlink until the end of the job, or until the connection can take it.
func (u *ue) hold(d downlink) {
	switch {
	case len(d.NAS) == 0 && d.N2.IsZero():
		u.giveUp(d, nil)
	case len(u.held) >= maxHeld:
		u.giveUp(d, fmt.Errorf("%d downlinks wait for the connection", len(u.held)))
	default:
		u.held = append(u.held, d)
	}
}

func (u *ue) sendHeld() {
	for len(u.held) > 0 && u.mm.Serving() && u.n2.Takes(!u.held[0].N2.IsZero()) && !u.creates.delays(u.held[0].NAS) {
		d := u.held[0]
		u.held = u.held[1:]
		u.sendDownlink(d)
	}
	if len(u.held) == 0 {
		u.held = nil
	} else if u.id == "" && u.end == nil { // the router has heard of the end, or another connection serves the UE
		u.dropHeld(errNotConnected)
	}
}

func (u *ue) sendDownlink(d downlink) {
	now := time.Now()
	if !d.expires.IsZero() && now.After(d.expires) {
		u.giveUp(d, errExpired)
		return
	}
	if u.creates.refuses(d.NAS) {
		u.giveUp(d, errCreateFailed)
		return
	}
	pdu, reservation, ok := u.mm.Protect(now, d.NAS)
	if err := u.performAll(reservation); err != nil || !ok {
		u.giveUp(d, errors.Join(errNotConnected, err))
		return
	}
	d.NAS, u.unsent = pdu, nil
	switch u.stepN2(d.Downlink); {
	case u.unsent != nil:
		u.giveUp(d, u.unsent)
	case u.serving.lost.Load():
		u.giveUp(d, errAssociationClosed)
	case d.written != nil:
		u.serving.association.enqueue(outgoing{written: d.written})
	}
}

func (u *ue) dropHeld(why error) {
	for _, d := range u.held {
		u.giveUp(d, why)
	}
	u.held = nil
}

// giveUp returns an event to the router. The answer to an uplink cannot be
// returned, and is left to the UE's timer.
func (u *ue) giveUp(d downlink, why error) {
	if d.written != nil {
		d.written <- why
	} else if why != nil {
		u.node.observer.incident(answerDropped, nf.UEID(u.mm.Subject()), why)
	}
}
