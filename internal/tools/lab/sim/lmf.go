package sim

import (
	"context"
	"strconv"
	"sync/atomic"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi/model"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

// LMF asks UEs and their RAN for positions. It takes any positioning payload
// that a UE sends unasked, and holds nothing between procedures.
type LMF struct {
	*Server
	correlations atomic.Uint64
}

// StartLMF returns an LMF that is listening.
func StartLMF(o Options) (*LMF, error) {
	lmf := new(LMF)
	server, listener, err := newServer(nf.LMF, o, lmf)
	if err != nil {
		return nil, err
	}
	lmf.Server = server
	lmf.serveNotifications()
	lmf.route("POST "+n2NotifyPath+"{ue}", "N2InfoNotify", withJSON(lmf.n2Notified))
	return lmf, lmf.serve(listener)
}

// Locate subscribes to a UE's LPP, asks it for its position, and returns its answer.
func (lmf *LMF) Locate(ctx context.Context, ue nf.UEID) (Message, error) {
	t := nf.Transfer{UE: ue, PayloadType: nas.LPP, Payload: payload.LPPRequest, CorrelationID: lmf.newCorrelation()}
	return lmf.askSubscribed(ctx, nf.ClassLPP, t, func(m *Message) bool { return m.Type == nas.LPP && m.CorrelationID == t.CorrelationID })
}

// Measure subscribes to a UE's NRPPa, asks its RAN, and returns the RAN's answer.
func (lmf *LMF) Measure(ctx context.Context, ue nf.UEID) (Message, error) {
	t := nf.Transfer{UE: ue, N2: nf.N2Info{Type: nf.N2NRPPaPDU, Data: payload.NRPPaRequest}, CorrelationID: lmf.newCorrelation()}
	return lmf.askSubscribed(ctx, "", t, func(m *Message) bool { return m.Type == 0 })
}

// Resources is empty.
func (*LMF) Resources() []Resource { return nil }

func (*LMF) forget() {}

func (lmf *LMF) newCorrelation() string {
	return lmf.InstanceID()[:8] + "-" + strconv.FormatUint(lmf.correlations.Add(1), 10)
}

func (lmf *LMF) n2Notified(r *request, data *model.N2InformationNotification) reply {
	container := data.N2InfoContainer
	if container == nil || container.NrppaInfo == nil || container.NrppaInfo.NrppaPdu == nil {
		return malformed(model.Missing("/n2InfoContainer/nrppaInfo/nrppaPdu"))
	}
	r.Request.N2 = nf.N2NRPPaPDU
	lmf.inbox.add(Message{UE: r.UE, Payload: container.NrppaInfo.NrppaPdu.NgapData.In(r.body), CorrelationID: data.LcsCorrelationID})
	return noContent()
}
