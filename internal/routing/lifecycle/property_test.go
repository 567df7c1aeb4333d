package lifecycle

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// TestRandomEvents holds that no ID stays blocked, that no accepted downlink
// vanishes unreported, and that no working session ends unless its SMF, its UE
// or an operator ended it.
func TestRandomEvents(t *testing.T) {
	sessionStates, connectionStates := map[SessionState]bool{}, map[ConnectionState]bool{}
	for seed := range uint64(1000) {
		w := newWorld(t, seed)
		for range 80 {
			w.actions()[w.IntN(len(w.actions()))]()
			sessionStates[StateOf(w.ue.Session(1))], connectionStates[ConnectionOf(w.ue, nas.Access3GPP)] = true, true
		}
		w.checkAtRest()
	}
	if len(sessionStates) != 8 || len(connectionStates) != 4 {
		t.Errorf("only these states were reached: %v, %v", sessionStates, connectionStates)
	}
}

// world is a UE's record, with what its node and its SMF have yet to act on.
type world struct {
	*rand.Rand
	t       *testing.T
	config  Config
	now     time.Time
	ue      *uectx.UE
	history []string

	queue      []queued
	creates    []nf.SessionKey        // that the SMF has yet to answer
	working    map[nf.SessionKey]bool // their accept has been delivered
	unresolved map[uint64]bool        // accepted downlinks, by message ID
}

type queued struct {
	node string
	uectx.Event
}

func newWorld(t *testing.T, seed uint64) *world {
	w := &world{
		Rand: rand.New(rand.NewPCG(seed, 0)), t: t, now: time.Unix(1e9, 0), history: []string{fmt.Sprint("seed ", seed)},
		ue: &uectx.UE{}, working: map[nf.SessionKey]bool{}, unresolved: map[uint64]bool{},
	}
	w.config = Config{
		CreateTime: 12 * time.Second, TaskLease: 12 * time.Second, PagingTimeout: 30 * time.Second, EventAge: 5 * time.Minute,
		WaitingDownlinks: 6, WaitingBytes: 1 << 10, RejectDuringHandover: seed%8 == 0, NewID: w.Uint64,
	}
	w.register()
	return w
}

func pick[T any](w *world, from ...T) T { return from[w.IntN(len(from))] }

func (w *world) failf(format string, args ...any) {
	w.t.Helper()
	w.t.Fatalf("%s, after:\n%s", fmt.Sprintf(format, args...), strings.Join(w.history, "\n"))
}

// step commits a machine as the relay does, and performs its effects. The
// working sessions in mayEnd are those that the step's actor has ended.
func (w *world) step(what string, mayEnd nas.SessionSet, events func(*Machine) error) {
	w.history = append(w.history, what)
	m := New(w.ue, w.now, &w.config)
	if events(m) != nil {
		return
	}
	if !m.Changed && !m.SendEvents && fmt.Sprint(m.UE) != fmt.Sprint(w.ue) {
		w.failf("a change would not be committed")
	}
	for _, e := range m.Events {
		w.queue = append(w.queue, queued{m.Node, e})
	}
	m.RemoveEvents(slices.Clone(m.Events))
	for _, task := range m.RunTasks {
		delete(w.unresolved, task.MessageID)
		m.Tasks = slices.DeleteFunc(m.Tasks, func(t uectx.Task) bool { return t.ID == task.ID })
	}
	w.ue = m.UE
	for key := range w.working {
		if s := w.ue.SessionOf(key); mayEnd.Has(key.ID) && StateOf(s)&(Inactive|Releasing) != 0 {
			delete(w.working, key)
		} else if StateOf(s)&(Active|Moving) == 0 {
			w.failf("working session %d is in state %d", key.ID, StateOf(s))
		}
	}
}

func (w *world) do(what string, mayEnd nas.SessionSet, events func(*Machine)) {
	w.step(what, mayEnd, func(m *Machine) error { events(m); return nil })
}

const allSessions = ^nas.SessionSet(0)

// actions has the more usual ones twice.
func (w *world) actions() []func() {
	return []func(){
		w.establish, w.answerCreate, w.answerCreate, w.transfer, w.transfer, w.transfer, w.deliver, w.deliver, w.deliver,
		w.update, w.update, w.report, w.report, w.register, w.end,
		func() { w.do("uplink", 0, func(m *Machine) { m.Uplink(w.access()) }) },
		func() { w.pass(pick(w, time.Second, 11*time.Second, 40*time.Second)) },
	}
}

func (w *world) access() nas.Access {
	return pick(w, nas.Access3GPP, nas.Access3GPP, nas.AccessNon3GPP)
}

// session returns the key of a session, which need not exist.
func (w *world) session() (nf.SessionKey, nas.SessionSet) {
	s := &uectx.Session{ID: pick[nas.PDUSessionID](w, 1, 1, 2)}
	if stored := w.ue.Session(s.ID); stored != nil {
		s = stored
	}
	return w.ue.Key(s), nas.SessionsOf(s.ID)
}

func (w *world) pass(d time.Duration) {
	w.now = w.now.Add(d)
	w.do(fmt.Sprint(d, " pass"), 0, (*Machine).Expire)
	if due := w.ue.NextDue(); !due.IsZero() && !due.After(w.now) {
		w.failf("the record is still due")
	}
}

func (w *world) register() {
	mm := uectx.MMContext{
		Identity: nf.Identity{SUPI: "imsi-1"}, Node: pick(w, "a", "a", "a", "b"),
		Supports: pick(w, 0, uectx.MultiplePayloads), Flags: pick(w, 0, 0, 0, uectx.MICO),
	}
	mm.Accesses[nas.Access3GPP].CM = pick(w, uectx.Connected, uectx.Connected, uectx.Idle)
	mm.Accesses[nas.AccessNon3GPP].CM = pick(w, uectx.Deregistered, uectx.Connected, uectx.Idle)
	w.do(fmt.Sprint("the node states ", mm.Node, mm.Accesses, mm.Flags), 0, func(m *Machine) { m.SetMMContext(mm) })
}

func (w *world) establish() {
	key, itself := w.session()
	w.do(fmt.Sprint("establish ", key.ID), itself, func(m *Machine) {
		m.Apply(key, DuplicateID)
		m.Establish(uectx.Session{ID: key.ID, Access: w.access(), MultiAccess: w.IntN(4) == 0})
	})
	if s := w.ue.Session(key.ID); StateOf(s) != Creating {
		w.failf("ID %d is blocked", key.ID)
	}
	w.creates = append(w.creates, w.ue.Key(w.ue.Session(key.ID)))
}

func (w *world) answerCreate() {
	if len(w.creates) == 0 {
		return
	}
	key, failure := w.creates[0], pick[error](w, nil, nil, nil, nil, &nf.Refusal{}, context.DeadlineExceeded)
	w.creates = w.creates[1:]
	w.do(fmt.Sprint("create ", key.ID, " ends: ", failure), 0, func(m *Machine) {
		if failure != nil {
			m.CreateFailed(key, failure, nil)
		} else {
			m.Created(key, nf.SMContext{Reference: "http://smf/1"}, nil)
		}
	})
}

func smMessage(t nas.SMMessageType) []byte { return []byte{0x2e, 1, 1, byte(t)} }

func (w *world) transfer() {
	key, _ := w.session()
	message := pick(w, nas.SMEstablishmentAccept, nas.SMEstablishmentAccept, nas.SMEstablishmentReject, nas.SMModificationCommand, 0)
	t := nf.Transfer{Session: key.ID, N2Class: nf.N2SM, FailureURI: "http://smf/failed", SkipIfIdle: w.IntN(5) == 0}
	var e uectx.Event
	if message != 0 {
		t.PayloadType, t.Payload = nas.N1SM, smMessage(message)
		e.NAS = (&nas.DLNASTransport{PayloadContainerType: nas.N1SM, Payload: t.Payload, PDUSessionID: key.ID, HasPDUSessionID: true}).Encode()
	}
	if message == 0 || w.IntN(2) == 0 {
		e.N2 = nf.N2Info{Type: pick(w, nf.N2SetupRequest, nf.N2ReleaseCommand), Data: []byte{1}}
	}
	w.step(fmt.Sprintf("transfer %d: %#x %s skip=%v", key.ID, byte(message), e.N2.Type, t.SkipIfIdle), 0, func(m *Machine) error {
		id := w.Uint64()
		m.config = new(w.config)
		m.config.NewID = func() uint64 { id++; return id - 1 }
		first := id
		answer, err := m.Transfer(&t, e)
		if err == nil && answer.Cause != nf.N1NotTransferred {
			w.unresolved[first] = true
		}
		return err
	})
}

// deliver has a node act on the oldest event.
func (w *world) deliver() {
	if len(w.queue) == 0 {
		return
	}
	e := w.queue[0]
	w.queue = w.queue[1:]
	if e.node != w.ue.Node || w.IntN(4) == 0 || e.Kind == uectx.Downlink && w.ue.Accesses[e.Access].CM != uectx.Connected {
		w.do(fmt.Sprintf("not delivered: kind %d, %x", e.Kind, e.NAS), 0, func(m *Machine) { m.NotDelivered(e.node, e.Event) })
		return
	}
	w.history = append(w.history, fmt.Sprintf("delivered: kind %d, %x", e.Kind, e.NAS))
	for _, sender := range e.Senders {
		delete(w.unresolved, sender.MessageID)
	}
	dl, _ := nas.DecodeDLNASTransport(e.NAS)
	if key := sessionKey(&e.Event); EventOf(dl.PayloadContainerType, dl.Payload) == Accepted && !e.ForWorkingSession && StateOf(w.ue.SessionOf(key)) == Active {
		w.working[key] = true
	}
}

// finish gives an update its answer, and returns whether the SMF has lost the session.
func (w *world) finish(u *Update) (lost bool) {
	u.Err = pick[error](w, nil, nil, nil, nil, nil, nil, &nf.Refusal{Status: 403}, &nf.Refusal{Status: 404}, context.DeadlineExceeded)
	return errors.Is(u.Err, nf.ErrNotFound)
}

func (w *world) update() {
	key, itself := w.session()
	s := w.ue.SessionOf(key)
	if StateOf(s)&created == 0 {
		return
	}
	u := Update{Access: w.access(), N1: pick(w, nas.SMEstablishmentRequest, nas.SMEstablishmentRequest, nas.SMModificationRequest, nas.SMReleaseComplete)}
	if u.Move = u.N1 == nas.SMEstablishmentRequest; u.Move {
		u.Answer.N1 = pick(w, nil, nil, smMessage(nas.SMEstablishmentAccept), smMessage(nas.SMEstablishmentReject))
		w.do(fmt.Sprint("move ", key.ID), 0, func(m *Machine) { m.RequestMove(key, uectx.Move{Access: u.Access, MultiAccess: w.IntN(2) == 0}) })
	}
	if releasesAll := u.N1 == nas.SMReleaseComplete && (!s.MultiAccess || s.ReleasedOn[u.Access.Other()]); !w.finish(&u) && !releasesAll {
		itself = 0
	}
	w.do(fmt.Sprintf("update %d: %+v", key.ID, u), itself, func(m *Machine) { m.Updated(key, &u) })
}

func (w *world) report() {
	key, itself := w.session()
	u := Update{Report: pick(w,
		nf.RANReport{Handover: nf.HandoverPreparing}, nf.RANReport{Handover: nf.HandoverPrepared},
		nf.RANReport{Handover: pick(w, nf.HandoverCompleted, nf.HandoverCancelled)},
		nf.RANReport{UserPlane: pick(w, nf.Activating, nf.Deactivated)},
	)}
	w.do(fmt.Sprintf("report %d: %+v", key.ID, u.Report), 0, func(m *Machine) { m.Reported(key, &u) })
	if !w.finish(&u) {
		itself = 0
	}
	w.do(fmt.Sprint("its answer: ", u.Err), itself, func(m *Machine) { m.Updated(key, &u) })
}

func (w *world) end() {
	switch key, itself := w.session(); w.IntN(6) {
	case 0:
		w.do("a new registration", allSessions, (*Machine).EndRegistration)
		w.register()
	case 1:
		w.do("sync", allSessions&^itself, func(m *Machine) { m.SyncSessions(w.access(), itself) })
	case 2, 3:
		w.do("paging fails", 0, (*Machine).PagingFailed)
	default:
		event := pick(w, ReleasedBySMF, ReleasedByOperator)
		w.do(fmt.Sprint(event, key.ID), itself, func(m *Machine) { m.Apply(key, event) })
	}
}

// checkAtRest lets the node empty its queue and every timer run out. Creates
// that are under way stay unanswered, as if their replica had died.
func (w *world) checkAtRest() {
	for round := 0; len(w.queue) > 0 || !w.ue.NextDue().IsZero(); round++ {
		if round == 20 {
			w.failf("the record never comes to rest")
		}
		for range len(w.queue) {
			w.deliver()
		}
		w.pass(20 * time.Second)
	}
	for _, s := range w.ue.Sessions {
		if state := StateOf(&s); state&(Active|AcceptOverdue) == 0 {
			w.failf("session %d stays in state %d", s.ID, state)
		}
	}
	if len(w.unresolved) > 0 {
		w.failf("downlinks %v have vanished", slices.Collect(maps.Keys(w.unresolved)))
	}
}
