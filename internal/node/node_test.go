package node

import (
	"bytes"
	"context"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/platform/testenv/golden"
)

const initialRegistration, emergencyRegistration = "9", "c"

func TestSetupIsRefusedWithTheValuesCompared(t *testing.T) {
	n := start(t, func(c *config.NGAP) { c.Limits.GNBs = 1 })
	setUp(t, n, 1)
	for want, change := range map[string]func(*ngap.SupportedTA){
		"plmn_not_served: the gNB broadcasts the PLMNs [001-001], and the AMF serves [001-01]": func(a *ngap.SupportedTA) { a.PLMNs[0].PLMN.MNC = "001" },
		"tac_not_served: the gNB has the TACs [7], and the AMF serves [1]":                     func(a *ngap.SupportedTA) { a.TAC = 7 },
		"slice_not_served: the gNB supports the slices [1-000002], and the AMF serves [1]":     func(a *ngap.SupportedTA) { a.PLMNs[0].Slices[0] = nas.NewSNSSAI(1, 2) },
		"too_many_gnbs: 1 gNBs are connected, which is the limit":                              func(*ngap.SupportedTA) {},
	} {
		p, request := dial(t, n), setupRequest(2)
		request.Name = "\x1b[2J\xff"
		change(&request.SupportedTAs[0])
		p.send(request)
		expect[*ngap.NGSetupFailure](p)
		if refused := n.gnbs.report()[1]; refused.Code+": "+refused.Reason != want || refused.Name != "\ufffd[2J\ufffd" {
			t.Errorf("got %v\nwant %s", refused, want)
		}
		p.send(registration(1, initialRegistration))
		expect[*ngap.ErrorIndication](p)
	}
	setUp(t, n, 1) // one that returns is no further gNB
}

func TestAGNBThatDoesNotReadStallsNobody(t *testing.T) {
	n := start(t, func(*config.NGAP) {})
	slow, other := setUp(t, n, 1), setUp(t, n, 2)
	slow.send(registration(1, initialRegistration))
	other.send(registration(1, initialRegistration))
	expect[*ngap.DownlinkNASTransport](other)

	update := must(ngap.Encode(&ngap.NGReset{Connections: []ngap.OptionalIDs{{RAN: 9, HasRAN: true}}}))
	for sent := 0; slow.sendPDU(update); sent++ {
		if sent > 2*maxUnsent {
			t.Fatal("the association is not closed")
		}
	}
	other.send(&ngap.NGReset{})
	expect[*ngap.NGResetAcknowledge](other)
	expectNothingLeft(t, n)
}

func TestOverloadShedsAllButEmergencies(t *testing.T) {
	n := start(t, func(c *config.NGAP) { c.Limits.UnauthenticatedUEs = 1 })
	p := setUp(t, n, 1)
	p.send(registration(1, initialRegistration))
	expect[*ngap.DownlinkNASTransport](p)

	p.send(registration(2, initialRegistration))
	expect[*ngap.OverloadStart](p)
	if shed := expect[*ngap.UEContextReleaseCommand](p); shed.RAN != 2 || shed.Cause != ngap.CauseControlProcessingOverload {
		t.Errorf("got %+v", shed)
	}
	for ran := range ngap.RANUENGAPID(4) {
		p.send(registration(3+ran, emergencyRegistration))
		expect[*ngap.DownlinkNASTransport](p)
	}

	newcomer := setUp(t, n, 2)
	expect[*ngap.OverloadStart](newcomer)
	_ = p.Close()
	expect[*ngap.OverloadStop](newcomer)
	expectNothingLeft(t, n)
}

// stalledAUSF holds its first call until it is released.
type stalledAUSF struct {
	challenger
	calls    *atomic.Int32
	released chan struct{}
}

func (s stalledAUSF) Authenticate(ctx context.Context, ausf *nf.Instance, r nf.AuthenticationRequest) (nf.Challenge, error) {
	if s.calls.Add(1) == 1 {
		<-s.released
	}
	return s.challenger.Authenticate(ctx, ausf, r)
}

func TestALongWaitStartsOverloadAndEmergenciesGoAhead(t *testing.T) {
	n, ausf := start(t, func(*config.NGAP) {}), stalledAUSF{calls: new(atomic.Int32), released: make(chan struct{})}
	n.options.NFs, n.calls = ausf, newCallSlots(2)
	n.calls.challenges.maxWait = time.Hour
	p := setUp(t, n, 1)
	const waiting = ngap.RANUENGAPID(overloadWait/minCallTime) + 1
	for ran := range 1 + waiting {
		p.send(registration(ran, initialRegistration))
		for n.calls.challenges.waiting.Load() < int64(ran) || ausf.calls.Load() == 0 {
			time.Sleep(time.Millisecond)
		}
	}

	emergency := registration(100, emergencyRegistration)
	emergency.EstablishmentCause = ngap.Emergency
	p.send(emergency)
	expect[*ngap.OverloadStart](p)
	if first := expect[*ngap.DownlinkNASTransport](p); first.RAN != emergency.RAN {
		t.Errorf("connection %d is challenged before the emergency", first.RAN)
	}

	close(ausf.released)
	for range 1 + waiting {
		expect[*ngap.DownlinkNASTransport](p) // none was shed
	}
	newcomer := setUp(t, n, 2)
	expect[*ngap.OverloadStart](newcomer)
	_ = p.Close()
	expect[*ngap.OverloadStop](newcomer)
	expectNothingLeft(t, n)
}

func TestAnIDThatIsUsedAgainEndsItsOldConnection(t *testing.T) {
	n := start(t, func(*config.NGAP) {})
	p := setUp(t, n, 1)
	p.send(registration(1, initialRegistration))
	old := expect[*ngap.DownlinkNASTransport](p).UEIDs
	p.send(registration(1, initialRegistration))
	current := expect[*ngap.DownlinkNASTransport](p).UEIDs

	stranger := setUp(t, n, 2)
	for sender, ids := range map[*pipe]ngap.UEIDs{p: old, stranger: current} {
		sender.send(&ngap.UEContextReleaseRequest{UEIDs: ids})
		if cause := expect[*ngap.ErrorIndication](sender).Cause; cause != ngap.CauseUnknownLocalUENGAPID {
			t.Errorf("the cause is %v", cause)
		}
	}
	p.send(&ngap.UEContextReleaseRequest{UEIDs: current})
	expect[*ngap.UEContextReleaseCommand](p)
	p.send(&ngap.UEContextReleaseComplete{UEIDs: current})
	expectNothingLeft(t, n)
}

func TestAPathSwitchFromAnotherNodeFitsNoUE(t *testing.T) {
	source, target := setUp(t, start(t, func(*config.NGAP) {}), 1), setUp(t, start(t, func(*config.NGAP) {}), 2)
	source.send(registration(1, initialRegistration))
	moving := expect[*ngap.DownlinkNASTransport](source).AMF
	target.send(registration(1, initialRegistration))
	expect[*ngap.DownlinkNASTransport](target)

	target.send(&ngap.PathSwitchRequest{UEIDs: ngap.UEIDs{AMF: moving, RAN: 2}, Location: cell, Sessions: []ngap.Session{{ID: 1, Transfer: []byte{1}}}})
	got := expect[*ngap.PathSwitchRequestFailure](target).Released[0].Transfer
	if want := ngap.CauseTransfer(ngap.CauseUnknownLocalUENGAPID); !bytes.Equal(got, want) {
		t.Errorf("the transfer is %x, want that of an unknown ID, %x", got, want)
	}
}

// FuzzReceive gives the node two PDUs from a gNB that has a UE in authentication.
// All that it sends must decode, it must go on serving, and nothing may be left.
func FuzzReceive(f *testing.F) {
	ids, some := ngap.UEIDs{AMF: 1, RAN: 1}, []ngap.Session{{ID: 1, Transfer: []byte{1}}}
	for _, m := range []ngap.Message{
		setupRequest(1), registration(1, emergencyRegistration), &ngap.NGReset{}, &ngap.RANConfigurationUpdate{Name: "gnb"},
		&ngap.UplinkNASTransport{UEIDs: ids, Location: cell, NASPDU: must(nas.ParseHex("7e005915300e0000000000000000000000000000"))},
		&ngap.UEContextReleaseRequest{UEIDs: ids}, &ngap.PathSwitchRequest{UEIDs: ids, Location: cell, Sessions: some},
		&ngap.HandoverCancel{UEIDs: ids}, &ngap.PDUSessionResourceSetupResponse{UEIDs: ids, Sessions: some},
		&ngap.ErrorIndication{OptionalIDs: ids.Optional(), Cause: ngap.CauseUnknownLocalUENGAPID},
		&ngap.UplinkUEAssociatedNRPPaTransport{UEIDs: ids, RoutingID: []byte{1}, NRPPaPDU: []byte{1}},
	} {
		f.Add(must(ngap.Encode(m)), must(ngap.Encode(&ngap.UEContextReleaseComplete{UEIDs: ids})))
	}
	n := start(f, func(*config.NGAP) {})
	f.Fuzz(func(t *testing.T, first, second []byte) {
		n.gnbs.mu.Lock()
		n.gnbs.lastAMFID = 0
		n.gnbs.mu.Unlock()
		p := setUp(t, n, 1)
		p.send(registration(ids.RAN, initialRegistration))
		expect[*ngap.DownlinkNASTransport](p)
		p.sendPDU(first)
		p.sendPDU(second)
		p.send(setupRequest(1))
		for {
			if _, answered := p.next().(*ngap.NGSetupResponse); answered {
				break
			}
		}
		_ = p.Close()
		testenv.Eventually(t, "the gNB is gone", func() bool { return len(n.gnbs.connected()) == 0 })
		expectNothingLeft(t, n)
	})
}

func TestTheManualListsTheCodes(t *testing.T) {
	var table strings.Builder
	table.WriteString("| Procedure | Code | Rule | Hint |\n|---|---|---|---|\n")
	for _, c := range Codes() {
		fmt.Fprintf(&table, "| `%s` | `%s` | %s | %s |\n", c.Procedure, c.Name, c.Rule, c.Hint)
	}
	golden.Section(t, testenv.InProject(t, "docs/node.md"), "codes", table.String())
}
