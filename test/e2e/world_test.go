package e2e

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/labtest"
	"github.com/amf-router/amf-router/internal/tools/lab/ran"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

var (
	slice1, videoSlice = nas.NewSNSSAI(1, nas.NoSD), nas.NewSNSSAI(1, 2)
	// Only the first SMF serves ims, and only the second video.
	ims   = ran.Request{DNN: "ims"}
	video = ran.Request{SNSSAI: videoSlice}
)

// world is a lab of examples/lab.yaml with one registered UE.
type world struct {
	*testing.T
	*lab.Lab
	ctx context.Context
	ue  *ran.UE
	smf *sim.SMF // the first

	mu        sync.Mutex
	exchanges []sim.Exchange
}

// story is a test in a world of its own.
type story struct {
	name      string
	configure func(*routerconfig.Config) // optional
	play      func(*world)
}

// playAll plays each story on each store. Afterwards the router and the SMFs must agree.
func playAll(t *testing.T, stories ...story) {
	labtest.EachStore(t, func(t *testing.T, store labtest.Store) {
		for _, s := range stories {
			s.run(t, lab.Options{Redis: store()})
		}
	})
}

func (s story) run(t *testing.T, o lab.Options) {
	t.Run(s.name, func(t *testing.T) {
		w := &world{T: t, ctx: labtest.Context(t)}
		cfg := labtest.Example(t, "lab.yaml")
		if s.configure != nil {
			s.configure(cfg)
		}
		o.OnSBI = w.record
		w.Lab = labtest.StartChecked(t, cfg, o)
		w.ue, w.smf = get(w.Register(w.ctx, 1))(w), w.SMFs[0]
		s.play(w)
		w.eventuallyEqual("the router's sessions and the SMFs'", func() (any, any) { return w.routersSessions(), w.smfsSessions() })
	})
}

func (w *world) record(e sim.Exchange) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.exchanges = append(w.exchanges, e)
}

// seen returns the exchanges of an operation.
func (w *world) seen(operation string) []sim.Exchange {
	w.mu.Lock()
	defer w.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(w.exchanges), func(e sim.Exchange) bool { return e.Operation != operation })
}

// last returns the latest exchange of an operation.
func (w *world) last(operation string) sim.Exchange {
	w.Helper()
	testenv.Eventually(w, operation, func() bool { return len(w.seen(operation)) > 0 })
	all := w.seen(operation)
	return all[len(all)-1]
}

func (w *world) must(err error) {
	w.Helper()
	if err != nil {
		w.Fatal(err)
	}
}

// get returns what gives the value of a call that must succeed.
func get[T any](value T, err error) func(*world) T {
	return func(w *world) T {
		w.Helper()
		w.must(err)
		return value
	}
}

// failure returns the error of a call that must end in an E.
func failure[E error](w *world, err error) E {
	w.Helper()
	found, ok := errors.AsType[E](err)
	if !ok {
		w.Fatalf("got %v, want a %T", err, found)
	}
	return found
}

func second[T any](_ T, err error) error { return err }

func (w *world) equal(what string, got, want any) {
	w.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		w.Fatalf("%s (-want +got):\n%s", what, diff)
	}
}

func (w *world) eventuallyEqual(what string, values func() (got, want any)) {
	w.Helper()
	var diff string
	defer func() {
		if diff != "" {
			w.Log("(-got +want)\n" + diff)
		}
	}()
	testenv.Eventually(w, what, func() bool {
		diff = cmp.Diff(values())
		return diff == ""
	})
}

func (w *world) establish(r ran.Request) nas.PDUSessionID {
	w.Helper()
	return get(w.ue.Establish(w.ctx, r))(w)
}

func (w *world) change(change func(*uectx.MMContext)) {
	w.Helper()
	w.must(w.ue.Change(w.ctx, change))
}

func (w *world) registerOnBothAccesses() {
	w.change(func(f *uectx.MMContext) { f.Accesses[nas.AccessNon3GPP] = f.Accesses[nas.Access3GPP] })
}

// await runs a procedure that the network begins, up to its last downlink.
func (w *world) await(last ran.Match, begin func() error) ran.Downlink {
	w.Helper()
	return get(w.ue.Await(w.ctx, last, begin))(w)
}

func (w *world) smContext(id nas.PDUSessionID) sim.SMContext {
	w.Helper()
	smf := w.SMFOf(w.ue.ID(), id)
	if smf == nil {
		w.Fatalf("no SMF has session %d", id)
	}
	found, _ := smf.Context(w.ue.ID(), id)
	return found
}

// hasSessions waits until the UE and the router have just these.
func (w *world) hasSessions(want ...nas.PDUSessionID) {
	w.Helper()
	w.eventuallyEqual(fmt.Sprintf("sessions %d", want), func() (any, any) {
		var inUE, inRouter []nas.PDUSessionID
		for _, s := range w.ue.Sessions() {
			inUE = append(inUE, s.ID)
		}
		for _, s := range w.sessionsOf(w.ue.ID()) {
			inRouter = append(inRouter, nas.PDUSessionID(s.PduSessionId))
		}
		return [][]nas.PDUSessionID{inUE, inRouter}, [][]nas.PDUSessionID{want, want}
	})
}

func (w *world) sessionsOf(ue nf.UEID) []*pb.Session {
	return get(w.Client.Admin.ListSessions(w.ctx, &pb.ListSessionsRequest{UeId: string(ue)}))(w).Sessions
}

// sharedState is what the router and an SMF both know of a session.
type sharedState struct {
	UE                     nf.UEID
	ID                     nas.PDUSessionID
	SMF, DNN               string
	Non3GPP                bool // unless it is on both
	MultiAccess, UserPlane bool
}

// routersSessions and smfsSessions list all there are, by their references.
func (w *world) routersSessions() map[string]sharedState {
	all := map[string]sharedState{}
	for _, ue := range get(w.Client.Admin.ListUEs(w.ctx, &pb.ListUEsRequest{}))(w).Ues {
		for _, s := range w.sessionsOf(nf.UEID(ue.UeId)) {
			non3GPP := s.Access == pb.Access_ACCESS_NON_3GPP && !s.MultiAccess
			all[s.SmContext] = sharedState{nf.UEID(ue.UeId), nas.PDUSessionID(s.PduSessionId), s.Smf, s.Dnn, non3GPP, s.MultiAccess, s.UserPlane}
		}
	}
	return all
}

func (w *world) smfsSessions() map[string]sharedState {
	all := map[string]sharedState{}
	for _, smf := range w.SMFs {
		for _, c := range smf.Contexts() {
			non3GPP := c.Access == nas.AccessNon3GPP && !c.MultiAccess
			all[string(c.Reference)] = sharedState{c.UE, c.Session, smf.ID(), string(c.DNN), non3GPP, c.MultiAccess, c.UserPlane == nf.Activated}
		}
	}
	return all
}

// received waits until the UE has answered n downlinks that match, and returns them.
func (w *world) received(n int, match ran.Match) (found []ran.Downlink) {
	w.Helper()
	testenv.Eventually(w, fmt.Sprint(n, " downlinks"), func() bool {
		found = slices.DeleteFunc(w.ue.Received(), func(d ran.Downlink) bool { return !match(&d) })
		return len(found) >= n
	})
	return found
}
