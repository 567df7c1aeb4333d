package scenario

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"go.yaml.in/yaml/v3"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/tools/explain"
	"github.com/amf-router/amf-router/internal/tools/lab/labtest"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// TestExplainAgreesWithServe crosses the policies, UEs and uplinks of the
// scenarios at random. Each message is explained offline, explained by the
// service, and sent; all three must say the same, and the rules must foresee
// which sessions remain.
func TestExplainAgreesWithServe(t *testing.T) {
	const seeds, messages = 100, 12
	corpus := loadCorpus(t)
	labtest.EachStore(t, func(t *testing.T, store labtest.Store) {
		seen := map[routing.Code]bool{}
		for seed := range uint64(seeds) {
			c := corpus.randomCase(rand.New(rand.NewPCG(seed, 0)), messages)
			router, err := Live{Redis: store}.Start(t.Context(), c)
			if errors.Is(err, errors.ErrUnsupported) {
				continue
			}
			if err == nil {
				err = errors.Join(compareDrivers(t, c, router.(*liveRouter), seen), router.Close())
			}
			if err != nil {
				t.Errorf("seed %d: %v", seed, err)
			}
		}
		if all := len(routing.Codes()); len(seen) < all*2/3 {
			t.Errorf("only %d of %d codes are reached", len(seen), all)
		}
	})
}

func compareDrivers(t *testing.T, c *Case, live *liveRouter, seen map[routing.Code]bool) error {
	ctx := t.Context()
	model, err := Offline{}.Start(ctx, c)
	if err != nil {
		return err
	}
	for i := range c.Steps {
		step, in := &c.Steps[i], &model.(*offlineRouter).in
		offline, offlineErr := explain.Situation{Policy: in.Policy, NFs: c.Config.NFs, UE: in.UE, Now: in.Now, Access: &step.Access}.Message(step.Uplink.Octets)
		_, modelErr := model.Uplink(ctx, step)
		dryRun, dryRunErr := live.Client.Admin.ExplainUplink(ctx, &pb.ExplainUplinkRequest{
			UeId: live.ueID, Access: convert.AccessToProto(step.Access), Message: &pb.ExplainUplinkRequest_Octets{Octets: step.Uplink.Octets},
		})
		sent, sentErr := live.Uplink(ctx, step)
		foreseen, _ := model.Sessions(ctx)
		sessions, sessionsErr := live.Sessions(ctx)
		if err := errors.Join(offlineErr, modelErr, dryRunErr, sentErr, sessionsErr); err != nil {
			return err
		}
		served := convert.Each(sent, func(o Observation) report.Result { seen[o.Code] = true; return o.Result })
		diff := differ(offline, served) + differ(report.ResultsFromProto(dryRun.Results, step.Uplink.Octets), served) +
			cmp.Diff(foreseen, sessions, cmpopts.EquateEmpty())
		if diff != "" {
			return fmt.Errorf("message %d, %x over %v (-explain +serve):\n%s", i+1, step.Uplink.Octets, step.Access, diff)
		}
	}
	return nil
}

// differ leaves out what only an NF can add, and what changes as a service gap runs.
func differ(explained, served []report.Result) string {
	return cmp.Diff(explained, served, cmpopts.EquateEmpty(), cmpopts.EquateComparable(nas.SNSSAI{}),
		cmpopts.AcyclicTransformer("comparable", func(r report.Result) report.Result {
			if r.Outcome == routing.Forwarded {
				r.Downlink, r.N2, r.N2Type = nil, nil, ""
			}
			if r.Code == "pru_not_subscribed" { // it quotes the UDM
				r.Reason = ""
			}
			if strings.Contains(string(r.Code), "service_gap") {
				r.Reason, r.BackOff, r.Downlink = "", 0, nil
			}
			return r
		}))
}

// corpus is the cases that need nothing to have happened at run time, and all steps.
type corpus struct {
	cases []*Case
	steps []Step
}

func loadCorpus(t *testing.T) (all corpus) {
	scenarios, err := Load("../../../../scenarios")
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range scenarios {
		for _, c := range s.Cases {
			if ue, _ := c.NewUE(time.Time{}); needsNoLookups(ue) && !c.Config.Discovers() {
				all.cases = append(all.cases, c)
			}
			all.steps = append(all.steps, c.Steps...)
		}
	}
	return all
}

func needsNoLookups(ue *uectx.UE) bool { return ue.Subscription != nil && ue.HasStoredSMFs }

// randomCase returns one case's configuration, a UE with the keys of three, and any uplinks.
func (all corpus) randomCase(random *rand.Rand, messages int) *Case {
	anyCase := func() *Case { return all.cases[random.IntN(len(all.cases))] }
	own := anyCase()
	c := &Case{Config: own.Config, path: own.path}
	for err := errors.ErrUnsupported; err != nil; _, err = c.NewUE(time.Time{}) {
		c.ue = new(yaml.Node)
		for _, part := range []*Case{anyCase(), anyCase(), own} {
			c.ue = new(merge(c.ue, part.ue))
		}
	}
	for range messages {
		from := all.steps
		if random.IntN(3) == 0 {
			from = own.Steps // these meet the case's policy
		}
		step := from[random.IntN(len(from))]
		c.Steps = append(c.Steps, Step{Uplink: step.Uplink, Access: step.Access})
	}
	return c
}
