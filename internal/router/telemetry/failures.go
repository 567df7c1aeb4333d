package telemetry

import (
	"context"
	"fmt"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/failures"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

// Failures tells a log of the rejects of the router, of SMFs and of nodes.
type Failures struct {
	relay.NopObserver
	Log *failures.Log
}

// smProcedures are those whose reject is no [lifecycle.Establishment].
var smProcedures = map[nas.SMMessageType]string{nas.SMModificationReject: "session modification", nas.SMReleaseReject: "session release"}

// Routed implements [relay.Observer].
func (f Failures) Routed(_ context.Context, ue nf.UEID, result *relay.Result, start time.Time) {
	d := &result.Decision
	if d.Outcome != routing.Forwarded {
		kind := failures.Kind{Source: failures.Router, Procedure: "NAS transport", Cause: uint8(d.Cause), Code: string(d.Code), Rule: string(d.Rule)}
		f.Log.Add(failures.Failure{Kind: kind, At: start, UE: string(ue), Reason: d.Reason(), Hints: d.Hints()})
		return
	}
	if len(result.Downlink) == 0 {
		return
	}
	m, _ := nas.DecodeDLNASTransport(result.Downlink)
	if procedure := smProcedures[nas.SMTypeOf(m.PayloadContainerType, m.Payload)]; procedure != "" {
		cause := nas.SMCauseOf(m.PayloadContainerType, m.Payload)
		kind := failures.Kind{Source: failures.SMF, Procedure: procedure, Cause: uint8(cause), Code: string(lifecycle.OutcomeRejected)}
		f.Log.Add(failures.Failure{Kind: kind, At: start, UE: string(ue), Reason: fmt.Sprintf("SMF %q rejected the request with 5GSM cause %v", d.Target, cause)})
	}
}

// Failed implements [relay.Observer].
func (f Failures) Failed(_ context.Context, ue nf.UEID, err error) {
	kind := failures.Kind{Source: failures.Router, Procedure: "NAS transport", Code: errorLabel(err)}
	f.Log.Add(failures.Failure{Kind: kind, At: time.Now(), UE: string(ue), Reason: err.Error()})
}

// Established implements [relay.Observer].
func (f Failures) Established(e *lifecycle.Establishment) {
	if e.Outcome != lifecycle.OutcomeAccepted {
		kind := failures.Kind{Source: failures.SMF, Procedure: "session establishment", Cause: uint8(e.Cause), Code: string(e.Outcome)}
		f.Log.Add(failures.Failure{Kind: kind, At: time.Now(), UE: string(e.UE), Reason: describeEstablishment(e)})
	}
}

// NodeSteps takes steps that a UE's node has taken. A node's clock plays no part.
func (f Failures) NodeSteps(ue nf.UEID, steps []uectx.Step) {
	for _, s := range steps {
		if s.Outcome == "refused" {
			kind := failures.Kind{Source: failures.Node, Procedure: s.Message, Cause: s.Cause, Code: s.Code, Rule: s.Rule}
			f.Log.Add(failures.Failure{Kind: kind, At: time.Now(), UE: string(ue), Reason: s.Reason, Hints: s.Hints})
		}
	}
}
