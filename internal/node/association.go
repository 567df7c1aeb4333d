package node

import (
	"errors"
	"fmt"
	"io"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/ngap/n2"
	"github.com/amf-router/amf-router/internal/node/connection"
)

const (
	// setupTime is how long an association may stay without a successful NG Setup.
	setupTime = time.Minute
	// writeTime is how long a RAN node may read nothing while PDUs wait for it.
	writeTime = 30 * time.Second
	// maxUnsent bounds those PDUs.
	maxUnsent = 1 << 16
	// acceptPause follows a failure to accept, such as a lack of descriptors.
	acceptPause = 100 * time.Millisecond
)

var errAssociationClosed = errors.New("the gNB's association is closed")

// An association is a RAN node's transport, with a queue that keeps a slow one
// from stalling the senders.
type association struct {
	id   connection.Association
	conn n2.Conn
	gnb  atomic.Pointer[gnb] // nil until NG Setup has succeeded

	// The table's lock guards these.
	bindings map[ngap.AMFUENGAPID]*binding
	byRAN    map[ngap.RANUENGAPID]*binding

	mu     sync.Mutex
	queue  []outgoing
	closed bool
	wake   chan struct{}
}

// outgoing is a PDU, or else a wish to hear that those before it have been written.
type outgoing struct {
	pdu     []byte
	stream  uint16
	written chan<- error // has room
}

func (n *Node) accept(listener n2.Listener) {
	for {
		conn, err := listener.Accept()
		switch {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil:
			n.observer.incident(associationRefused, "", err)
			time.Sleep(acceptPause)
		default:
			n.serve(conn)
		}
	}
}

func (n *Node) serve(conn n2.Conn) {
	a := &association{conn: conn, wake: make(chan struct{}, 1)}
	if err := n.gnbs.add(a, n.options.NGAP.Limits.GNBs+spareAssociations); err != nil {
		n.observer.incident(associationRefused, "", fmt.Errorf("%s: %w", conn.Peer(), err))
		_ = conn.Close() // nothing was written
		return
	}
	n.workers.Go(func() { n.write(a) })
	n.workers.Go(func() { n.read(a) })
}

func (n *Node) read(a *association) {
	defer time.AfterFunc(setupTime, func() {
		if a.gnb.Load() == nil {
			n.drop(a, "no NG Setup has succeeded within "+setupTime.String())
		}
	}).Stop()
	for {
		switch pdu, err := a.conn.Read(); {
		case err == nil:
			n.receive(a, pdu)
		case errors.Is(err, n2.ErrTooLong):
			n.observer.refusedRAN(a, pduMalformed, err.Error())
			n.send(a, &ngap.ErrorIndication{Cause: ngap.CauseTransferSyntaxError})
		case errors.Is(err, io.EOF):
			n.drop(a, "the gNB closed the association")
			return
		default:
			n.drop(a, err.Error())
			return
		}
	}
}

// write lasts until the association is closed and all who wait have been told.
func (n *Node) write(a *association) {
	var batch []outgoing
	var deadline time.Time
	var err error
	for closed := false; !closed; clear(batch) {
		<-a.wake
		a.mu.Lock()
		batch, a.queue, closed = a.queue, batch[:0], a.closed
		a.mu.Unlock()
		for _, out := range batch {
			if out.pdu == nil {
				out.written <- err
			} else if err == nil {
				if err = a.writePDU(out, &deadline); err != nil {
					n.drop(a, "writing: "+err.Error())
					err = errAssociationClosed
				}
			}
		}
	}
}

// writePDU moves the deadline once a second at most, since that has a cost.
func (a *association) writePDU(out outgoing, deadline *time.Time) error {
	if time.Until(*deadline) < writeTime-time.Second {
		*deadline = time.Now().Add(writeTime)
		if err := a.conn.SetWriteDeadline(*deadline); err != nil {
			return err
		}
	}
	return a.conn.Write(out.pdu, out.stream)
}

// send never waits, and reports whether the message could be encoded. An
// association that lets its queue fill up is dropped, since its UEs' states
// would disagree with the RAN's if a PDU were left out.
func (n *Node) send(a *association, m ngap.Message) bool {
	pdu, err := ngap.Encode(m)
	if err == nil && len(pdu) > n2.MaxPDU {
		err = n2.ErrTooLong
	}
	if err != nil {
		n.observer.incident(encodingFailed, "", err)
		return false
	}
	stream := n2.CommonStream
	if ids := ngap.IDsOf(m); ids.HasAMF {
		stream = n2.UEStream(a.conn, uint64(ids.AMF))
	}
	n.observer.metrics.sent.count(ngap.KindOf(m))
	if a.enqueue(outgoing{pdu: pdu, stream: stream}) > maxUnsent {
		n.drop(a, fmt.Sprintf("the gNB has not read the last %d PDUs", maxUnsent))
	}
	return true
}

// enqueue returns the length of the queue.
func (a *association) enqueue(out outgoing) int {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.closed {
		if out.written != nil {
			out.written <- errAssociationClosed
		}
		return 0
	}
	a.queue = append(a.queue, out)
	a.wakeWriter()
	return len(a.queue)
}

func (a *association) wakeWriter() {
	select {
	case a.wake <- struct{}{}:
	default:
	}
}

// drop ends an association. Its UEs go idle.
func (n *Node) drop(a *association, why string) {
	lost, present := n.gnbs.remove(a)
	if !present {
		return
	}
	_ = a.conn.Close() // the peer is given up either way
	a.mu.Lock()
	a.closed = true
	a.wakeWriter()
	a.mu.Unlock()
	n.observer.gnbLost(a, why, len(lost))
	n.router.GNBsChanged()
	n.wakeLost(lost)
}

// wakeLost has UEs notice that their NG connections are gone, at a rate that SMFs can bear.
func (n *Node) wakeLost(lost []*binding) {
	if len(lost) == 0 {
		return
	}
	go func() {
		for _, b := range lost {
			if b.ue.secured.Load() && n.deactivations.Wait(n.ctx) != nil {
				return
			}
			b.ue.post(func() {})
		}
	}()
}
