package amf

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
)

var wrongUSIM = security.NewMilenage(lab.SampleCredentials.K, security.Key128{1})

func TestAuthentication(t *testing.T) {
	playAll(t,
		story{name: "SQN out of step", play: func(w *world) {
			ue := w.register(ngran.UEConfig{SQN: 1 << 40})
			w.equal("the challenges", ue.State().Challenges, 2)
			w.explains(ue.SUPI(), "sqn_out_of_step", "SQN")
		}},
		story{name: "the wrong OPc", play: func(w *world) {
			ue := w.newUE(ngran.UEConfig{USIM: wrongUSIM})
			w.rejected(ue.Register(w.ctx, nas.InitialRegistration), nas.TypeAuthenticationReject, 0)
			w.must(ue.Await(w.ctx, isIdle))
			w.explains(ue.SUPI(), "wrong_key", "OPc")
		}},
		story{name: "a wrong RES*", play: func(w *world) {
			ue := w.newUE(ngran.UEConfig{})
			ue.Behave(edit(func(m *nas.AuthenticationResponse) { m.RESStar[0]++ }))
			w.rejected(ue.Register(w.ctx, nas.InitialRegistration), nas.TypeAuthenticationReject, 0)
			w.explains(ue.SUPI(), "wrong_response", "RES*")
		}},
		story{name: "an unknown SUPI", play: func(w *world) {
			ue := w.newUE(ngran.UEConfig{SUPI: "imsi-208930000000007", Home: nas.PLMN{MCC: "208", MNC: "93"}})
			w.rejected(ue.Register(w.ctx, nas.InitialRegistration), nas.TypeRegistrationReject, nas.CauseServicesNotAllowed)
			w.explains(ue.SUPI(), "unknown_subscriber", "0000000007")
		}},
		story{name: "EAP-AKA'", play: func(w *world) {
			w.AUSFs[0].SetEAP(true)
			w.resumes(w.idle())
			w.equal("the challenges with SQN out of step", w.register(ngran.UEConfig{SQN: 1 << 40}).State().Challenges, 2)
			w.rejected(w.newUE(ngran.UEConfig{USIM: wrongUSIM}).Register(w.ctx, nas.InitialRegistration), nas.TypeAuthenticationReject, 0)
		}},
		story{name: "each algorithm", play: func(w *world) {
			for a := range uint8(4) {
				integrity := max(a, 1)
				ue := w.register(ngran.UEConfig{Capability: nas.SecurityCapability{0x80 >> a, 0x80 >> integrity}})
				w.equal("the algorithms", fmt.Sprint(ue.State().Ciphering, ue.State().Integrity), fmt.Sprintf("NEA%d NIA%d", a, integrity))
				w.must(ue.Establish(w.ctx, ngran.SessionRequest{}))
				w.must(ue.GoIdle(w.ctx))
				w.isIdle(ue)
				w.resumes(ue)
			}
		}},
		story{name: "no common algorithm", with: object{"ngap.integrity": []string{"NIA3"}}, play: func(w *world) {
			ue := w.newUE(ngran.UEConfig{Capability: nas.SecurityCapability{0xf0, 0xc0}})
			w.equal("a reject", errors.As(ue.Register(w.ctx, nas.InitialRegistration), new(*ngran.RejectedError)), true)
			w.explains(ue.SUPI(), "no_common_algorithm", "NIA1", "NIA3")
		}},
	)
}

func TestTimers(t *testing.T) {
	const transmissions = 5
	var stories []story
	for _, message := range []nas.MessageType{nas.TypeIdentityRequest, nas.TypeAuthenticationRequest, nas.TypeSecurityModeCommand, nas.TypeRegistrationAccept} {
		stories = append(stories, story{name: "an unanswered " + message.String(), with: object{"ngap.timers.retransmission": "300ms"}, play: func(w *world) {
			ue := w.newUE(ngran.UEConfig{GUTI: foreignGUTI})
			w.hears(ue, message, transmissions, func(ctx context.Context) error { return ue.Register(ctx, nas.InitialRegistration) })
			if message != nas.TypeRegistrationAccept { // after which the AMF takes the UE for registered
				w.must(ue.Await(w.ctx, isIdle))
			}
		}})
	}
	playAll(t, append(stories,
		story{name: "an unanswered DEREGISTRATION REQUEST", with: object{"ngap.timers.retransmission": "300ms"}, play: func(w *world) {
			ue := w.withSession()
			ue.Behave(ngran.Behaviour{Ignores: ngran.Is[*nas.NetworkDeregistrationRequest]})
			w.run("ue", "deregister", "--supi", ue.SUPI())
			w.isGone(ue)
		}},
		story{name: "implicit deregistration", with: object{"ngap.timers.mobile_reachable": "100ms", "ngap.timers.implicit_deregistration": "100ms"}, play: func(w *world) {
			ue := w.withSession()
			w.must(ue.GoIdle(w.ctx))
			w.isGone(ue)
			w.rejected(ue.RequestService(w.ctx), nas.TypeServiceReject, nas.CauseIdentityNotDerived)
		}},
	)...)
}

// edit changes each uplink of type M before it is encoded.
func edit[M nas.Message](change func(M)) ngran.Behaviour {
	return ngran.Behaviour{Encode: func(m nas.Message) []byte {
		if m, ok := m.(M); ok {
			change(m)
		}
		return nas.Encode(m)
	}}
}
