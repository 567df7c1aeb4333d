package amf

import (
	"testing"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

// learnsOfLoss waits until a UE and its gNB have given up all sessions.
func (w *world) learnsOfLoss(ue *ngran.UE) {
	w.Helper()
	w.becomes("what the UE and its gNB have", func() any { return ue.State().Sessions | ue.State().UserPlanes }, nas.SessionSet(0))
	w.stands(ue, "CM_STATE_CONNECTED with 0, none")
}

// withoutStatus encodes the uplinks of a UE that never sends its PDU session status.
func withoutStatus(m nas.Message) []byte {
	if request, is := m.(*nas.ServiceRequest); is {
		request.Status, request.HasStatus = 0, false
	}
	return nas.Encode(m)
}

func TestLostSessions(t *testing.T) {
	counting := sim.SMFPolicy{CounterReferences: true}
	playAll(t,
		story{name: "the UEs of an SMF that has restarted are paged, and get new sessions", play: func(w *world) {
			w.SMFs[0].SetPolicy(counting)
			ues := []*ngran.UE{w.withSession(), w.idle(), w.withSession()}
			ues[2].Behave(ngran.Behaviour{Encode: withoutStatus})
			w.must(w.SMFs[0].Restart())
			for _, ue := range ues {
				w.learnsOfLoss(ue)
			}
			for _, ue := range ues {
				w.must(ue.Establish(w.ctx, ngran.SessionRequest{}))
				w.isActive(ue)
			}
		}},
		story{name: "or they are deregistered", with: object{"smf_restart.tell_ue": "deregister"}, play: func(w *world) {
			w.SMFs[0].SetPolicy(counting)
			ues := []*ngran.UE{w.withSession(), w.idle()}
			w.must(w.SMFs[0].Restart())
			for _, ue := range ues {
				w.becomes("its registration", func() any { return ue.State().Registered }, false)
			}
		}},
		story{name: "one 404 from an SMF with UUIDs has its other UEs told", play: func(w *world) {
			first, other := w.withSession(), w.idle()
			w.must(w.SMFs[0].Restart())
			w.must(first.GoIdle(w.ctx))
			w.learnsOfLoss(other)
		}},
		story{name: "a drain releases the sessions", play: func(w *world) {
			ue := w.withSession()
			get(w.client.Admin.DrainSMF(w.ctx, &pb.DrainSMFRequest{Smf: w.SMFs[0].ID(), Release: true}))(w)
			w.learnsOfLoss(ue)
		}},
	)
}
