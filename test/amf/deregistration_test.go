package amf

import (
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
)

func TestDeregistration(t *testing.T) {
	byNetwork := func(name string, ue func(*world) *ngran.UE, order func(*world, *ngran.UE)) story {
		return story{name: name, play: func(w *world) {
			ue := ue(w)
			order(w, ue)
			w.must(ue.Await(w.ctx, func(s ngran.State) bool { return !s.Registered && !s.Connected }))
			w.isGone(ue)
			w.registerAgain(ue)
		}}
	}
	deregister := func(w *world, ue *ngran.UE) { w.run("ue", "deregister", "--supi", ue.SUPI()) }
	playAll(t,
		story{name: "by the UE", play: func(w *world) {
			ue := w.withSession()
			expect[*nas.DeregistrationAccept](w, ue, func() error { return ue.Deregister(w.ctx, false) })
			w.isGone(ue)
			w.becomes("SMS contexts", func() any { return len(w.SMSFs[0].Resources()) }, 0)
			w.registerAgain(ue)
		}},
		story{name: "an idle UE is switched off", play: func(w *world) {
			ue := w.idle()
			w.must(ue.Deregister(w.ctx, true))
			w.isGone(ue)
		}},
		byNetwork("by an operator", (*world).withSession, deregister),
		byNetwork("by an operator, of an idle UE", (*world).idle, deregister),
		byNetwork("an operator deletes the UE", (*world).withSession, func(w *world, ue *ngran.UE) { w.run("ue", "delete", "--supi", ue.SUPI()) }),
		byNetwork("by the UDM", (*world).withSession, func(w *world, ue *ngran.UE) {
			w.must(w.UDMs[0].Deregister(w.ctx, id(ue), nf.SubscriptionWithdrawn))
		}),
		story{name: "the UE has registered at another AMF", play: func(w *world) {
			ue := w.idle()
			w.must(w.UDMs[0].Deregister(w.ctx, id(ue), nf.InitialRegistrationElsewhere))
			w.isGone(ue)
			w.equal("the pagings", ue.State().Pagings, 0)
		}},
	)
}
