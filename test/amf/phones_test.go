package amf

import (
	"context"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

var foreignGUTI = nas.GUTI{GUAMI: nas.GUAMI{PLMN: nas.PLMN{MCC: "244", MNC: "91"}, AMFID: 0xcafe00}, TMSI: 0xc0000001}

// TestPhones is what real equipment does, and simulators do not.
func TestPhones(t *testing.T) {
	playAll(t,
		story{name: "a 5G-GUTI and a key from another network", play: func(w *world) {
			ue := w.newUE(ngran.UEConfig{GUTI: foreignGUTI, Requested: []nas.SNSSAI{videoSlice}})
			expect[*nas.IdentityRequest](w, ue, func() error { return ue.Register(w.ctx, nas.InitialRegistration) })
			w.equal("the slices of the whole request", ue.State().Accept.Allowed, []nas.SNSSAI{videoSlice})
			w.equal("the challenges, none with its ngKSI", ue.State().Challenges, 1)
		}},
		story{name: "a 5G-GUTI mapped from 4G, and an Additional GUTI", play: func(w *world) {
			ue := w.newUE(ngran.UEConfig{GUTI: foreignGUTI})
			ue.Behave(edit(func(m *nas.RegistrationRequest) { m.NgKSI, m.AdditionalGUTI = 0x08|1, foreignGUTI }))
			expect[*nas.IdentityRequest](w, ue, func() error { return ue.Register(w.ctx, nas.InitialRegistration) })
		}},
		story{name: "a challenge with an ngKSI in use", play: func(w *world) {
			ue := w.newUE(ngran.UEConfig{GUTI: foreignGUTI})
			ue.Behave(edit(func(m *nas.RegistrationRequest) { m.NgKSI = nas.NoKey }))
			w.registerAgain(ue)
			w.equal("the challenges", ue.State().Challenges, 2)
		}},
		story{name: "a service request with an unknown 5G-S-TMSI", play: func(w *world) {
			ue := w.newUE(ngran.UEConfig{GUTI: foreignGUTI})
			w.rejected(ue.RequestService(w.ctx), nas.TypeServiceReject, nas.CauseIdentityNotDerived)
			w.reports("unknown_tmsi", foreignGUTI.TMSI.String())
			w.registerAgain(ue)
		}},
		story{name: "IEs that are too long, unknown or malformed", play: func(w *world) {
			ue := w.newUE(ngran.UEConfig{Capability: nas.SecurityCapability{0xf0, 0x70, 0xf0, 0x70, 0, 0, 0, 0, 0xaa}})
			ue.Behave(ngran.Behaviour{Encode: func(m nas.Message) []byte {
				const unknownIEs, shortNSSAI = "\x35\x04\x2e\x02\x80\x80" + "\x7d\x00\x01\xff" + "\xe1", "\x2f\x02\x04\x01"
				if m.MessageType() == nas.TypeRegistrationRequest {
					return append(nas.Encode(m), shortNSSAI+unknownIEs...)
				}
				return append(nas.Encode(m), unknownIEs...)
			}})
			w.registerAgain(ue)
			w.must(ue.Establish(w.ctx, ngran.SessionRequest{}))
		}},
		story{name: "slices that the lab does not have", play: func(w *world) {
			for _, requested := range [][]nas.SNSSAI{nil, {nas.NewSNSSAI(1, 0xffffff)}, {nas.NewSNSSAI(1, 0x010203), nas.NewSNSSAI(128, 1)}} {
				w.equal("allowed", w.register(ngran.UEConfig{Requested: requested}).State().Accept.Allowed, []nas.SNSSAI{slice1})
			}
		}},
		story{name: "an SST without the lab's SD", with: object{"ngap.slices": []string{"1-000002"}}, play: func(w *world) {
			w.UDMs[0].SetDefault(nf.Subscription{Slices: []nf.SubscribedSlice{{SNSSAI: videoSlice, Default: true}}})
			w.equal("allowed", w.register(ngran.UEConfig{Requested: []nas.SNSSAI{slice1}}).State().Accept.Allowed, []nas.SNSSAI{videoSlice})
		}},
		story{name: "a session request on the heels of REGISTRATION COMPLETE, and its UE-AMBR", play: func(w *world) {
			ue := w.newUE(ngran.UEConfig{})
			w.must(ue.Register(w.ctx, nas.InitialRegistration))
			w.must(ue.Establish(w.ctx, ngran.SessionRequest{}))
			w.equal("the UE-AMBR", ue.State().AMBR, ngap.AMBR{Downlink: 1e9, Uplink: 5e8})
		}},
		story{name: "a retransmission while the AUSF is slow", play: func(w *world) {
			ue := w.newUE(ngran.UEConfig{GUTI: foreignGUTI}) // whose IDENTITY REQUEST names the connection
			var first *nas.RegistrationRequest
			ue.Behave(edit(func(m *nas.RegistrationRequest) { first = m }))
			w.AUSFs[0].SetFault(sim.Fault{Hang: true})
			w.giveUpWhen(ue, w.AUSFs[0].Busy)
			expect[*nas.RegistrationAccept](w, ue, func() error {
				defer w.AUSFs[0].SetFault(sim.Fault{})
				return ue.Send(first)
			})
			w.equal("the challenges", w.AUSFs[0].Challenges(), 1)
		}},
		story{name: "a new attempt on a new connection while the AUSF is slow", play: func(w *world) {
			ue := w.newUE(ngran.UEConfig{})
			w.AUSFs[0].SetFault(sim.Fault{Hang: true, Count: 1})
			w.giveUpWhen(ue, func() bool { return w.AUSFs[0].Fault() == sim.Fault{} })
			w.registerAgain(ue)
			w.must(ue.Establish(w.ctx, ngran.SessionRequest{}))
		}},
		story{name: "a new connection while the old one stands", play: func(w *world) {
			ue, other := w.withSession(), w.connect(w.amf, 2)
			ue.Camp(other)
			w.resumes(ue)
			w.becomes("the old connections", func() any { return w.gnb.Connections() }, 0)
			w.must(ue.Modify(w.ctx, 1))
			w.isActive(ue)
		}},
	)
}

// giveUpWhen begins a registration, and waits for it only until a condition holds.
func (w *world) giveUpWhen(ue *ngran.UE, holds func() bool) {
	w.Helper()
	ctx, cancel := context.WithCancel(w.ctx)
	ended := make(chan error, 1)
	go func() { ended <- ue.Register(ctx, nas.InitialRegistration) }()
	defer func() { cancel(); <-ended }()
	testenv.Eventually(w, "the registration to get that far", holds)
}
