package ngran

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

// connection is a gNB's context of a UE. The UE's lock guards it. It can outlast the UE's stay.
type connection struct {
	gnb        *GNB
	ue         *UE
	ids        ngap.UEIDs
	named      bool // by the AMF
	hasContext bool
	userPlanes nas.SessionSet
	nextHop    nextHop // of a handover to here
}

func (g *GNB) open(ue *UE) (*connection, error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.connections == nil {
		return nil, ErrAssociationLost
	}
	g.lastID++
	c := &connection{gnb: g, ue: ue, ids: ngap.UEIDs{RAN: g.lastID}}
	g.connections[g.lastID] = c
	return c, nil
}

// close forgets the connection. A UE that was on it is idle.
func (c *connection) close() {
	c.gnb.mu.Lock()
	delete(c.gnb.connections, c.ids.RAN)
	c.gnb.mu.Unlock()
	if c.ue.connection == c {
		c.ue.leave()
	}
}

func (c *connection) drop() {
	c.ue.mu.Lock()
	defer c.ue.mu.Unlock()
	c.close()
	c.ue.tell(Event{})
}

func (c *connection) namedByAMF(id ngap.AMFUENGAPID) bool {
	c.ue.mu.Lock()
	defer c.ue.mu.Unlock()
	return c.named && c.ids.AMF == id
}

// send sends an answer. If the association is lost, its end ends all waits.
func (c *connection) send(m ngap.Message) {
	if err := c.gnb.Send(m); err != nil && !errors.Is(err, ErrAssociationLost) {
		c.ue.fail(err)
	}
}

func (c *connection) receive(m ngap.Message) {
	ue := c.ue
	ue.mu.Lock()
	defer ue.mu.Unlock()
	if ids := ngap.IDsOf(m); ids.HasAMF && !c.named {
		c.ids.AMF, c.named = ids.AMF, true
	} else if _, mayRename := m.(*ngap.PathSwitchRequestAcknowledge); ids.HasAMF && ids.AMF != c.ids.AMF && !mayRename {
		ue.violated(fmt.Errorf("%v has AMF UE NGAP ID %d, not %d", ngap.KindOf(m), ids.AMF, c.ids.AMF))
		return
	}
	for _, pdu := range c.handle(m) {
		switch {
		case len(pdu) == 0:
		case ue.connection != c || ue.behaviour.OutOfReach:
			c.send(&ngap.NASNonDeliveryIndication{UEIDs: c.ids, NASPDU: pdu, Cause: ngap.CauseRadioConnectionWithUELost})
		default:
			ue.receive(pdu)
		}
		ue.reportCount(pdu)
	}
	ue.tell(Event{NGAP: m})
}

// handle does the gNB's part, and returns the NAS PDUs for the UE.
func (c *connection) handle(m ngap.Message) [][]byte {
	switch m := m.(type) {
	case *ngap.DownlinkNASTransport:
		return [][]byte{m.NASPDU}
	case *ngap.InitialContextSetupRequest:
		return c.setUpContext(m)
	case *ngap.PDUSessionResourceSetupRequest:
		if !c.hasContext {
			c.ue.violated(errors.New("a user plane is set up before the UE's context"))
		}
		done, failed, pdus := c.setUp(m.Sessions, m.UEAMBR, nf.N2SetupResponse)
		c.send(&ngap.PDUSessionResourceSetupResponse{UEIDs: c.ids, Sessions: done, Failed: failed})
		return append([][]byte{m.NASPDU}, pdus...)
	case *ngap.PDUSessionResourceModifyRequest:
		response, pdus := &ngap.PDUSessionResourceModifyResponse{UEIDs: c.ids}, [][]byte(nil)
		for _, s := range m.Sessions {
			response.Sessions, pdus = append(response.Sessions, c.sessionWith(s.ID, payload.N2ModifyResponse)), append(pdus, s.NASPDU)
		}
		c.send(response)
		return pdus
	case *ngap.PDUSessionResourceReleaseCommand:
		response := &ngap.PDUSessionResourceReleaseResponse{UEIDs: c.ids}
		for _, s := range m.Sessions {
			c.userPlanes &^= nas.SessionsOf(s.ID)
			response.Sessions = append(response.Sessions, c.sessionWith(s.ID, nf.N2ReleaseResponse))
		}
		c.send(response)
		return [][]byte{m.NASPDU}
	case *ngap.UEContextReleaseCommand:
		c.send(&ngap.UEContextReleaseComplete{UEIDs: c.ids, Location: c.gnb.Location(), Sessions: c.sessionsWith("")})
		c.close()
	case *ngap.DownlinkUEAssociatedNRPPaTransport:
		c.send(&ngap.UplinkUEAssociatedNRPPaTransport{UEIDs: c.ids, RoutingID: m.RoutingID, NRPPaPDU: payload.NRPPaResponse})
	case *ngap.HandoverRequest:
		c.admit(m)
	case *ngap.PathSwitchRequestAcknowledge:
		c.switched(m)
	}
	return nil
}

func (c *connection) setUpContext(m *ngap.InitialContextSetupRequest) [][]byte {
	ue := c.ue
	if ue.behaviour.RefusesContext || ue.connection != c {
		c.send(&ngap.InitialContextSetupFailure{UEIDs: c.ids, Cause: ngap.CauseFailureInRadioInterfaceProcedure})
		return nil
	}
	c.checkCapabilities(m.SecurityCapabilities)
	ue.startAccessStratum(security.Key(m.SecurityKey))
	c.hasContext = true
	if ue.state.RadioCapabilityKept = len(m.RadioCapability) > 0; !ue.state.RadioCapabilityKept && len(ue.config.RadioCapability) > 0 {
		c.send(&ngap.UERadioCapabilityInfoIndication{UEIDs: c.ids, RadioCapability: ue.config.RadioCapability})
	} else if !bytes.Equal(m.RadioCapability, ue.config.RadioCapability) {
		ue.violated(errors.New("the radio capability is not the UE's"))
	}
	done, failed, pdus := c.setUp(m.Sessions, m.UEAMBR, nf.N2SetupResponse)
	c.send(&ngap.InitialContextSetupResponse{UEIDs: c.ids, Sessions: done, Failed: failed})
	return append([][]byte{m.NASPDU}, pdus...)
}

// checkCapabilities allows an unauthenticated emergency to have only the null algorithms (TS 33.501 6.7.3.6).
func (c *connection) checkCapabilities(got ngap.SecurityCapabilities) {
	if c.ue.security.Integrity == security.NIA0 {
		return
	}
	if want := ngap.SecurityCapabilitiesFromNAS(c.ue.config.Capability); got.NREncryption != want.NREncryption || got.NRIntegrity != want.NRIntegrity {
		c.ue.violated(fmt.Errorf("the gNB is given the algorithms %04x, not the UE's %04x", got, want))
	}
}

// setUp takes a UE-AMBR only if it comes with a session, as some gNBs do.
func (c *connection) setUp(requests []ngap.SessionRequest, ambr ngap.AMBR, answer nf.N2Type) (done, failed []ngap.Session, pdus [][]byte) {
	for _, s := range requests {
		if c.ue.behaviour.RefusesSessions {
			failed = append(failed, c.sessionWith(s.ID, nf.N2SetupFailure))
			continue
		}
		if ambr != (ngap.AMBR{}) {
			c.ue.state.AMBR = ambr
		}
		c.userPlanes |= nas.SessionsOf(s.ID)
		done, pdus = append(done, c.sessionWith(s.ID, answer)), append(pdus, s.NASPDU)
	}
	return done, failed, pdus
}

// sessionWith gives each session a tunnel of its own: Open5GS's SMF refuses a handover to the same.
func (c *connection) sessionWith(id nas.PDUSessionID, transfer nf.N2Type) ngap.Session {
	return ngap.Session{ID: id, Transfer: payload.N2WithTEID(transfer, c.gnb.config.ID<<24^uint32(c.ids.RAN)<<4|uint32(id))}
}

// sessionsWith lists the sessions that have a user plane.
func (c *connection) sessionsWith(transfer nf.N2Type) (sessions []ngap.Session) {
	for _, id := range c.userPlanes.IDs() {
		sessions = append(sessions, c.sessionWith(id, transfer))
	}
	return sessions
}
