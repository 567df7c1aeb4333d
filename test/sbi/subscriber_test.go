package sbi

import (
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/tools/lab/labtest"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

func TestSubscriptionIsCachedUntilTheUDMNotifies(t *testing.T) {
	s := newSite(t, sim.Options{})
	ue := s.start()
	s.establish(ue, "internet", 0)
	s.udm.SetDefault(labtest.Subscription("ims"))
	s.establish(ue, "internet", 0)

	s.Must(s.udm.Provision(s.ctx, supi, sim.Subscriber{Subscription: labtest.Subscription("ims")}))
	s.establish(ue, "internet", nas.CauseDNNNotSupportedOrSubscribed)
	s.establish(ue, "ims", 0)
}

func TestSubscriptionExpiresWithoutANotification(t *testing.T) {
	s := newSite(t, sim.Options{})
	s.config.SubscriptionTTL = time.Nanosecond
	ue := s.start()
	s.establish(ue, "internet", 0)
	s.udm.SetDefault(labtest.Subscription("ims"))
	s.establish(ue, "internet", nas.CauseDNNNotSupportedOrSubscribed)
}

func TestPCFReplacesADNNAndIsLeftClean(t *testing.T) {
	s := newSite(t, sim.Options{})
	s.Must(s.pcf.ReplaceDNNs(s.ctx, sim.DNNReplacement{SMFSelectionTrigger: nf.SMFSelectionTrigger{UnsupportedDNN: true}, With: "internet"}))
	ue := s.start()
	s.establish(ue, "typo", 0)
	if got := s.pcf.Resources(); len(got) != 1 {
		t.Errorf("the PCF has %v, want one association", got)
	}
	s.Must(ue.Deregister(s.ctx))
	testenv.Eventually(t, "the NFs to have nothing of the UE", func() bool {
		return len(s.pcf.Resources())+len(s.udm.Resources())+len(s.smf.Resources()) == 0
	})
}
