package e2e

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/google/uuid"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/ran"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

// decimalSlice has an SD that reads differently in decimal and in hex.
var decimalSlice = nas.NewSNSSAI(222, 123)

// discoverable names the SMFs as an NRF does, and gives the second one decimalSlice.
func discoverable(cfg *routerconfig.Config) {
	for _, smf := range cfg.NFs[nf.SMF] {
		smf.ID = uuid.NewString()
		smf.InstanceID = smf.ID
	}
	served := &cfg.NFs[nf.SMF][1].Coverage[0].Slices
	*served = append(*served, nf.SliceCoverage{SNSSAI: decimalSlice, DNNs: []nas.DNN{"default"}})
}

func replacing(inPlace bool) func(*routerconfig.Config) {
	return func(cfg *routerconfig.Config) {
		discoverable(cfg)
		cfg.Policy.ReplaceInPlace = inPlace
		cfg.Policy.DNNReplacements = []routing.DNNReplacement{{From: "legacy", To: "ims"}}
		cfg.Policy.Slices = []routing.SlicePolicy{{SNSSAI: videoSlice, ReplacedBy: slice1}}
	}
}

// TestDialects plays the main flows, with every NF found at the NRF.
func TestDialects(t *testing.T) {
	for _, core := range sim.DialectNames() {
		t.Run(core, func(t *testing.T) {
			t.Parallel()
			dialect, err := sim.ParseDialect(core)
			testenv.Must(t, err)
			for _, s := range dialectStories(core) {
				s.run(t, lab.Options{Dialect: &dialect})
			}
		})
	}
}

func dialectStories(core string) []story {
	return []story{
		{name: "a session's life", configure: discoverable, play: func(w *world) {
			id := w.establish(ran.Request{})
			smf := w.SMFOf(w.ue.ID(), id)
			if core != "sd-core" { // which ignores the request
				w.must(w.ue.Modify(w.ctx, id))
			}
			w.must(w.ue.SwitchPath(w.ctx, w.ue.MMContext().Location))
			w.must(w.ue.GoIdle(w.ctx))
			w.await(func(d *ran.Downlink) bool { return d.N2 == nf.N2SetupRequest }, func() error { return second(smf.Activate(w.ctx, w.ue.ID(), id)) })
			w.establish(ran.Request{ID: id, DNN: "ims"})
			w.releaseIn(core, id)
			w.must(w.ue.Deregister(w.ctx))
			w.eventuallyEqual("what is left in the core", func() (any, any) {
				return len(slices.Concat(w.smf.Resources(), smf.Resources(), w.PCFs[0].Resources(), w.UDMs[0].Resources())), 0
			})
		}},
		{name: "a slice with an SD", configure: discoverable, play: func(w *world) {
			w.equal("slice", w.smContext(w.establish(ran.Request{SNSSAI: decimalSlice})).SNSSAI.String(), "222-00007b")
			w.equal("cause", ran.CauseOf(second(w.ue.Establish(w.ctx, ran.Request{DNN: "other"}))), nas.CauseDNNNotSupportedOrSubscribed)
		}},
		{name: "a replacement as 3GPP has it fails", configure: replacing(false), play: func(w *world) {
			w.equal("accepted", second(w.ue.Establish(w.ctx, ran.Request{DNN: "legacy"})) == nil, false)
			w.equal("the SMF was asked", len(w.seen("CreateSMContext")), 1)
		}},
		{name: "a replacement in place", configure: replacing(true), play: func(w *world) {
			w.equal("DNN", w.smContext(w.establish(ran.Request{DNN: "legacy"})).DNN, nas.DNN("ims"))
			w.change(func(c *uectx.MMContext) { c.Supports |= uectx.SliceReplacement })
			w.equal("slice", w.smContext(w.establish(ran.Request{SNSSAI: videoSlice, DNN: "internet"})).SNSSAI.String(), "1")
		}},
	}
}

// releaseIn does not wait for a notification from SD-Core's SMF, which sends none.
func (w *world) releaseIn(core string, id nas.PDUSessionID) {
	if core != "sd-core" {
		w.must(w.ue.Release(w.ctx, id))
		return
	}
	ctx, cancel := context.WithCancel(w.ctx)
	ended := make(chan error)
	go func() { ended <- w.ue.Release(ctx, id) }()
	w.received(1, ran.IsSM(nas.SMReleaseCommand))
	cancel()
	w.equal("still waiting", errors.Is(<-ended, context.Canceled), true)
}
