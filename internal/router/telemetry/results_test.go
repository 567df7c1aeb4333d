package telemetry

import (
	"context"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

const ue nf.UEID = "imsi-001010000000001"

var (
	slice1 = nas.NewSNSSAI(1, nas.NoSD)
	slice2 = nas.NewSNSSAI(1, 2)
)

func exampleConfig(t testing.TB) *routerconfig.Config {
	t.Helper()
	cfg, err := routerconfig.Load(testenv.InProject(t, "examples/config.yaml"))
	testenv.Must(t, err)
	return cfg
}

// request returns what the real rules make of the example UE's request for a session.
func request(t testing.TB, snssai nas.SNSSAI, dnn nas.DNN, changes ...func(*routing.Input)) *relay.Result {
	t.Helper()
	cfg := exampleConfig(t)
	record, _, err := routerconfig.LoadUE(testenv.InProject(t, "examples/ue.yaml"), time.Now())
	testenv.Must(t, err)
	message := &nas.Payload{ULNASTransport: payload.Establishment(5, dnn)}
	message.SNSSAI = snssai
	in := &routing.Input{Payload: message, Access: nas.Access3GPP, UE: record, Policy: &cfg.Policy, NFs: cfg.NFs, Now: time.Now()}
	for _, change := range changes {
		change(in)
	}
	decision := routing.Decide(in)
	return &relay.Result{Payload: message, Decision: decision, Downlink: decision.Downlink()}
}

func forwarded(t testing.TB) *relay.Result { return request(t, slice2, "video") }

// notSubscribed gets #91.
func notSubscribed(t testing.TB) *relay.Result { return request(t, slice1, "video") }

func shed(t testing.TB) *relay.Result {
	return request(t, slice1, "internet", func(in *routing.Input) { in.OverloadBackOff = time.Minute })
}

// answered is forwarded, and has the SMF's 5GSM message for the UE.
func answered(t testing.TB, message nas.SMMessageType) *relay.Result {
	result := forwarded(t)
	answer := nas.DLNASTransport{PayloadContainerType: nas.N1SM, Payload: []byte{0x2e, 5, 1, byte(message), 26}, PDUSessionID: 5, HasPDUSessionID: true}
	result.Downlink = answer.Encode()
	return result
}

func create(err error) relay.Call {
	return relay.Call{UE: ue, NF: nf.SMF, Target: "smf-b", Operation: "CreateSMContext", Start: time.Now(), Err: err}
}

// route tells an observer of a payload, as the relay does.
func route(o relay.Observer, result *relay.Result, calls ...relay.Call) {
	start, ctx := time.Now(), o.Routing(context.Background(), ue)
	for _, call := range calls {
		o.Called(ctx, call)
	}
	o.Routed(ctx, ue, result, start)
}
