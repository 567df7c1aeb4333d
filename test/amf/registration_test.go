package amf

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

func TestRegistration(t *testing.T) {
	playAll(t,
		story{name: "initial", with: object{"ngap.timers.t3512": "10m"}, play: func(w *world) {
			ue := w.register(ngran.UEConfig{SMS: true})
			s := ue.State()
			w.equal("the algorithms", fmt.Sprint(s.Ciphering, s.Integrity), "NEA2 NIA2")
			w.equal("the network", s.NetworkName, "Lab")
			w.equal("the time is told", time.Since(s.NetworkTime).Abs() < time.Hour, true)
			w.equal("T3512", s.Accept.T3512.Duration(), 10*time.Minute)
			w.equal("the TAI list has the gNB's", slices.Contains(s.Accept.TAIs, w.gnb.Location().TAI), true)
			w.equal("IMS voice", s.Accept.Features[0]&nas.FeatureIMSVoice != 0, true)
			w.equal("SMS", []bool{s.Accept.SMSAllowed, len(w.SMSFs[0].Resources()) == 1}, []bool{true, true})
			w.equal("the UDM knows the AMF", w.UDMs[0].ServingAMF(id(ue)) != "", true)
			w.equal("SQN needs no resynchronisation", s.Challenges, 1)
		}},
		story{name: "without IMS voice", with: object{"ngap.ims_voice": false}, play: func(w *world) {
			features := slices.Concat(w.register(ngran.UEConfig{}).State().Accept.Features, []byte{0})
			w.equal("IMS voice", features[0]&nas.FeatureIMSVoice, byte(0))
		}},
		story{name: "one ladder from the registration to the SMF", play: func(w *world) {
			ue := w.withSession()
			testenv.Eventually(w, "the whole trace", func() bool {
				return hasAll(w.run("trace", "--supi", ue.SUPI()), "REGISTRATION REQUEST", "AUSF", "SECURITY MODE COMMAND", "UDM", "REGISTRATION ACCEPT", "SMF")
			})
		}},
		story{name: "periodic and for mobility, with the session kept", play: func(w *world) {
			ue := w.idle()
			w.must(ue.Register(w.ctx, nas.PeriodicRegistration))
			w.must(ue.Await(w.ctx, isIdle)) // it has asked for nothing to follow
			moved := w.connect(w.amf, 2)
			ue.Camp(moved)
			w.must(ue.Register(w.ctx, nas.MobilityRegistration))
			w.equal("the TAI list has the new gNB's", slices.Contains(ue.State().Accept.TAIs, moved.Location().TAI), true)
			w.must(ue.Register(w.ctx, nas.MobilityRegistration)) // while it is connected
			w.must(ue.GoIdle(w.ctx))
			w.isIdle(ue)
			w.isPaged(ue)
			w.equal("the challenges", ue.State().Challenges, 1)
		}},
		story{name: "anew, which ends the old sessions", play: func(w *world) {
			ue := w.idle()
			w.must(ue.Register(w.ctx, nas.InitialRegistration))
			w.stands(ue, "CM_STATE_CONNECTED with 0, none")
			w.must(ue.Establish(w.ctx, ngran.SessionRequest{}))
		}},
		story{name: "an unconfirmed 5G-GUTI leaves the old one valid", play: func(w *world) {
			ue := w.idle()
			w.hears(ue, nas.TypeRegistrationAccept, 1, func(ctx context.Context) error { return ue.Register(ctx, nas.MobilityRegistration) })
			ue.Camp(w.gnb)
			ue.Behave(ngran.Behaviour{})
			w.resumes(ue)
		}},
		story{name: "rejected slices", play: func(w *world) {
			accept := w.register(ngran.UEConfig{Requested: []nas.SNSSAI{videoSlice, nas.NewSNSSAI(2, 7)}}).State().Accept
			w.equal("allowed", accept.Allowed, []nas.SNSSAI{videoSlice})
			w.equal("rejected", accept.Rejected, []nas.RejectedSNSSAI{{SNSSAI: nas.NewSNSSAI(2, 7)}})
		}},
		story{name: "no slice is both subscribed and served", with: object{"ngap.slices": []string{"1-000002"}}, play: func(w *world) {
			ue := w.newUE(ngran.UEConfig{})
			w.UDMs[0].SetDefault(nf.Subscription{Slices: []nf.SubscribedSlice{{SNSSAI: nas.NewSNSSAI(4, 4), Default: true}}})
			w.rejected(ue.Register(w.ctx, nas.InitialRegistration), nas.TypeRegistrationReject, nas.CauseNoNetworkSlices)
			w.explains(ue.SUPI(), "no_slice_available", "4-000004", "1-000002")
		}},
		story{name: "the UDM is down", play: func(w *world) {
			ue := w.newUE(ngran.UEConfig{})
			w.UDMs[0].SetFault(sim.Fault{Status: http.StatusServiceUnavailable})
			w.equal("a reject", errors.As(ue.Register(w.ctx, nas.InitialRegistration), new(*ngran.RejectedError)), true)
			w.explains(ue.SUPI(), "udm_unavailable", "503")
			w.UDMs[0].SetFault(sim.Fault{})
			w.registerAgain(ue)
		}},
	)
}

func TestEmergency(t *testing.T) {
	unauthenticated := object{"ngap.unauthenticated_emergency": true}
	call := func(w *world, ue *ngran.UE, as nf.UEID, integrity security.Integrity) {
		w.must(ue.Register(w.ctx, nas.EmergencyRegistration))
		w.equal("for emergency", ue.State().Accept.Emergency, true)
		w.equal("the algorithm", ue.State().Integrity, integrity)
		w.must(ue.Establish(w.ctx, ngran.SessionRequest{ID: 2, Emergency: true}))
		contexts := slices.DeleteFunc(w.SMFs[0].Contexts(), func(c sim.SMContext) bool { return !c.Emergency })
		w.equal("who calls", string(contexts[0].UE)[:len(as)], string(as))
	}
	playAll(t,
		story{name: "by a subscriber", play: func(w *world) {
			ue := w.newUE(ngran.UEConfig{})
			call(w, ue, id(ue), security.NIA2)
		}},
		story{name: "without a USIM, refused by default", play: func(w *world) {
			w.rejected(w.gnb.NewUE(ngran.UEConfig{}).Register(w.ctx, nas.EmergencyRegistration), nas.TypeRegistrationReject, nas.CausePEINotAccepted)
		}},
		story{name: "without a USIM", with: unauthenticated, play: func(w *world) {
			call(w, w.gnb.NewUE(ngran.UEConfig{}), "imei", security.NIA0)
		}},
		story{name: "with the SUCI of another UE, under the PEI", with: unauthenticated, play: func(w *world) {
			owner := w.withSession()
			call(w, w.newUE(ngran.UEConfig{SUPI: owner.SUPI(), USIM: wrongUSIM}), "imei", security.NIA0)
			w.isActive(owner)
			w.must(owner.Modify(w.ctx, 1))
		}},
	)
}

func isIdle(s ngran.State) bool { return !s.Connected }

// hears begins a procedure that cannot end, since the UE ignores a message, and gives it up once that has come n times.
func (w *world) hears(ue *ngran.UE, message nas.MessageType, n int, begin func(context.Context) error) {
	w.Helper()
	ctx, cancel := context.WithCancel(w.ctx)
	defer cancel()
	heard := 0
	ue.Behave(ngran.Behaviour{Ignores: func(e ngran.Event) bool {
		if e.NAS.MessageType() != message {
			return false
		}
		if heard++; heard == n {
			cancel()
		}
		return true
	}})
	if err := begin(ctx); !errors.Is(err, context.Canceled) {
		w.Fatalf("got %v, want %v %d times", err, message, n)
	}
}
