package apitest

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/relay"
)

// NFs answers at once, unless it is told to hold a UE's messages. An SMF echoes
// the N1 message or the N2 information of an update. Calls that it lacks panic.
type NFs struct {
	relay.NFs
	// Each of these gets the first few calls of its kind.
	Held     chan nf.UEID
	Reports  chan *nf.UpdateSMContext
	Releases chan nf.SMContext
	Failures chan nf.TransferFailure
	Notified chan *nf.Notification

	mu      sync.Mutex
	gates   map[nf.UEID]chan struct{}
	numbers map[nf.UEID][]byte
}

// few is how many calls or events a channel keeps.
const few = 64

// These, given to [NFs.Hold] in place of a SUPI, hold the releases or the RAN's reports of all UEs.
const (
	AllReleases = "releases"
	AllReports  = "reports"
)

func newNFs() *NFs {
	return &NFs{
		Held: make(chan nf.UEID, few), Reports: make(chan *nf.UpdateSMContext, few), Releases: make(chan nf.SMContext, few),
		Failures: make(chan nf.TransferFailure, few), Notified: make(chan *nf.Notification, few),
		gates: map[nf.UEID]chan struct{}{}, numbers: map[nf.UEID][]byte{},
	}
}

func offer[T any](to chan T, value T) {
	select {
	case to <- value:
	default:
	}
}

// Hold makes the SMF sit on a UE's N1 messages until [NFs.Release].
func (n *NFs) Hold(supi string) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.gates[nf.UEID(supi)] = make(chan struct{})
}

// Release ends a [NFs.Hold].
func (n *NFs) Release(supi string) {
	n.mu.Lock()
	defer n.mu.Unlock()
	close(n.gates[nf.UEID(supi)])
	delete(n.gates, nf.UEID(supi))
}

func (n *NFs) releaseAll() {
	n.mu.Lock()
	defer n.mu.Unlock()
	for _, gate := range n.gates {
		close(gate)
	}
	clear(n.gates)
}

// Numbers returns those of the UE's [Numbered] messages, as the SMF has got them.
func (n *NFs) Numbers(supi string) []byte {
	n.mu.Lock()
	defer n.mu.Unlock()
	return slices.Clone(n.numbers[nf.UEID(supi)])
}

// CreateSMContext implements [relay.NFs].
func (n *NFs) CreateSMContext(_ context.Context, smf *nf.Instance, request *nf.CreateSMContext) (nf.SMAnswer, error) {
	return nf.SMAnswer{Reference: nf.Reference(fmt.Sprintf("http://%s.invalid/%d", smf.ID, request.Key.Generation))}, nil
}

// UpdateSMContext implements [relay.NFs].
func (n *NFs) UpdateSMContext(_ context.Context, _ nf.SMContext, request *nf.UpdateSMContext) (nf.SMAnswer, error) {
	if len(request.N1) == 0 {
		offer(n.Reports, request)
		n.waitIfHeld(AllReports)
		return nf.SMAnswer{N2: request.Report.N2, Handover: request.Report.Handover}, nil
	}
	ue := request.Subscriber.ID()
	n.mu.Lock()
	n.numbers[ue] = append(n.numbers[ue], request.N1[len(request.N1)-1])
	n.mu.Unlock()
	n.waitIfHeld(ue)
	return nf.SMAnswer{N1: request.N1}, nil
}

func (n *NFs) waitIfHeld(ue nf.UEID) {
	n.mu.Lock()
	gate := n.gates[ue]
	n.mu.Unlock()
	if gate != nil {
		offer(n.Held, ue)
		<-gate
	}
}

// ReleaseSMContext implements [relay.NFs].
func (n *NFs) ReleaseSMContext(_ context.Context, sm nf.SMContext, _ nf.ReleaseCause) error {
	n.waitIfHeld(AllReleases)
	offer(n.Releases, sm)
	return nil
}

// NotifyTransferFailure implements [relay.NFs].
func (n *NFs) NotifyTransferFailure(_ context.Context, failure nf.TransferFailure) error {
	offer(n.Failures, failure)
	return nil
}

// Notify implements [relay.NFs].
func (n *NFs) Notify(_ context.Context, _ nf.Type, notification *nf.Notification) error {
	offer(n.Notified, notification)
	return nil
}

// Subscription implements [relay.NFs]. Everybody has the DNN "from-udm" in slice 1.
func (n *NFs) Subscription(context.Context, *nf.Instance, string) (*nf.Subscription, error) {
	return &nf.Subscription{Slices: []nf.SubscribedSlice{{SNSSAI: nas.NewSNSSAI(1, nas.NoSD), DNNs: []nas.DNN{"from-udm"}}}}, nil
}

// SubscribeToChanges implements [relay.NFs].
func (n *NFs) SubscribeToChanges(context.Context, *nf.Instance, string) (string, error) {
	return "", nf.ErrRefused
}
