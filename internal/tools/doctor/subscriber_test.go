package doctor_test

import (
	"testing"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
	"github.com/amf-router/amf-router/internal/tools/doctor"
	"github.com/amf-router/amf-router/internal/tools/lab/labtest"
)

func TestEachSubscribedDNNIsTried(t *testing.T) {
	c := newRig(t)
	c.SUPI = supi
	c.udm.SetDefault(labtest.Subscription("internet", "internat", nas.WildcardDNN))
	report := c.expect(doctor.CheckSubscription, doctor.OK, "the UDM has slice 1")
	c.expectIn(report, doctor.CheckSession, doctor.OK, `"internet"`)
	c.expectIn(report, doctor.CheckSession, doctor.Failed, `"internat"`, "#91", "one letter off")
	c.expectIn(report, doctor.CheckSession, doctor.Skipped, `"*"`)
}

func TestUnknownSubscriber(t *testing.T) {
	c := newRig(t)
	c.SUPI = supi
	c.udm.SetDefault(nf.Subscription{})
	c.expect(doctor.CheckSubscription, doctor.Failed, "the UDM does not know the subscriber")
}

func TestRunningRouterKnowsBetter(t *testing.T) {
	c := newRig(t)
	c.SUPI = supi
	c.udm.SetDefault(labtest.Subscription("only-in-the-udm"))
	c.Config.NFs[nf.SMF][0].Coverage[0].Area.TACs = []nf.Range{{First: 1, Last: 1}}
	router := c.startRouter()
	put := func(tac uint32, subscribed *nf.Subscription) {
		_, err := router.PutUE(t.Context(), &pb.PutUERequest{Ue: &pb.UE{
			Supi: supi, Location: &pb.Location{Tac: &tac}, Subscription: convert.SubscriptionToProto(subscribed),
			ThreeGpp: &pb.AccessState{AllowedNssai: []*pb.AllowedSlice{{Snssai: convert.SNSSAIToProto(nas.NewSNSSAI(1, 2))}}},
		}})
		c.Must(err)
	}

	put(1, nil)
	c.expect(doctor.CheckSubscription, doctor.OK, "the UDM has", "only-in-the-udm")
	put(1, &nf.Subscription{})
	c.expect(doctor.CheckSubscription, doctor.Failed, "the running router has no slice")

	put(2, new(labtest.Subscription("internet")))
	report := c.expect(doctor.CheckSession, doctor.Failed, "#90", "serves it in TACs 1")
	c.expectIn(report, doctor.CheckSubscription, doctor.Warning, "slice 1-000002 is allowed but not subscribed")

	put(1, new(labtest.Subscription("internet")))
	c.expect(doctor.CheckSession, doctor.OK)
	_, err := router.Admin.DrainSMF(t.Context(), &pb.DrainSMFRequest{Smf: "smf-a"})
	c.Must(err)
	c.expect(doctor.CheckSession, doctor.Failed, "smf resume")
}
