package scenario

import (
	"context"
	"encoding/json"
	"sync"
	"sync/atomic"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

// smfRecorder notes, for each payload, what an SMF has read off the wire.
type smfRecorder struct {
	relay.NopObserver
	begun atomic.Int64 // payloads whose routing has begun

	mu      sync.Mutex
	current Told
	told    []Told
}

func (w *smfRecorder) onSBI(e sim.Exchange) {
	if e.FromNF || e.Request.PayloadType != nas.N1SM {
		return
	}
	// An update has the same names for the fields that it shares with a create.
	var data struct {
		model.SmContextCreateData
		ExemptionInd model.ExemptionInd `json:"exemptionInd"`
	}
	body, _ := sbi.ParseBody(e.Request.Type, e.Request.Body) // the SMF has read it
	_ = json.Unmarshal(body.JSON, &data)
	mapped, _ := data.HplmnSnssai.Value()
	exempt := data.ExemptionInd
	w.mu.Lock()
	defer w.mu.Unlock()
	w.current = Told{
		MappedSNSSAI: mapped, OldSession: data.OldPduSessionID, SelectionMode: data.SelMode,
		Exemption: nf.Exemption{DNN: exempt.DnnCongestion, SNSSAIAndDNN: exempt.SnssaiDnnCongestion, SNSSAIOnly: exempt.SnssaiOnlyCongestion},
		MARequest: data.MaRequestInd, MAUpgrade: data.MaNwUpgradeInd, PathSwitching: data.N3gPathSwitchSupportInd,
		Onboarding: data.OnboardingInd, ControlPlaneOnly: data.CpOnlyInd,
	}
}

// Routing implements [relay.Observer].
func (w *smfRecorder) Routing(ctx context.Context, _ nf.UEID) context.Context {
	w.begun.Add(1)
	return ctx
}

// Routed implements [relay.Observer]. Release assistance is not on the wire, so it is the decision's.
func (w *smfRecorder) Routed(_ context.Context, _ nf.UEID, result *relay.Result, _ time.Time) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.current.ReleaseAssistance = result.Decision.ReleaseAssistance
	w.told, w.current = append(w.told, w.current), Told{}
}

// take returns what has been noted since it was last called.
func (w *smfRecorder) take() (told []Told) {
	w.mu.Lock()
	defer w.mu.Unlock()
	told, w.told = w.told, nil
	return told
}
