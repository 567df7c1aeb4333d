package doctor_test

import (
	"path/filepath"
	"testing"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/grpcapi/apitest"
	"github.com/amf-router/amf-router/internal/tools/doctor"
	"github.com/amf-router/amf-router/internal/tools/lab/labtest"
)

func newRigWithNode(t *testing.T) *rig {
	c := newRig(t)
	c.Config.NGAP = config.DefaultNGAP()
	c.Config.NGAP.Listen, c.Config.NGAP.Slices = []string{"unix://" + filepath.Join(t.TempDir(), "n2")}, []nas.SNSSAI{labtest.Slice}
	return c
}

func TestWhatTheNodeNeeds(t *testing.T) {
	c := newRigWithNode(t)
	c.expect(doctor.CheckN2, doctor.OK, "packet socket")
	c.expect(doctor.Check(nf.AUSF), doctor.Failed, "no UE can be authenticated", "ausfs")

	ngap := c.Config.NGAP
	ngap.Listen, ngap.StorageKey = []string{"sctp://::1:38412"}, config.NewSecret("short")
	ngap.Slices, c.SUPI = []nas.SNSSAI{nas.NewSNSSAI(1, 1)}, supi
	c.expect(doctor.CheckN2, doctor.Failed, "brackets")
	c.expect(doctor.CheckConfig, doctor.Failed, "too short")
	c.expect(doctor.CheckSubscription, doctor.Failed, "ngap.slices [1-000001]", "#62")
}

func TestARefusedGNBIsAFailure(t *testing.T) {
	c := newRigWithNode(t)
	api := c.startRouter()
	c.expect(doctor.CheckGNB, doctor.Warning, "none has tried")

	apitest.RunNode(t, api, client.NodeOptions{Name: "node", GNBs: func() []*pb.GNB {
		return []*pb.GNB{
			{Id: "1", Name: "good", State: pb.GNBState_GNB_STATE_CONNECTED},
			{Id: "2", Name: "bad", State: pb.GNBState_GNB_STATE_REFUSED, Reason: "TAC 7 is not served", Hints: []string{"Add it."}},
		}
	}})
	testenv.Eventually(t, "the node's report", func() bool {
		list, _ := api.Admin.ListGNBs(t.Context(), &pb.ListGNBsRequest{})
		return len(list.GetGnbs()) == 2
	})
	c.expect(doctor.CheckGNB, doctor.OK, "good", "connected")
	c.expect(doctor.CheckGNB, doctor.Failed, "bad", "TAC 7", "Add it.")
}
