package e2e

import (
	"net/http"
	"testing"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
	"github.com/amf-router/amf-router/internal/tools/lab/ran"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

func isPage(d *ran.Downlink) bool { return d.Page }

// doze leaves the UE idle with a session, and deaf to paging.
func (w *world) doze() nas.PDUSessionID {
	id := w.establish(ims)
	w.must(w.ue.GoIdle(w.ctx))
	w.ue.Behave(ran.Behaviour{IgnoresPaging: true})
	return id
}

// sendWhileIdle has the SMF send packets, each of which must be told to wait.
func (w *world) sendWhileIdle(id nas.PDUSessionID, packets ...string) {
	w.Helper()
	for _, packet := range packets {
		w.equal("answer", get(w.smf.SendData(w.ctx, w.ue.ID(), id, []byte(packet)))(w), nf.AttemptingToReachUE)
		e := w.last("N1N2MessageTransfer")
		w.equal("202 with a Location", e.Status == http.StatusAccepted && e.Location != "", true)
	}
}

func (w *world) failuresAt(server *sim.Server, want ...nf.TransferCause) {
	w.Helper()
	w.eventuallyEqual("failure notifications", func() (any, any) {
		var got []nf.TransferCause
		for _, m := range server.Messages() {
			got = append(got, m.Failure)
		}
		return got, want
	})
}

func TestIdleUEs(t *testing.T) {
	wakes := func(supports uectx.Capabilities) func(*world) {
		return func(w *world) {
			w.change(func(f *uectx.MMContext) { f.Supports = supports })
			w.sendWhileIdle(w.doze(), "one", "two", "three")
			w.must(w.ue.Connect(w.ctx))
			for i, d := range w.received(3, ran.IsPayload(nas.CIoTUserData)) {
				w.equal("packet", string(d.Payload), []string{"one", "two", "three"}[i])
				w.equal("in one message", d.Combined, supports != 0)
			}
			w.equal("pages", len(w.received(1, isPage)), 1)
		}
	}
	playAll(t,
		story{name: "one page, and all in order", play: wakes(0)},
		story{name: "all in one message", play: wakes(uectx.MultiplePayloads)},
		story{name: "downlink packets bring the user plane up", play: func(w *world) {
			id := w.establish(ims)
			w.must(w.ue.GoIdle(w.ctx))
			w.await(func(d *ran.Downlink) bool { return d.N2 == nf.N2SetupRequest }, func() error { return second(w.smf.Activate(w.ctx, w.ue.ID(), id)) })
			w.equal("user plane", w.smContext(id).UserPlane, nf.Activated)
		}},
		story{name: "an uplink wakes the UE", play: func(w *world) {
			w.sendWhileIdle(w.doze(), "one")
			w.must(w.ue.SendSMS(w.ctx, "awake"))
			w.received(1, ran.IsPayload(nas.CIoTUserData))
		}},
		story{name: "paging fails", play: func(w *world) {
			w.doze()
			w.ue.Behave(ran.Behaviour{OutOfCoverage: true})
			w.equal("cause", failure[*sim.UndeliveredError](w, second(w.LMFs[0].Locate(w.ctx, w.ue.ID()))).Cause, nf.UENotResponding)
		}},
		story{
			name:      "paging times out, and each sender hears",
			configure: func(cfg *routerconfig.Config) { cfg.Limits.PagingTimeout = 50 * time.Millisecond },
			play: func(w *world) {
				w.sendWhileIdle(w.doze(), "one", "two")
				get(w.PCFs[0].Transfer(w.ctx, nf.Transfer{UE: w.ue.ID(), PayloadType: nas.UEPolicy, Payload: payload.UEPolicyCommand}))(w)
				w.failuresAt(w.smf.Server, nf.UENotResponding, nf.UENotResponding)
				w.failuresAt(w.PCFs[0].Server, nf.UENotResponding)
			},
		},
		story{
			name:      "what waits is bounded",
			configure: func(cfg *routerconfig.Config) { cfg.Limits.WaitingDownlinks, cfg.Limits.WaitingBytes = 2, 100 },
			play: func(w *world) {
				id := w.doze()
				_ = failure[*nf.Refusal](w, second(w.smf.SendData(w.ctx, w.ue.ID(), id, make([]byte, 101))))
				w.sendWhileIdle(id, "one", "two")
				_ = failure[*nf.Refusal](w, second(w.smf.SendData(w.ctx, w.ue.ID(), id, []byte("three"))))
			},
		},
		story{name: "a release skips an idle UE", play: func(w *world) {
			id := w.doze()
			w.equal("answer", get(w.smf.Release(w.ctx, w.ue.ID(), id, payload.RegularDeactivation))(w), nf.N1NotTransferred)
			w.hasSessions()
			w.equal("pages", len(w.received(0, isPage)), 0)
		}},
		story{name: "a UE in MICO mode is not paged", play: func(w *world) {
			id := w.doze()
			w.change(func(f *uectx.MMContext) { f.Flags = uectx.MICO })
			w.equal("cause", failure[*nf.Refusal](w, second(w.smf.SendData(w.ctx, w.ue.ID(), id, []byte("one")))).Cause, "UE_NOT_REACHABLE")
		}},
		story{name: "an SMS takes the access that is connected", play: func(w *world) {
			w.registerOnBothAccesses()
			w.doze()
			w.must(w.SMSFs[0].SendSMS(w.ctx, w.ue.ID(), "hello"))
			w.equal("access", w.received(1, ran.IsPayload(nas.SMS))[0].Access, nas.AccessNon3GPP)
			w.equal("pages", len(w.received(0, isPage)), 0)
		}},
		story{name: "the node cannot deliver", play: func(w *world) {
			id := w.establish(ims)
			w.ue.Behave(ran.Behaviour{OutOfCoverage: true})
			w.equal("answer", get(w.smf.SendData(w.ctx, w.ue.ID(), id, []byte("lost")))(w), nf.TransferInitiated)
			w.failuresAt(w.smf.Server, nf.FailureUnspecified)
		}},
		story{name: "an accept that is not delivered ends its session", play: func(w *world) {
			w.ue.Behave(ran.Behaviour{OutOfCoverage: true})
			_ = failure[*ran.ReleasedError](w, second(w.ue.Establish(w.ctx, ims)))
			w.hasSessions()
		}},
	)
}
