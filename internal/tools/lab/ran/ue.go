package ran

import (
	"context"
	"sync"
	"time"

	"google.golang.org/protobuf/types/known/fieldmaskpb"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
)

// Behaviour is how a UE departs from the ordinary, which is the zero value.
type Behaviour struct {
	// OutOfCoverage makes paging fail, and downlinks go undelivered.
	OutOfCoverage bool
	// IgnoresPaging leaves a page without an answer, and without a report.
	IgnoresPaging bool
	// ConfirmsBeforeRAN sends the UE's answer to a downlink ahead of the RAN's.
	ConfirmsBeforeRAN bool
	// FailsChallenges gives wrong answers in a service-level authentication.
	FailsChallenges bool
}

// UE is a simulated UE, with what its node and gNB know of it.
type UE struct {
	node *Node
	id   nf.UEID

	mu           sync.Mutex
	mm           uectx.MMContext
	deregistered bool
	behaviour    Behaviour
	sessions     [nas.MaxPDUSessionID + 1]Session // by ID; zero: unused
	transactions uint8
	received     []Downlink
	waiters      []*waiter
}

// ID returns the SUPI, or the PEI of a UE without one.
func (ue *UE) ID() nf.UEID { return ue.id }

// MMContext returns the UE's 5GMM context.
func (ue *UE) MMContext() uectx.MMContext {
	ue.mu.Lock()
	defer ue.mu.Unlock()
	return ue.mm
}

// Behave changes how the UE acts from now on.
func (ue *UE) Behave(b Behaviour) { ue.locked(func() { ue.behaviour = b }) }

func (ue *UE) behaves() (b Behaviour) {
	ue.locked(func() { b = ue.behaviour })
	return b
}

func (ue *UE) locked(do func()) {
	ue.mu.Lock()
	defer ue.mu.Unlock()
	do()
}

// Register is an initial registration, which leaves the UE without sessions.
func (ue *UE) Register(ctx context.Context) error {
	ue.locked(func() {
		clear(ue.sessions[:])
		ue.deregistered = false
	})
	return ue.put(ctx, true)
}

// Change is a registration update. It must replace slices, not change them in place.
func (ue *UE) Change(ctx context.Context, change func(*uectx.MMContext)) error {
	ue.locked(func() { change(&ue.mm) })
	return ue.put(ctx, false)
}

// Deregister has the router forget the UE.
func (ue *UE) Deregister(ctx context.Context) error {
	ue.locked(func() {
		clear(ue.sessions[:])
		ue.deregistered = true
	})
	defer ue.observeSent("DeleteUE")()
	_, err := ue.node.client.DeleteUE(ctx, &pb.DeleteUERequest{UeId: string(ue.id), Node: ue.node.options.Name})
	return err
}

func (ue *UE) put(ctx context.Context, fresh bool) error {
	defer ue.observeSent("PutUE")()
	_, err := ue.node.client.PutUE(ctx, &pb.PutUERequest{Ue: convert.MMContextToProto(new(ue.MMContext()), time.Now()), FreshRegistration: fresh})
	return err
}

func (ue *UE) resync(ctx context.Context) error {
	var gone bool
	if ue.locked(func() { gone = ue.deregistered }); gone {
		return nil
	}
	if err := ue.put(ctx, false); err != nil {
		return err
	}
	return ue.Sync(ctx)
}

// setCM tells the router the CM state on 3GPP access.
func (ue *UE) setCM(ctx context.Context, state uectx.CMState, summary string) error {
	ue.locked(func() { ue.mm.Accesses[nas.Access3GPP].CM = state })
	defer ue.observeSent(summary)()
	_, err := ue.node.client.UpdateUE(ctx, &pb.UpdateUERequest{
		UeId: string(ue.id), Node: ue.node.options.Name,
		Ue: convert.MMContextToProto(new(ue.MMContext()), time.Now()), UpdateMask: &fieldmaskpb.FieldMask{Paths: []string{"three_gpp.cm_state"}},
	})
	return err
}

// observeSent returns what to call once a message that is sent now has been answered.
func (ue *UE) observeSent(summary string) (answered func(...*pb.Result)) {
	start := time.Now()
	return func(results ...*pb.Result) {
		ue.node.observe(Exchange{Start: start, UE: ue.id, ToRouter: true, Summary: summary, Results: results})
	}
}

// newTransaction returns a procedure transaction identity, from 1 to 254.
func (ue *UE) newTransaction() uint8 {
	ue.mu.Lock()
	defer ue.mu.Unlock()
	ue.transactions = ue.transactions%254 + 1
	return ue.transactions
}
