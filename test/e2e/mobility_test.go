package e2e

import (
	"net/http"
	"strings"
	"testing"

	"google.golang.org/protobuf/types/known/fieldmaskpb"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/tools/lab/ran"
)

var elsewhere = nf.Location{TAC: 0xabc, HasTAC: true, CellID: 0x2001}

func rejectDuringHandover(cfg *routerconfig.Config) { cfg.RejectDuringHandover = true }

func mask(paths ...string) *fieldmaskpb.FieldMask { return &fieldmaskpb.FieldMask{Paths: paths} }

func (w *world) smfHeard(words ...string) {
	w.Helper()
	body := string(w.last("UpdateSMContext").Request.Body)
	for _, word := range words {
		if !strings.Contains(body, word) {
			w.Errorf("the SMF was not told %s: %s", word, body)
		}
	}
}

func TestMobility(t *testing.T) {
	playAll(t,
		story{name: "the user plane goes down and up", play: func(w *world) {
			ids := []nas.PDUSessionID{w.establish(ims), w.establish(video)}
			userPlanes := func(want nf.UserPlaneState) {
				for _, id := range ids {
					w.equal("user plane", w.smContext(id).UserPlane, want)
				}
				w.equal("sessions", w.routersSessions(), w.smfsSessions())
			}
			w.must(w.ue.GoIdle(w.ctx))
			userPlanes(nf.Deactivated)
			w.must(w.ue.Connect(w.ctx))
			userPlanes(nf.Activated)
		}},
		story{name: "Xn handover", play: func(w *world) {
			w.establish(ims)
			w.must(w.ue.SwitchPath(w.ctx, elsewhere))
			w.smfHeard(`"toBeSwitched":true`, `"tac":"000abc"`, "PATH_SWITCH_REQ")
		}},
		story{name: "a transfer waits for the end of an N2 handover", play: func(w *world) {
			id := w.establish(ims)
			w.must(w.ue.PrepareHandover(w.ctx, elsewhere))
			w.equal("answer", get(w.smf.SendData(w.ctx, w.ue.ID(), id, []byte("kept")))(w), nf.TransferInitiated)
			w.await(ran.IsPayload(nas.CIoTUserData), func() error { return w.ue.CompleteHandover(w.ctx, elsewhere) })
		}},
		story{name: "or is refused, by a setting", configure: rejectDuringHandover, play: func(w *world) {
			id := w.establish(ims)
			w.establish(video)
			w.must(w.ue.PrepareHandover(w.ctx, elsewhere))
			refusal := failure[*nf.Refusal](w, second(w.smf.Modify(w.ctx, w.ue.ID(), id)))
			w.equal("refusal", []any{refusal.Status, refusal.Cause}, []any{http.StatusConflict, "TEMPORARY_REJECT_HANDOVER_ONGOING"})
			w.must(w.ue.CompleteHandover(w.ctx, elsewhere))
			w.smfHeard(`"hoState":"COMPLETED"`, `"tac":"000abc"`)
			w.await(ran.IsSM(nas.SMModificationCommand), func() error { return second(w.smf.Modify(w.ctx, w.ue.ID(), id)) })
		}},
		story{name: "N2 handover is cancelled", play: func(w *world) {
			id := w.establish(ims)
			w.must(w.ue.PrepareHandover(w.ctx, elsewhere))
			w.must(w.ue.CancelHandover(w.ctx))
			w.equal("state", w.smContext(id).Handover, nf.HandoverCancelled)
			get(w.LMFs[0].Locate(w.ctx, w.ue.ID()))(w)
		}},
		story{name: "a session moves between accesses", play: func(w *world) {
			w.registerOnBothAccesses()
			id := w.establish(ims)
			for _, access := range []nas.Access{nas.AccessNon3GPP, nas.Access3GPP} {
				w.establish(ran.Request{ID: id, Type: nas.ExistingPDUSession, Access: access})
				w.equal("access", w.smContext(id).Access, access)
				command := w.await(ran.IsSM(nas.SMModificationCommand), func() error { return second(w.smf.Modify(w.ctx, w.ue.ID(), id)) })
				w.equal("access of a downlink", command.Access, access)
			}
		}},
		story{name: "an MA PDU session gains its second access", play: func(w *world) {
			w.registerOnBothAccesses()
			id := w.establish(ran.Request{Type: nas.MAPDURequest, DNN: "ims"})
			w.establish(ran.Request{ID: id, Type: nas.MAPDURequest, Access: nas.AccessNon3GPP})
			w.equal("multi-access", w.smContext(id).MultiAccess, true)
			w.smfHeard("PDU_RES_SETUP_RSP")
		}},
		story{name: "an MA PDU session loses an access", play: func(w *world) {
			w.registerOnBothAccesses()
			id := w.establish(ran.Request{Type: nas.MAPDURequest, DNN: "ims"})
			w.establish(ran.Request{ID: id, Type: nas.MAPDURequest, Access: nas.AccessNon3GPP})
			w.ue.Forget(id)
			w.must(w.ue.Sync(w.ctx))
			w.eventuallyEqual("the access that is left", func() (any, any) {
				c := w.smContext(id)
				return []any{c.MultiAccess, c.Access}, []any{false, nas.AccessNon3GPP}
			})
		}},
		story{
			name:      "a control plane only session stays on 3GPP access",
			configure: func(cfg *routerconfig.Config) { cfg.Policy.ControlPlaneOnlyDNNs = []nas.DNN{"ims"} },
			play: func(w *world) {
				w.registerOnBothAccesses()
				w.change(func(f *uectx.MMContext) { f.Supports |= uectx.ControlPlaneCIoT })
				id := w.establish(ims)
				w.equal("user plane", w.smContext(id).UserPlane, nf.Deactivated)
				moving := ran.Request{ID: id, Type: nas.ExistingPDUSession, Access: nas.AccessNon3GPP}
				w.equal("cause", ran.CauseOf(second(w.ue.Establish(w.ctx, moving))), nas.CausePayloadNotForwarded)
				w.hasSessions(id)
			},
		},
	)
}
