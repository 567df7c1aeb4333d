package gmm_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/node/gmm"
)

const supi = "imsi-001010000000001"

var (
	plmn                = nas.PLMN{MCC: "001", MNC: "01"}
	guami               = nas.GUAMI{PLMN: plmn, AMFID: 0x020040}
	embb, urllc, unused = nas.NewSNSSAI(1, 2), nas.NewSNSSAI(2, nas.NoSD), nas.NewSNSSAI(3, nas.NoSD)
	usim                = security.NewMilenage(security.Key128{1}, security.Key128{2})

	eapRequest, eapResponse, eapSuccess = []byte{1, 1, 0, 4}, []byte{2, 1, 0, 4}, []byte{3, 1, 0, 4}
)

// network is all that surrounds the state machine: the store, an AUSF, a UDM and the router.
type network struct {
	t      testing.TB
	config gmm.Config
	now    time.Time
	cell   gmm.Cell

	records  map[nf.UEID]*gmm.Registration // a new pointer is a new version
	lastTMSI nas.TMSI
	staleKey security.Key

	sqn          security.SQN
	vector       security.Vector
	eapRounds    int
	subscription nf.AccessData
	sessions     nas.SessionSet

	// intercept may answer an effect in its place.
	intercept func(gmm.Effect) gmm.Event
	// killAfter, if positive, counts down the effects until the connection's node is killed.
	killAfter int
	effects   []gmm.Effect
}

func newNetwork(t testing.TB) *network {
	return &network{
		t: t, now: time.Date(2026, 7, 1, 12, 0, 0, 0, time.UTC), records: map[nf.UEID]*gmm.Registration{},
		config:       gmm.Config{GUAMI: guami, TACs: []nas.TAC{1, 2}, Slices: []nas.SNSSAI{embb, urllc}, NetworkName: "Lab"}.WithDefaults(),
		cell:         gmm.Cell{PLMN: plmn, Location: nf.Location{TAC: 1, HasTAC: true}},
		subscription: nf.AccessData{Slices: []nas.SNSSAI{embb, urllc, unused}, DefaultSlices: []nas.SNSSAI{embb}},
	}
}

// connection runs one gmm.UE as a node does.
type connection struct {
	*network
	ue        *gmm.UE
	seen      *gmm.Registration
	downlinks [][]byte
	released  bool
	killed    bool
}

func (n *network) connect() *connection { return &connection{network: n, ue: gmm.New(&n.config)} }

// idle gives an event to the stored UE.
func (n *network) idle(id nf.UEID, e gmm.Event) {
	stored := n.records[id]
	(&connection{network: n, ue: gmm.Idle(&n.config, gmm.Found{Registration: stored}), seen: stored}).step(e)
}

func (c *connection) uplink(pdu []byte) { c.step(gmm.Uplink{PDU: pdu, Cell: c.cell}) }

func (c *connection) step(e gmm.Event) {
	for e != nil && !c.killed {
		e = c.perform(c.ue.Step(c.now, e))
	}
}

// downlink sends a message of the router.
func (c *connection) downlink() {
	plain := nas.Encode(&nas.DLNASTransport{PayloadContainerType: nas.SMS, Payload: []byte{1}})
	pdu, effects, ok := c.ue.Protect(c.now, plain)
	if ok {
		effects = append(effects, gmm.Send{PDU: pdu, Type: nas.TypeDLNASTransport})
	}
	c.step(c.perform(effects))
}

func (c *connection) perform(effects []gmm.Effect) (answer gmm.Event) {
	for _, effect := range effects {
		if answer != nil {
			c.t.Fatalf("%T follows a question", effect)
		}
		if c.killAfter--; c.killAfter == 0 || c.killed {
			c.killed = true
			return nil
		}
		if c.effects = append(c.effects, effect); c.intercept != nil {
			answer = c.intercept(effect)
		}
		if answer == nil {
			answer = c.answer(effect)
		}
		if _, failed := answer.(gmm.StoreFailed); failed {
			break
		}
	}
	return answer
}

func (c *connection) answer(effect gmm.Effect) gmm.Event {
	switch e := effect.(type) {
	case gmm.Send:
		c.downlinks = append(c.downlinks, e.PDU)
	case gmm.Accept:
		c.downlinks = append(c.downlinks, e.PDU)
	case gmm.Release:
		c.released = true
	case gmm.Store:
		return c.write(e.Registration.ID(), &e.Registration)
	case gmm.Delete:
		return c.write(e.ID, nil)
	case gmm.Find:
		c.seen = c.records[e.ID]
		for _, r := range c.records {
			if e.TMSI != 0 && (r.TMSI == e.TMSI || r.OldTMSI == e.TMSI) {
				c.seen = r
			}
		}
		return gmm.Found{Registration: c.seen, Stale: c.seen != nil && c.seen.Security.KAMF == c.staleKey}
	case gmm.AllocateTMSI:
		c.lastTMSI++
		return gmm.TMSIAllocated{TMSI: c.lastTMSI}
	case gmm.Authenticate:
		return c.challenge(e.Request)
	case gmm.Confirm:
		return c.confirm(e)
	case gmm.FetchSubscription:
		return gmm.SubscriptionFetched{Data: &c.subscription}
	case gmm.RegisterAtUDM:
		return gmm.RegisteredAtUDM{}
	case gmm.UpdateRouter:
		if e.Fresh {
			c.sessions = 0
		} else if e.HasStatus {
			c.sessions &= e.Status
		}
		return gmm.RouterUpdated{Active: c.sessions, Activated: c.sessions & e.Activate, SMS: true}
	}
	return nil
}

func (c *connection) write(id nf.UEID, r *gmm.Registration) gmm.Event {
	if c.records[id] != c.seen {
		return gmm.StoreFailed{Err: gmm.ErrConflict}
	}
	if c.records[id], c.seen = r, r; r == nil {
		delete(c.records, id)
	}
	return nil
}

func (n *network) challenge(r nf.AuthenticationRequest) gmm.Challenged {
	if resync := r.Resynchronization; resync != nil {
		n.sqn, _ = usim.Resynchronise(resync.RAND, resync.AUTS)
	}
	n.sqn++
	n.vector = usim.Vector([16]byte(binary.BigEndian.AppendUint64(make([]byte, 8), uint64(n.sqn))), n.sqn, security.SeparationBit)
	if n.eapRounds > 0 {
		return gmm.Challenged{Challenge: nf.Challenge{URI: "eap", EAP: eapRequest}}
	}
	resStar, _ := derive(n.vector)
	return gmm.Challenged{Challenge: nf.Challenge{
		URI: "aka", RAND: n.vector.RAND, AUTN: n.vector.AUTN, HXRESStar: security.HXRESStar(n.vector.RAND, resStar),
	}}
}

func (n *network) confirm(e gmm.Confirm) gmm.Confirmed {
	resStar, kseaf := derive(n.vector)
	result := nf.AuthenticationResult{Authenticated: true, SUPI: supi, KSEAF: nf.Key(kseaf), URI: "result"}
	switch {
	case e.URI == "eap" && bytes.Equal(e.EAP, eapResponse):
		if n.eapRounds--; n.eapRounds > 0 {
			return gmm.Confirmed{Result: nf.AuthenticationResult{EAP: eapRequest, URI: "eap"}}
		}
		result.EAP = eapSuccess
	case !bytes.Equal(e.RESStar, resStar[:]):
		return gmm.Confirmed{Err: nf.ErrAuthenticationFailed}
	}
	return gmm.Confirmed{Result: result}
}

func derive(v security.Vector) (resStar [16]byte, kseaf security.Key) {
	name := nf.ServingNetworkName(plmn)
	return security.RESStar(v.CK, v.IK, name, v.RAND, v.RES[:]), security.KSEAF(security.KAUSF(v.CK, v.IK, name, v.AUTN), name)
}

// expect compares the effects since it was last called: messages and refusals by their names, others by their types.
func (n *network) expect(want ...string) {
	n.t.Helper()
	var got []string
	for _, effect := range n.effects {
		switch e := effect.(type) {
		case gmm.Received, gmm.Succeeded:
		case gmm.Send:
			got = append(got, e.Type.String())
		case gmm.Accept:
			got = append(got, e.Type.String())
		case gmm.Refusal:
			got = append(got, string(e.Code))
		default:
			got = append(got, strings.TrimPrefix(fmt.Sprintf("%T", e), "gmm."))
		}
	}
	if n.effects = nil; !slices.Equal(got, want) {
		n.t.Fatalf("the effects are\n%q, want\n%q", got, want)
	}
}

// all returns the elements of one type.
func all[T, E any](list []E) (found []T) {
	for _, element := range list {
		if match, ok := any(element).(T); ok {
			found = append(found, match)
		}
	}
	return found
}

func last[T, E any](t testing.TB, list []E) T {
	t.Helper()
	found := all[T](list)
	if len(found) == 0 {
		t.Fatalf("there is no %T in %+v", *new(T), list)
	}
	return found[len(found)-1]
}

// answering makes an intercept that answers each effect of type E.
func answering[E gmm.Effect](answer gmm.Event) func(gmm.Effect) gmm.Event {
	return func(effect gmm.Effect) gmm.Event {
		if _, ok := effect.(E); ok {
			return answer
		}
		return nil
	}
}
