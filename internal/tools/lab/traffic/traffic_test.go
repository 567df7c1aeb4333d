package traffic_test

import (
	"context"
	"sync"
	"testing"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/labtest"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
	"github.com/amf-router/amf-router/internal/tools/lab/traffic"
)

// coverage notes the payload types and the causes that the router has seen.
type coverage struct {
	relay.NopObserver
	seen sync.Map
}

func (c *coverage) Routed(_ context.Context, _ nf.UEID, r *relay.Result, _ time.Time) {
	c.seen.Store(r.Payload.PayloadContainerType, true)
	c.seen.Store(r.Decision.Cause, true)
}

func TestEveryActivitySucceedsWithTheExamples(t *testing.T) {
	labtest.EachStore(t, func(t *testing.T, store labtest.Store) {
		for _, example := range []string{"lab.yaml", "config.yaml"} {
			const ues = 3
			var c coverage
			ctx, l := labtest.Context(t), labtest.StartChecked(t, labtest.Example(t, example), lab.Options{Redis: store(), Observer: &c})
			summary := traffic.Run(ctx, l.Config, l.Core, l.Node, traffic.Options{UEs: ues, Rounds: 1, OnFailure: func(err error) { t.Error(example, err) }})
			for _, counts := range summary.Activities {
				if counts.Done != ues {
					t.Errorf("%s: %+v", example, counts)
				}
			}
			for _, wanted := range []any{
				nas.N1SM, nas.SMS, nas.LPP, nas.SOR, nas.UEPolicy, nas.UEParametersUpdate, nas.LocationServices, nas.CIoTUserData,
				nas.ServiceLevelAA, nas.UPPCMI, nas.SLPP, nas.Cause(22), nas.Cause(28), nas.Cause(90), nas.Cause(91), nas.Cause(100),
			} {
				if _, seen := c.seen.Load(wanted); !seen {
					t.Errorf("%s: the traffic has no %v", example, wanted)
				}
			}
			if left, err := l.Client.Admin.ListUEs(ctx, &pb.ListUEsRequest{}); err != nil || len(left.Ues) > 0 {
				t.Errorf("%s: UEs are left: %v %v", example, left, err)
			}
		}
	})
}

func TestAUERecoversFromAFailure(t *testing.T) {
	l := labtest.Start(t)
	l.UASNFs[0].SetFault(sim.Fault{Abort: true, Count: 1})
	for _, counts := range traffic.Run(labtest.Context(t), l.Config, l.Core, l.Node, traffic.Options{UEs: 1, Rounds: 2}).Activities {
		if failed := counts.Activity == "UAV"; (counts.Failed == 1) != failed || counts.Done+counts.Failed != 2 {
			t.Errorf("%+v", counts)
		}
	}
}
