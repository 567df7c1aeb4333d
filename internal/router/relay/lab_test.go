package relay_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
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
)

const (
	alice nf.UEID = "imsi-001010000000001"
	bob   nf.UEID = "imsi-001010000000002"
	node          = "node-1"
)

var slice1 = nas.NewSNSSAI(1, nas.NoSD)

// lab is what replicas share: the stores, the core, and a clock that tests move.
type lab struct {
	*testing.T
	relay.NopObserver
	store  *memorystore.Store
	outbox *memoryoutbox.Outbox
	core   *core
	nfs    nf.Static
	limits relay.Limits

	mu       sync.Mutex
	ahead    time.Duration
	notes    []lifecycle.Note
	outcomes []string
}

func newLab(t *testing.T) *lab {
	return &lab{
		T: t, store: memorystore.New(), outbox: memoryoutbox.New(outbox.Limits{Events: 100}), core: newCore(),
		nfs: nf.Static{nf.SMF: {{ID: "smf-a", Type: nf.SMF, Priority: 1}, {ID: "smf-b", Type: nf.SMF, Priority: 2}}},
	}
}

type directory struct{ nf.Static }

func (d directory) Discover(_ context.Context, t nf.Type) nf.Lookup[[]*nf.Instance] {
	return d.Instances(t)
}

// replica returns a relay that never dies.
func (l *lab) replica() *relay.Relay { return l.mortalReplica(&mortal{}) }

func (l *lab) mortalReplica(m *mortal) *relay.Relay {
	return relay.New(relay.Options{
		Store: mortalStore{l.store, m}, Outbox: mortalOutbox{l.outbox, m}, NFs: mortalCore{l.core, m},
		Overrides: l.store, Journal: l.store, Directory: directory{l.nfs}, Observer: mortalObserver{l, m}, Now: l.now, Limits: l.limits,
		Settings: relay.Settings{
			Policy: routing.Policy{
				PLMN: nas.PLMN{MCC: "001", MNC: "01"}, MaxSessionsPerUE: 15, BackOff: time.Minute,
				Emergency: &routing.ConfigurationData{DNN: "sos", SNSSAI: slice1},
			},
			SubscriptionTTL: time.Minute, AMPolicyAssociation: true,
		},
		CallTimeout: 30 * time.Second,
	})
}

func (l *lab) now() time.Time {
	l.mu.Lock()
	defer l.mu.Unlock()
	return time.Now().Add(l.ahead).Truncate(time.Millisecond)
}

func (l *lab) advance(by time.Duration) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.ahead += by
}

func (l *lab) Noted(note lifecycle.Note) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.notes = append(l.notes, note)
}

func (l *lab) Established(e *lifecycle.Establishment) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.outcomes = append(l.outcomes, fmt.Sprintf("%s %d %s", e.Outcome, e.Cause, e.Session.SMF))
}

func (l *lab) count(incident lifecycle.Incident) (n int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, note := range l.notes {
		if note.Incident == incident {
			n++
		}
	}
	return n
}

// pass lets time go by, with a new replica sweeping.
func (l *lab) pass(span time.Duration) {
	l.Helper()
	const tick = 5 * time.Second
	survivor := l.replica()
	for ; span > 0; span -= tick {
		l.advance(tick)
		l.must(survivor.Sweep(l.Context()))
	}
}

// settle lets every lease, pending context and retry run out.
func (l *lab) settle() { l.pass(15 * time.Minute) }

func (l *lab) must(err error) {
	l.Helper()
	if err != nil {
		l.Fatal(err)
	}
}

func (l *lab) wantError(err, want error) {
	l.Helper()
	if !errors.Is(err, want) {
		l.Fatalf("got error %v, want %v", err, want)
	}
}

func want[T comparable](l *lab, what string, got, want T) {
	l.Helper()
	if got != want {
		l.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

func wantAll[T comparable](l *lab, what string, got []T, want ...T) {
	l.Helper()
	if !slices.Equal(got, want) {
		l.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

func mm(id nf.UEID, changes ...func(*uectx.MMContext)) uectx.MMContext {
	f := uectx.MMContext{
		Identity: nf.Identity{SUPI: string(id)}, Node: node,
		Subscription: &nf.Subscription{Slices: []nf.SubscribedSlice{{SNSSAI: slice1, Default: true, DNNs: []nas.DNN{"internet"}, DefaultDNN: "internet"}}},
	}
	f.Accesses[nas.Access3GPP] = uectx.AccessState{CM: uectx.Connected, AllowedNSSAI: []uectx.AllowedSlice{{SNSSAI: slice1}}}
	for _, change := range changes {
		change(&f)
	}
	return f
}

func idle(f *uectx.MMContext) { f.Accesses[nas.Access3GPP].CM = uectx.Idle }

func (l *lab) put(r *relay.Relay, id nf.UEID, changes ...func(*uectx.MMContext)) {
	l.Helper()
	l.must(r.PutUE(l.Context(), mm(id, changes...), false))
}

func smMessage(session nas.PDUSessionID, t nas.SMMessageType) []byte {
	return []byte{0x2e, byte(session), 1, byte(t)}
}

func smUplink(session nas.PDUSessionID, t nas.SMMessageType, request nas.RequestType) nas.ULNASTransport {
	return nas.SMUplink(smMessage(session, t), request, "")
}

func establishment(session nas.PDUSessionID) nas.ULNASTransport {
	return smUplink(session, nas.SMEstablishmentRequest, nas.InitialRequest)
}

func modification(session nas.PDUSessionID) nas.ULNASTransport {
	return smUplink(session, nas.SMModificationRequest, nas.ModificationRequest)
}

func (l *lab) trySend(r *relay.Relay, id nf.UEID, m nas.ULNASTransport) (relay.Result, error) {
	results, err := r.SendUplink(l.Context(), &relay.Uplink{UE: id, Payloads: m.AppendPayloads(nil)})
	if err != nil {
		return relay.Result{}, err
	}
	return results[0], nil
}

// send expects this cause; zero means that the payload is forwarded.
func (l *lab) send(r *relay.Relay, id nf.UEID, m nas.ULNASTransport, cause nas.Cause) relay.Result {
	l.Helper()
	result, err := l.trySend(r, id, m)
	l.must(err)
	if d := &result.Decision; d.Cause != cause || cause == 0 && d.Outcome != routing.Forwarded {
		l.Fatalf("got %s #%d (%s), want cause %d", d.Outcome, d.Cause, d.Reason(), cause)
	}
	return result
}

// withSession returns a replica, with alice registered and session 5 established.
func (l *lab) withSession(changes ...func(*uectx.MMContext)) *relay.Relay {
	l.Helper()
	r := l.replica()
	l.put(r, alice, changes...)
	l.send(r, alice, establishment(5), 0)
	return r
}

func (l *lab) record(id nf.UEID) *uectx.UE {
	l.Helper()
	ue, err := l.store.Load(l.Context(), id)
	l.must(err)
	return ue
}

func (l *lab) sessions(id nf.UEID) (ids []nas.PDUSessionID) {
	l.Helper()
	for _, s := range l.record(id).Sessions {
		ids = append(ids, s.ID)
	}
	return ids
}

// events takes what waits for a node.
func (l *lab) events(of string) (events []uectx.Event) {
	l.Helper()
	marker := uectx.Event{ID: uint64(time.Now().UnixNano()), Kind: uectx.Page, UE: "marker", Expires: l.now().Add(time.Hour)}
	stream, err := l.outbox.Attach(l.Context(), of)
	l.must(err)
	defer stream.Close()
	for marked := false; ; {
		marked = marked || l.outbox.Append(l.Context(), of, marker) == nil // a full queue has room after one round
		deliveries, err := stream.Next(l.Context(), 1000)
		l.must(err)
		for _, d := range deliveries {
			l.must(stream.Ack(l.Context(), d.Receipt))
			if d.ID == marker.ID {
				return events
			}
			events = append(events, d.Event)
		}
	}
}

func kinds(events []uectx.Event) (kinds []uectx.EventKind) {
	for _, e := range events {
		kinds = append(kinds, e.Kind)
	}
	return kinds
}

// command is an SMF's transfer for session 5, told apart by its last octet.
func command(number byte) *nf.Transfer {
	return &nf.Transfer{
		UE: alice, Session: 5, PayloadType: nas.N1SM, FailureURI: "http://smf-a/failed",
		Payload: append(smMessage(5, nas.SMModificationCommand), number),
	}
}

func accept() *nf.Transfer {
	return &nf.Transfer{
		UE: alice, Session: 5, PayloadType: nas.N1SM, Payload: smMessage(5, nas.SMEstablishmentAccept),
		N2Class: nf.N2SM, N2: nf.N2Info{Type: nf.N2SetupRequest, Data: []byte{1}},
	}
}

func (l *lab) transfer(r *relay.Relay, t *nf.Transfer, cause nf.TransferCause) nf.TransferAnswer {
	l.Helper()
	answer, err := r.Transfer(l.Context(), t)
	l.must(err)
	want(l, "the answer to a transfer", answer.Cause, cause)
	return answer
}

// commandNumbers returns the numbers of the commands among events.
func (l *lab) commandNumbers(events []uectx.Event) (numbers []byte) {
	l.Helper()
	for _, e := range events {
		if len(e.NAS) > 0 {
			m, err := nas.DecodeDLNASTransport(e.NAS)
			l.must(err)
			numbers = append(numbers, m.Payload[len(m.Payload)-1])
		}
	}
	return numbers
}
