package doctor_test

import (
	"testing"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/tools/doctor"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

func newTrial(t *testing.T, policy sim.SMFPolicy) *rig {
	c := newRig(t)
	var err error
	c.smf, err = sim.StartSMF(sim.Options{}, policy)
	c.Must(err)
	t.Cleanup(c.smf.Kill)
	c.Config.NFs[nf.SMF][0].URL, c.SUPI, c.Trial = c.smf.URL(), supi, true
	return c
}

func TestTrialSessionLeavesNothing(t *testing.T) {
	c := newTrial(t, sim.SMFPolicy{})
	c.expect(doctor.CheckTrial, doctor.Failed, "start the router")
	api := c.startRouter()
	c.Must(c.smf.SetRouters(c.Router.SBIURL()))
	if report := c.expect(doctor.CheckTrial, doctor.OK, `"internet" in slice 1`, "accept has arrived"); !report.Healthy {
		t.Errorf("got %q, want no failure", report.Findings)
	}
	testenv.Eventually(t, "the release", func() bool { return len(c.smf.Resources()) == 0 })
	if _, err := api.Admin.GetUE(t.Context(), &pb.GetUERequest{UeId: supi}); pb.ReasonOf(err) != pb.ErrorReason_ERROR_REASON_UNKNOWN_UE {
		t.Errorf("got %v, want the UE to be gone", err)
	}

	_, err := api.PutUE(t.Context(), &pb.PutUERequest{Ue: &pb.UE{Supi: supi}})
	c.Must(err)
	c.expect(doctor.CheckTrial, doctor.Failed, "the UE is registered")
	_, err = api.Admin.GetUE(t.Context(), &pb.GetUERequest{UeId: supi})
	c.Must(err)
}

func TestTrialSessionThatIsRejected(t *testing.T) {
	for _, late := range []bool{false, true} {
		c := newTrial(t, sim.SMFPolicy{Reject: nas.SMCauseUnknownDNN, RejectLate: late})
		api := c.startRouter()
		c.Must(c.smf.SetRouters(c.Router.SBIURL()))
		c.expect(doctor.CheckTrial, doctor.Failed, "5GSM cause #27")
		testenv.Eventually(t, "the reject among the failures", func() bool {
			listed, err := api.Admin.ListFailures(t.Context(), &pb.ListFailuresRequest{})
			c.Must(err)
			return len(listed.Groups) == 1 && listed.Groups[0].Source == "smf" && listed.Groups[0].Cause == 27 && listed.Groups[0].Count == 1
		})
	}
}

func TestTrialSessionWithoutAnAccept(t *testing.T) {
	c := newTrial(t, sim.SMFPolicy{}) // it has no way to the router
	c.startRouter()
	c.Config.SBI.Timeout = time.Second
	c.expect(doctor.CheckTrial, doctor.Failed, "no accept has arrived", "sbi.advertise")
}
