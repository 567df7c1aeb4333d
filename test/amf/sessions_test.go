package amf

import (
	"bytes"
	"errors"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

func TestSessions(t *testing.T) {
	playAll(t,
		story{name: "two are set up, modified and released", play: func(w *world) {
			ue := w.register(ngran.UEConfig{Requested: []nas.SNSSAI{slice1, videoSlice}})
			w.must(ue.Establish(w.ctx, ngran.SessionRequest{}))
			w.must(ue.Establish(w.ctx, ngran.SessionRequest{ID: 2, SNSSAI: videoSlice}))
			w.equal("the user planes", ue.State().UserPlanes, nas.SessionsOf(1, 2))
			w.must(ue.Modify(w.ctx, 1))
			expect[*ngap.PDUSessionResourceModifyRequest](w, ue, func() error { return second(w.SMFs[0].Modify(w.ctx, id(ue), 2)) })
			w.must(ue.Release(w.ctx, 1))
			w.stands(ue, "CM_STATE_CONNECTED with 1, none")
			get(w.SMFs[0].Release(w.ctx, id(ue), 2, payload.RegularDeactivation))(w)
			w.stands(ue, "CM_STATE_CONNECTED with 0, none")
			w.equal("what the UE and its gNB have", ue.State().Sessions|ue.State().UserPlanes, nas.SessionSet(0))
		}},
		story{name: "the router's refusal reaches the UE", play: func(w *world) {
			err := w.register(ngran.UEConfig{}).Establish(w.ctx, ngran.SessionRequest{SNSSAI: slice1, DNN: "intenet"})
			w.rejected(err, nas.TypeDLNASTransport, nas.CauseDNNNotSupportedOrSubscribed)
		}},
		story{name: "the gNB gives a user plane up", play: func(w *world) {
			ue := w.withSession()
			released := []ngap.Session{{ID: 1, Transfer: ngap.CauseTransfer(ngap.CauseUserInactivity)}}
			w.must(w.gnb.Send(&ngap.PDUSessionResourceNotify{UEIDs: ue.State().IDs, Released: released}))
			w.stands(ue, "CM_STATE_CONNECTED with 1, DEACTIVATED")
		}},
		story{name: "the gNB has no resources", play: func(w *world) {
			ue := w.idle()
			ue.Behave(ngran.Behaviour{RefusesSessions: true})
			w.must(ue.RequestService(w.ctx, 1))
			w.stands(ue, "CM_STATE_CONNECTED with 1, DEACTIVATED")
			w.must(ue.GoIdle(w.ctx))
			ue.Behave(ngran.Behaviour{RefusesContext: true})
			w.equal("the service request is cut off", errors.Is(ue.RequestService(w.ctx, 1), ngran.ErrReleased), true)
			w.isIdle(ue)
			ue.Behave(ngran.Behaviour{})
			w.resumes(ue)
		}},
		story{name: "the session status releases what one side lacks", play: func(w *world) {
			ue := w.withSession()
			w.must(ue.Establish(w.ctx, ngran.SessionRequest{ID: 2}))
			w.must(ue.GoIdle(w.ctx))
			ue.Forget(1)
			w.must(w.SMFs[0].Drop(w.ctx, id(ue), 2))
			w.must(ue.RequestService(w.ctx))
			w.stands(ue, "CM_STATE_CONNECTED with 0, none")
			w.equal("the UE's sessions", ue.State().Sessions, nas.SessionSet(0))
		}},
		story{name: "the radio capability is kept", play: func(w *world) {
			ue := w.register(ngran.UEConfig{RadioCapability: bytes.Repeat([]byte{0x5a}, 16000)})
			w.must(ue.Establish(w.ctx, ngran.SessionRequest{}))
			w.must(ue.GoIdle(w.ctx))
			w.isIdle(ue)
			w.resumes(ue)
			w.equal("the gNB is given it", ue.State().RadioCapabilityKept, true)
		}},
		story{name: "paging goes to the UE's tracking areas", play: func(w *world) {
			ue, neighbour := w.idle(), w.connect(w.amf, 1)
			ue.Camp(neighbour)
			w.isPaged(ue)
			w.equal("where it is connected", neighbour.Connections(), 1)
		}},
		story{name: "a NAS message that is not delivered", play: func(w *world) {
			ue := w.withSession()
			ue.Behave(ngran.Behaviour{OutOfReach: true})
			get(w.SMFs[0].SendData(w.ctx, id(ue), 1, []byte("lost")))(w)
			w.counts("nas_not_delivered")
			ue.Behave(ngran.Behaviour{})
			w.must(ue.Modify(w.ctx, 1))
		}},
		story{name: "SMS, LPP and NRPPa, also to an idle UE", play: func(w *world) {
			ue := w.idle()
			w.must(ue.SendSMS(w.ctx, "On my way"))
			for _, downlink := range []func() error{
				func() error { return w.SMSFs[0].SendSMS(w.ctx, id(ue), "Where are you?") },
				func() error { return second(w.LMFs[0].Locate(w.ctx, id(ue))) },
				func() error { return second(w.LMFs[0].Measure(w.ctx, id(ue))) },
			} {
				w.must(downlink())
				w.must(w.Settle(w.ctx))
				w.must(ue.GoIdle(w.ctx))
				w.must(downlink())
			}
		}},
		story{name: "more messages than a sequence number counts", play: func(w *world) {
			ue := w.withSession()
			for range 270 {
				w.must(ue.Modify(w.ctx, 1))
			}
			w.must(ue.GoIdle(w.ctx))
			w.isIdle(ue)
			w.resumes(ue)
		}},
	)
}
