package telemetry

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/context/memory"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

const uplinkStep = "UE > amf-router: uplink"

var rejectFlow = []string{uplinkStep, "amf-router > amf-router: decision dnn_not_subscribed", "amf-router > UE: payload returned with #91"}

// flowOf returns the UE's journal once a stopping replica has written what it heard.
func flowOf(t *testing.T, traced bool, happen func(*Flows)) (flow []string) {
	t.Helper()
	journal := memory.New()
	flows := NewFlows(journal, "replica-1", func(id nf.UEID) bool { return traced && id == ue })
	happen(flows)
	stopped, stop := context.WithCancel(t.Context())
	stop()
	flows.Run(stopped)

	steps, _, err := journal.Steps(t.Context(), ue, "")
	testenv.Must(t, err)
	for _, step := range steps {
		if step.Replica != "replica-1" {
			t.Errorf("%+v does not name its replica", step)
		}
		if step.From == uectx.PartyUE {
			step.Message = "uplink" // package report words it
		}
		flow = append(flow, strings.TrimSpace(fmt.Sprintf("%s > %s: %s %s", step.From, step.To, step.Message, step.Code)))
	}
	return flow
}

func TestFlows(t *testing.T) {
	const (
		createStep   = "amf-router > SMF: CreateSMContext"
		forwardStep  = "amf-router > amf-router: decision smf_selected"
		moreThanKept = 8
	)
	for _, c := range []struct {
		name   string
		traced bool
		happen func(*Flows)
		want   []string
	}{
		{"nothing of an untraced UE that is served", false, func(f *Flows) {
			route(f, answered(t, nas.SMEstablishmentAccept), create(nil))
			f.Queued(&uectx.Event{UE: ue, Kind: uectx.Page})
		}, nil},
		{"its last five rejects", false, func(f *Flows) {
			for range moreThanKept {
				route(f, notSubscribed(t))
			}
		}, slices.Repeat(rejectFlow, 5)},
		{"an SMF's own reject", false, func(f *Flows) { route(f, answered(t, nas.SMEstablishmentReject)) },
			[]string{uplinkStep, forwardStep, "amf-router > UE: " + nas.SMEstablishmentReject.String()}},
		{"no writes for what is shed", false, func(f *Flows) { route(f, shed(t)) }, nil},
		{"every step of a traced UE, in order", true, func(f *Flows) {
			route(f, forwarded(t), create(nf.ErrNotSent), create(nil))
			f.Transferred(&nf.Transfer{UE: ue, PayloadType: nas.SMS, Payload: []byte{1}}, time.Now(), nf.AttemptingToReachUE, nil)
			f.Queued(&uectx.Event{UE: ue, Kind: uectx.Page})
			f.Noted(lifecycle.Note{UE: ue, Incident: lifecycle.PagingFailed})
		}, []string{
			uplinkStep, createStep + " not_sent", createStep, forwardStep, "SMSF > amf-router: N1N2MessageTransfer: SMS paging",
			"amf-router > UE: page", "amf-router > amf-router: incident paging_failed",
		}},
		{"the calls for an uplink that failed", true, func(f *Flows) {
			ctx := f.Routing(t.Context(), ue)
			f.Called(ctx, create(nil))
			f.Failed(ctx, ue, recordstore.ErrUnavailable)
		}, []string{createStep, "amf-router > amf-router: uplink refused store_unavailable"}},
		{"a call that outlasts its uplink", true, func(f *Flows) {
			ctx := f.Routing(t.Context(), ue)
			f.Routed(ctx, ue, forwarded(t), time.Now())
			f.Called(ctx, create(nil))
		}, []string{uplinkStep, forwardStep, createStep}},
		{"a trace through a flood of other UEs' rejects", true, func(f *Flows) {
			reject := notSubscribed(t)
			for range 2 * flowQueue {
				f.Routed(t.Context(), "imsi-001010000000002", reject, time.Now())
			}
			route(f, reject)
		}, rejectFlow},
	} {
		if diff := cmp.Diff(c.want, flowOf(t, c.traced, c.happen)); diff != "" {
			t.Errorf("%s (-want +got):\n%s", c.name, diff)
		}
	}
}

func TestARunningReplicaWritesAtOnce(t *testing.T) {
	journal := memory.New()
	flows := NewFlows(journal, "replica-1", func(nf.UEID) bool { return false })
	go flows.Run(t.Context())
	route(flows, notSubscribed(t))
	testenv.Eventually(t, "the reject's reason", func() bool {
		steps, _, _ := journal.Steps(t.Context(), ue, "")
		return len(steps) == stepsPerReject && strings.Contains(steps[1].Reason, `"video" is not subscribed`)
	})
}

func TestABusyRouterKeepsOnlyANodesRefusals(t *testing.T) {
	step := func(message, code string) uectx.Step {
		return uectx.Step{From: uectx.PartyRouter, To: uectx.PartyUE, Message: message, Code: code}
	}
	got := flowOf(t, false, func(f *Flows) {
		for n := range maxFollowed {
			f.NodeSteps(nf.UEID(fmt.Sprint("imsi-", n)), []uectx.Step{step("other", "")})
		}
		f.NodeSteps(ue, []uectx.Step{step("accept", "")})
		f.NodeSteps(ue, []uectx.Step{step("challenge", ""), step("reject", "wrong_key")})
	})
	if diff := cmp.Diff([]string{"amf-router > UE: challenge", "amf-router > UE: reject wrong_key"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestCallStepSaysWhatAnUpdateIsFor(t *testing.T) {
	if got := callStep(relay.Call{Operation: "UpdateSMContext", Purpose: "DEACTIVATED"}).Message; got != "UpdateSMContext: DEACTIVATED" {
		t.Errorf("got %q", got)
	}
}
