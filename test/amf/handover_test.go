package amf

import (
	"context"
	"net/http"
	"testing"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

func TestHandover(t *testing.T) {
	// arrived checks that the UE is served at a gNB, and at no other.
	arrived := func(w *world, ue *ngran.UE, at, notAt *ngran.GNB) {
		w.Helper()
		w.must(ue.Modify(w.ctx, 1))
		w.isActive(ue)
		w.becomes("the connections", func() any { return [2]int{at.Connections(), notAt.Connections()} }, [2]int{1, 0})
		w.becomes("the router's TAC", func() any {
			return get(w.client.Admin.GetUE(w.ctx, &pb.GetUERequest{UeId: ue.SUPI()}))(w).Record.Ue.Location.GetTac()
		}, uint32(at.Location().TAI.TAC))
	}
	playAll(t,
		story{name: "over Xn and N2, until the NCC wraps around", play: func(w *world) {
			ue, from, to := w.withSession(), w.gnb, w.connect(w.amf, 2)
			for range 4 {
				for _, move := range []func(context.Context, *ngran.GNB) error{ue.SwitchPath, ue.HandOver, ue.HandOver} {
					w.must(move(w.ctx, to))
					arrived(w, ue, to, from)
					from, to = to, from
				}
			}
			c, _ := w.SMFs[0].Context(id(ue), 1)
			w.equal("the SMF's state", c.Handover, nf.HandoverCompleted)
		}},
		story{name: "cancelled, and then made", play: func(w *world) {
			ue, target := w.withSession(), w.connect(w.amf, 2)
			w.must(get(ue.PrepareHandover(w.ctx, target))(w).Cancel(w.ctx))
			arrived(w, ue, w.gnb, target)
			w.must(ue.HandOver(w.ctx, target))
			arrived(w, ue, target, w.gnb)
		}},
		story{name: "refused by the target", play: func(w *world) {
			ue, target := w.withSession(), w.connect(w.amf, 2)
			ue.Behave(ngran.Behaviour{RefusesHandover: true})
			w.failed(ue.HandOver(w.ctx, target), &ngap.HandoverPreparationFailure{})
			arrived(w, ue, w.gnb, target)
			w.explains(ue.SUPI(), "handover_refused_by_target")
		}},
		story{name: "to an unknown target", play: func(w *world) {
			ue, target := w.withSession(), w.closeLater(ngran.Dial(w.ctx, w.amf.n2, w.gnbConfig(2)))
			w.equal("the cause", w.failed(ue.HandOver(w.ctx, target), &ngap.HandoverPreparationFailure{}), ngap.CauseUnknownTargetID)
			arrived(w, ue, w.gnb, target)
		}},
		story{name: "a path switch that the SMF refuses", play: func(w *world) {
			ue, target := w.withSession(), w.connect(w.amf, 2)
			w.SMFs[0].SetFault(sim.Fault{Status: http.StatusForbidden, Count: 1})
			w.failed(ue.SwitchPath(w.ctx, target), &ngap.PathSwitchRequestFailure{})
			w.must(ue.RequestService(w.ctx))
		}},
	)
}
