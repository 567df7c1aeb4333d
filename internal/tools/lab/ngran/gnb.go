package ngran

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/ngap/n2"
)

// GNBConfig describes a gNB with one cell.
type GNBConfig struct {
	ID     uint32
	Name   string // defaults to "lab-gnb-ID"
	TAI    nas.TAI
	Slices []nas.SNSSAI

	// OnViolation hears of each, at the gNB or one of its UEs. Optional.
	OnViolation func(*Violation)
	// Observe sees each message of either layer, and must not call the gNB or a UE. Optional.
	Observe func(uplink bool, e Event)
}

// GNB is a gNB on one association. It does not reconnect: dial another, and have the UEs camp there.
type GNB struct {
	config GNBConfig
	n2     n2.Conn
	common watched // the signalling that is about no UE of this gNB
	wake   chan struct{}
	lost   chan struct{}
	// overload is what the AMF has asked, until OVERLOAD STOP.
	overload atomic.Pointer[ngap.OverloadStart]

	mu          sync.Mutex // taken after a UE's
	queue       []outgoing // no longer than its UEs make it, since each waits for its answers
	connections map[ngap.RANUENGAPID]*connection
	camped      map[nas.TMSI]*UE
	lastID      ngap.RANUENGAPID
}

type outgoing struct {
	pdu    []byte
	stream uint16
}

// Connect returns a gNB that the AMF at an N2 address has accepted.
func Connect(ctx context.Context, address string, config GNBConfig) (*GNB, error) {
	g, err := Dial(ctx, address, config)
	if err != nil {
		return nil, err
	}
	if _, err := g.Request(ctx, g.SetupRequest()); err != nil {
		g.Close()
		return nil, fmt.Errorf("NG Setup of %s: %w", g.config.Name, err)
	}
	return g, nil
}

// Dial returns a gNB that has an association, and has sent nothing yet.
func Dial(ctx context.Context, address string, config GNBConfig) (*GNB, error) {
	conn, err := n2.Dial(ctx, address)
	if err != nil {
		return nil, err
	}
	config.Name = cmp.Or(config.Name, fmt.Sprintf("lab-gnb-%d", config.ID))
	g := &GNB{
		config: config, n2: conn, wake: make(chan struct{}, 1), lost: make(chan struct{}),
		connections: map[ngap.RANUENGAPID]*connection{}, camped: map[nas.TMSI]*UE{},
	}
	go g.read()
	go g.write()
	return g, nil
}

// Close drops the association without a word. The UEs are idle when it returns.
func (g *GNB) Close() {
	_ = g.n2.Close() // it can only have been closed before
	<-g.lost
}

// Lost is closed when the association is over, and the UEs are idle.
func (g *GNB) Lost() <-chan struct{} { return g.lost }

// Send sends any message.
func (g *GNB) Send(m ngap.Message) error {
	pdu, err := ngap.Encode(m)
	if err != nil {
		return err
	}
	g.observe(true, Event{NGAP: m})
	stream := n2.CommonStream
	if ids := ngap.IDsOf(m); ids.HasRAN {
		stream = n2.UEStream(g.n2, uint64(ids.RAN))
	}
	return g.enqueue(outgoing{pdu, stream})
}

// SendPDU sends any octets.
func (g *GNB) SendPDU(pdu []byte) error { return g.enqueue(outgoing{pdu, n2.CommonStream}) }

func (g *GNB) enqueue(o outgoing) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.connections == nil {
		return ErrAssociationLost
	}
	g.queue = append(g.queue, o)
	select {
	case g.wake <- struct{}{}:
	default:
	}
	return nil
}

// write runs beside read, so that the gNB reads on while the AMF does not.
func (g *GNB) write() {
	var batch []outgoing
	for {
		select {
		case <-g.wake:
		case <-g.lost:
			return
		}
		clear(batch)
		g.mu.Lock()
		batch, g.queue = g.queue, batch[:0]
		g.mu.Unlock()
		for _, o := range batch {
			if g.n2.Write(o.pdu, o.stream) != nil {
				_ = g.n2.Close() // which read notices
				return
			}
		}
	}
}

func (g *GNB) read() {
	defer g.end()
	for {
		pdu, err := g.n2.Read()
		if err != nil && !errors.Is(err, n2.ErrTooLong) {
			return
		}
		var m ngap.Message
		if err == nil {
			m, err = ngap.Decode(pdu)
		}
		if err != nil {
			g.report(&Violation{g.config.Name, err})
			continue
		}
		g.observe(false, Event{NGAP: m})
		g.receive(m)
	}
}

func (g *GNB) end() {
	_ = g.n2.Close() // it can only have been closed before
	g.mu.Lock()
	connections := g.connections
	g.connections = nil
	g.mu.Unlock()
	for _, c := range connections {
		c.drop()
	}
	g.common.mu.Lock()
	defer g.common.mu.Unlock()
	g.common.fail(ErrAssociationLost)
	close(g.lost)
}

func (g *GNB) observe(uplink bool, e Event) {
	if g.config.Observe != nil {
		g.config.Observe(uplink, e)
	}
}

func (g *GNB) report(v *Violation) {
	if g.config.OnViolation != nil {
		g.config.OnViolation(v)
	}
}
