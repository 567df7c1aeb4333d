package restarts_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	memorystore "github.com/amf-router/amf-router/internal/context/memory"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/outbox"
	memoryoutbox "github.com/amf-router/amf-router/internal/router/outbox/memory"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/nfclient"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

const sessionID = 5

var (
	slice = nas.NewSNSSAI(1, nas.NoSD)
	plmn  = nas.PLMN{MCC: "001", MNC: "01"}
)

// rig is one simulated SMF on a real port, and the store of any number of replicas.
type rig struct {
	*testing.T
	relay.NopObserver
	smf    *sim.SMF
	store  *memorystore.Store
	outbox *memoryoutbox.Outbox

	mu        sync.Mutex
	listed    nf.Instance
	ahead     time.Duration
	notes     []lifecycle.Note
	events    map[nf.UEID][]string
	exchanges []sim.Exchange
}

// newRig's SMF counts its references, unless it has a dialect or a policy that says otherwise.
func newRig(t *testing.T, changes ...func(*sim.Options, *sim.SMFPolicy)) *rig {
	t.Parallel()
	r := &rig{T: t, store: memorystore.New(), outbox: memoryoutbox.New(outbox.Limits{}), events: map[nf.UEID][]string{}}
	options, policy := sim.Options{Observe: r.observe}, sim.SMFPolicy{CounterReferences: true}
	for _, change := range changes {
		change(&options, &policy)
	}
	var err error
	r.smf, err = sim.StartSMF(options, policy)
	r.must(err)
	t.Cleanup(r.smf.Kill)
	r.listed = nf.Instance{ID: "smf", Type: nf.SMF, URL: r.smf.URL()}
	return r
}

func withUUIDs(_ *sim.Options, p *sim.SMFPolicy) { p.CounterReferences = false }

func asOpen5GS(o *sim.Options, _ *sim.SMFPolicy) {
	dialect, _ := sim.ParseDialect("open5gs")
	o.Network = sim.NewNetwork(dialect)
}

func (r *rig) locked(do func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	do()
}

func (r *rig) observe(e sim.Exchange) {
	if !e.FromNF {
		r.locked(func() { r.exchanges = append(r.exchanges, e) })
	}
}

func (r *rig) Noted(note lifecycle.Note) { r.locked(func() { r.notes = append(r.notes, note) }) }

func (r *rig) Queued(e *uectx.Event) {
	name := map[uectx.EventKind]string{uectx.SessionReleased: e.Reason, uectx.ReleaseConnection: "release", uectx.Page: "page", uectx.Deregister: "deregister"}[e.Kind]
	if name != "" {
		r.locked(func() { r.events[e.UE] = append(r.events[e.UE], name) })
	}
}

func (r *rig) Instances(t nf.Type) (known nf.Lookup[[]*nf.Instance]) {
	r.locked(func() { known = nf.Static{nf.SMF: {new(r.listed)}}.Instances(t) })
	return known
}

func (r *rig) Discover(_ context.Context, t nf.Type) nf.Lookup[[]*nf.Instance] { return r.Instances(t) }

func (r *rig) now() (now time.Time) {
	r.locked(func() { now = time.Now().Add(r.ahead) })
	return now
}

func (r *rig) advance(by time.Duration) { r.locked(func() { r.ahead += by }) }

// replica returns one that has just started: it has no connection, and knows nothing.
func (r *rig) replica(changes ...func(*relay.Options)) *relay.Relay {
	transport, err := sbi.NewClient(sbi.Options{Timeout: 30 * time.Second})
	r.must(err)
	r.Cleanup(transport.Close)
	nfs := nfclient.New(transport, nf.AMF{InstanceID: "6c1b9d3e-0000-4000-8000-000000000001", PLMN: plmn}, "http://127.0.0.1:1")
	o := relay.Options{
		Store: r.store, Overrides: r.store, Journal: r.store, Outbox: r.outbox, NFs: nfs, Prober: nfs, Directory: r, Observer: r, Now: r.now,
		Settings: relay.Settings{Policy: routing.Policy{PLMN: plmn, MaxSessionsPerUE: 15}}, Limits: relay.Limits{SessionEndRate: 100_000},
		CallTimeout: 30 * time.Second,
	}
	for _, change := range changes {
		change(&o)
	}
	return relay.New(o)
}

// asReleased is a replica of a release that knows of no incarnations.
func asReleased(o *relay.Options) { o.Prober = nil }

func behindSCP(o *relay.Options) { o.BehindSCP = true }

func ue(n int) nf.UEID { return nf.UEID(fmt.Sprintf("imsi-00101%010d", n)) }

func (r *rig) put(at *relay.Relay, n int, cm uectx.CMState) {
	r.Helper()
	mm := uectx.MMContext{
		Identity: nf.Identity{SUPI: string(ue(n))}, Node: "node", Location: nf.Location{TAC: 1},
		Subscription: &nf.Subscription{Slices: []nf.SubscribedSlice{{SNSSAI: slice, Default: true, DNNs: []nas.DNN{"internet"}, DefaultDNN: "internet"}}},
	}
	mm.Accesses[nas.Access3GPP] = uectx.AccessState{CM: cm, AllowedNSSAI: []uectx.AllowedSlice{{SNSSAI: slice}}}
	r.must(at.PutUE(r.Context(), mm, false))
}

func smMessage(t nas.SMMessageType, pti uint8) []byte {
	return payload.SM{SMHeader: nas.SMHeader{PDUSessionID: sessionID, PTI: pti, MessageType: t}}.Encode()
}

// try sends a 5GSM message whose PTI is the UE's number, and returns the code of its decision.
func (r *rig) try(at *relay.Relay, n int, t nas.SMMessageType, request nas.RequestType) (routing.Code, error) {
	m := nas.SMUplink(smMessage(t, uint8(n)), request, "")
	results, err := at.SendUplink(r.Context(), &relay.Uplink{UE: ue(n), Payloads: m.AppendPayloads(nil)})
	if err != nil || results[0].Decision.Outcome == routing.Forwarded {
		return "", err
	}
	return results[0].Decision.Code, nil
}

// send repeats a message while the SMF is out of reach: a busy machine may outlast a
// request's wait for a verification. A message that met a dying connection is repeated too.
func (r *rig) send(at *relay.Relay, n int, t nas.SMMessageType, request nas.RequestType) (code routing.Code) {
	r.Helper()
	r.eventually("the SMF to be reached", func() bool {
		var err error
		code, err = r.try(at, n, t, request)
		r.must(err)
		return code != "smf_unreachable" && code != "smf_no_answer"
	})
	return code
}

// establish gives each UE from first to last an accepted session.
func (r *rig) establish(at *relay.Relay, first, last int) {
	r.Helper()
	for n := first; n <= last; n++ {
		r.put(at, n, uectx.Connected)
		want(r, "an establishment", r.send(at, n, nas.SMEstablishmentRequest, nas.InitialRequest), "")
		_, err := at.Transfer(r.Context(), &nf.Transfer{UE: ue(n), Session: sessionID, PayloadType: nas.N1SM, Payload: smMessage(nas.SMEstablishmentAccept, uint8(n))})
		r.must(err)
	}
}

func (r *rig) modify(at *relay.Relay, n int) routing.Code {
	r.Helper()
	return r.send(at, n, nas.SMModificationComplete, 0)
}

// strays counts the messages that have reached another UE's SM context.
func (r *rig) strays() (n int) {
	r.locked(func() {
		for _, e := range r.exchanges {
			if header, ok := payload.DecodeSM(e.Request.Payload); ok && e.UE != "" && e.UE != ue(int(header.PTI)) {
				n++
			}
		}
	})
	return n
}

func (r *rig) probes() (n int) {
	r.locked(func() {
		for _, e := range r.exchanges {
			if string(e.Request.Body) == "{}" {
				n++
			}
		}
	})
	return n
}

// withSessions lists the UEs from 1 to last that have their session.
func (r *rig) withSessions(last int) (numbers []int) {
	for n := 1; n <= last; n++ {
		if record, err := r.store.Load(r.Context(), ue(n)); err == nil && record.Session(sessionID) != nil {
			numbers = append(numbers, n)
		}
	}
	return numbers
}

func (r *rig) wantSessions(last int, numbers ...int) {
	r.Helper()
	if got := r.withSessions(last); !slices.Equal(got, numbers) {
		r.Fatalf("UEs %v have a session, want %v", got, numbers)
	}
}

func (r *rig) told(n int) (events string) {
	r.locked(func() { events = strings.Join(r.events[ue(n)], " ") })
	return events
}

func (r *rig) count(incident lifecycle.Incident) (n int) {
	r.locked(func() {
		for _, note := range r.notes {
			if note.Incident == incident {
				n++
			}
		}
	})
	return n
}

// tend has a replica do its periodic work once.
func (r *rig) tend(at *relay.Relay) {
	r.Helper()
	r.must(at.TendSMFs(r.Context()))
}

func (r *rig) eventually(what string, done func() bool) {
	r.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			r.Fatalf("waited in vain for %s", what)
		}
	}
}

func (r *rig) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func want[T comparable](r *rig, what string, got, want T) {
	r.Helper()
	if got != want {
		r.Fatalf("%s: got %v, want %v", what, got, want)
	}
}
