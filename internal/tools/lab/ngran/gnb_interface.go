package ngran

import (
	"context"
	"encoding/binary"
	"maps"
	"slices"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/ngap"
)

// gNBIDBits leaves four bits of a cell's ID for the cell.
const gNBIDBits = 32

// NodeID returns the gNB's global ID.
func (g *GNB) NodeID() ngap.RANNodeID {
	return ngap.RANNodeID{Type: ngap.GNB, PLMN: g.config.TAI.PLMN, ID: g.config.ID, Bits: gNBIDBits}
}

// Location returns that of the gNB's UEs.
func (g *GNB) Location() ngap.UserLocation {
	return ngap.UserLocation{RAT: ngap.NR, TAI: g.config.TAI, Cell: ngap.CGI{PLMN: g.config.TAI.PLMN, ID: uint64(g.config.ID)<<4 | 1}}
}

// SetupRequest returns the gNB's NG SETUP REQUEST.
func (g *GNB) SetupRequest() *ngap.NGSetupRequest {
	return &ngap.NGSetupRequest{NodeID: g.NodeID(), Name: g.config.Name, SupportedTAs: []ngap.SupportedTA{
		{TAC: g.config.TAI.TAC, PLMNs: []ngap.PLMNSlices{{PLMN: g.config.TAI.PLMN, Slices: g.config.Slices}}},
	}}
}

// Request begins a procedure that is about no single UE, and returns its successful outcome.
func (g *GNB) Request(ctx context.Context, m ngap.Message) (ngap.Message, error) {
	success := ngap.Kind{Procedure: ngap.KindOf(m).Procedure, Outcome: ngap.SuccessfulOutcome}
	e, err := g.common.await(ctx, func() error { return g.Send(m) }, func(e Event) (bool, error) {
		return ngap.KindOf(e.NGAP) == success, refusalIn(e)
	})
	return e.NGAP, err
}

// Expect calls provoke, and returns the first matching message that is not for a UE's connection.
func (g *GNB) Expect(ctx context.Context, match Match, provoke func() error) (Event, error) {
	return g.common.expect(ctx, match, provoke)
}

// Reset is the NG Reset procedure for some connections, or without any for all.
func (g *GNB) Reset(ctx context.Context, connections ...ngap.OptionalIDs) error {
	g.reset(connections)
	_, err := g.Request(ctx, &ngap.NGReset{Cause: ngap.CauseOMIntervention, Connections: connections})
	return err
}

func (g *GNB) reset(some []ngap.OptionalIDs) {
	var dropped []*connection
	for _, ids := range some {
		if c := g.find(ids); c != nil {
			dropped = append(dropped, c)
		}
	}
	if len(some) == 0 {
		dropped = g.all()
	}
	for _, c := range dropped {
		c.drop()
	}
}

// Connections counts the UE-associated connections.
func (g *GNB) Connections() int { return len(g.all()) }

func (g *GNB) all() []*connection {
	g.mu.Lock()
	defer g.mu.Unlock()
	return slices.Collect(maps.Values(g.connections))
}

func (g *GNB) find(ids ngap.OptionalIDs) *connection {
	if ids.HasRAN {
		g.mu.Lock()
		defer g.mu.Unlock()
		return g.connections[ids.RAN]
	}
	if ids.HasAMF { // seldom, and so not worth an index
		for _, c := range g.all() {
			if c.namedByAMF(ids.AMF) {
				return c
			}
		}
	}
	return nil
}

func (g *GNB) receive(m ngap.Message) {
	ids := ngap.IDsOf(m)
	switch m := m.(type) {
	case *ngap.Paging:
		g.page(m)
	case *ngap.OverloadStart:
		g.overload.Store(m)
	case *ngap.OverloadStop:
		g.overload.Store(nil)
	case *ngap.NGReset:
		g.reset(m.Connections)
		_ = g.Send(&ngap.NGResetAcknowledge{Connections: m.Connections}) // a lost association ends all waits
	case *ngap.HandoverRequest:
		if len(m.SourceToTarget) == 4 {
			ids.RAN, ids.HasRAN = ngap.RANUENGAPID(binary.BigEndian.Uint32(m.SourceToTarget)), true
		}
	}
	if c := g.find(ids); c != nil {
		c.receive(m)
		return
	}
	if command, ok := m.(*ngap.UEContextReleaseCommand); ok && !command.AMFIDOnly {
		_ = g.Send(&ngap.UEContextReleaseComplete{UEIDs: command.UEIDs}) // as above
	}
	g.common.mu.Lock()
	defer g.common.mu.Unlock()
	g.common.tell(Event{NGAP: m})
}

func (g *GNB) page(m *ngap.Paging) {
	g.mu.Lock()
	ue := g.camped[m.STMSI.TMSI]
	g.mu.Unlock()
	if ue != nil && slices.Contains(m.TAIs, g.config.TAI) {
		ue.paged(m)
	}
}

// listen says which UE, if any, hears the paging for a 5G-TMSI.
func (g *GNB) listen(tmsi nas.TMSI, ue *UE, listens bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if listens {
		g.camped[tmsi] = ue
	} else if g.camped[tmsi] == ue {
		delete(g.camped, tmsi)
	}
}
