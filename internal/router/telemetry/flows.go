package telemetry

import (
	"cmp"
	"context"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
	"golang.org/x/time/rate"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

// What is kept of a UE that is traced, and of the rejects of one that is not.
var (
	traceRetention  = uectx.Retention{Steps: 512, Age: time.Hour}
	rejectRetention = uectx.Retention{Steps: 5 * stepsPerReject, Age: 15 * time.Minute}
)

const (
	stepsPerReject = 3 // the uplink, the decision, the downlink
	// flowQueue bounds the entries on their way to the journal. Beyond it they
	// are dropped: a call flow must never slow the routing.
	flowQueue   = 4096
	flowWriters = 32
	// lastWrites bounds the writing of what is queued at the end.
	lastWrites = 2 * time.Second
)

// Flows writes UEs' call flows to the journal: every step of a UE that is traced
// or followed, and the rejects of all others.
type Flows struct {
	// NFs, if it is set, gives a sender the name that it has in results.
	NFs nf.Directory

	journal    uectx.Journal
	replica    string
	traced     func(nf.UEID) bool
	followed   followedUEs
	followRate *rate.Limiter
	queue      chan flowEntry
}

type flowEntry struct {
	ue    nf.UEID
	steps []uectx.Step
	keep  uectx.Retention
}

// NewFlows returns an observer whose steps [Flows.Run] writes.
func NewFlows(journal uectx.Journal, replica string, traced func(nf.UEID) bool) *Flows {
	return &Flows{
		journal: journal, replica: replica, traced: traced, queue: make(chan flowEntry, flowQueue),
		followRate: rate.NewLimiter(followRate, followBurst),
	}
}

// Run writes to the journal until the context ends, and then what is still
// queued. What the store cannot take is lost; its own metrics show that.
func (f *Flows) Run(stop context.Context) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(stop))
	defer cancel()
	context.AfterFunc(stop, func() { time.AfterFunc(lastWrites, cancel) })
	for stop.Err() == nil {
		select {
		case first := <-f.queue:
			f.write(ctx, map[nf.UEID]flowEntry{first.ue: first})
		case <-stop.Done():
		}
	}
	f.write(ctx, map[nf.UEID]flowEntry{})
}

// write joins the queued entries to a batch by UE, so that each UE's stay in order.
func (f *Flows) write(ctx context.Context, batch map[nf.UEID]flowEntry) {
	for range len(f.queue) {
		e := <-f.queue
		earlier := batch[e.ue]
		e.steps, e.keep = append(earlier.steps, e.steps...), uectx.Retention{Steps: max(earlier.keep.Steps, e.keep.Steps), Age: max(earlier.keep.Age, e.keep.Age)}
		batch[e.ue] = e
	}
	var writes errgroup.Group
	writes.SetLimit(flowWriters)
	for ue, e := range batch {
		writes.Go(func() error { return f.journal.Record(ctx, ue, e.steps, e.keep) })
	}
	_ = writes.Wait()
}

func (f *Flows) record(ue nf.UEID, keep uectx.Retention, steps ...uectx.Step) {
	for i := range steps {
		steps[i].Replica = cmp.Or(steps[i].Replica, f.replica)
	}
	select {
	case f.queue <- flowEntry{ue, steps, keep}:
	default:
	}
}

// callLog holds the calls made for one payload of a traced UE, so that they can
// be written after the uplink that caused them. A nil one holds nothing.
type callLog struct {
	mu     sync.Mutex
	steps  []uectx.Step
	closed bool
}

type callLogKey struct{}

func callLogOf(ctx context.Context) *callLog {
	log, _ := ctx.Value(callLogKey{}).(*callLog)
	return log
}

// hold reports false for a call that has outlasted its payload, or has none.
func (l *callLog) hold(step uectx.Step) bool {
	if l == nil {
		return false
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if !l.closed {
		l.steps = append(l.steps, step)
	}
	return !l.closed
}

func (l *callLog) close() []uectx.Step {
	if l == nil {
		return nil
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.closed = true
	return l.steps
}

// Routing implements [relay.Observer].
func (f *Flows) Routing(ctx context.Context, ue nf.UEID) context.Context {
	if _, all := f.recording(ue); !all {
		return ctx
	}
	return context.WithValue(ctx, callLogKey{}, new(callLog))
}

// Called implements [relay.Observer].
func (f *Flows) Called(ctx context.Context, call relay.Call) {
	keep, all := f.recording(call.UE)
	if !all {
		return
	}
	if step := callStep(call); !callLogOf(ctx).hold(step) {
		f.record(call.UE, keep, step)
	}
}

// Routed implements [relay.Observer].
func (f *Flows) Routed(ctx context.Context, ue nf.UEID, result *relay.Result, start time.Time) {
	keep, all := f.recording(ue)
	switch d := &result.Decision; {
	case all:
		f.record(ue, keep, payloadSteps(result, start, callLogOf(ctx).close())...)
	case d.Code == overloaded || len(f.queue) > flowQueue/2: // the rest is for traced UEs
	case d.Outcome != routing.Forwarded || rejectedByNF(result):
		f.record(ue, rejectRetention, payloadSteps(result, start, nil)...)
	}
}

// Failed implements [relay.Observer].
func (f *Flows) Failed(ctx context.Context, ue nf.UEID, err error) {
	if keep, all := f.recording(ue); all {
		f.record(ue, keep, append(callLogOf(ctx).close(), noteStep("uplink refused", errorLabel(err), err.Error()))...)
	}
}

// Transferred implements [relay.Observer].
func (f *Flows) Transferred(t *nf.Transfer, start time.Time, cause nf.TransferCause, err error) {
	keep, all := f.recording(t.UE)
	if !all {
		return
	}
	step := transferStep(t, start, cause, err)
	if f.NFs != nil && t.Sender != "" {
		if sender := nf.Find(f.NFs.Instances(senderOf(t)).Value, t.Sender); sender != nil {
			step.Target = sender.ID
		}
	}
	f.record(t.UE, keep, step)
}

// Queued implements [relay.Observer].
func (f *Flows) Queued(event *uectx.Event) {
	if keep, all := f.recording(event.UE); all {
		f.record(event.UE, keep, eventStep(event))
	}
}

// Established implements [relay.Observer]. A failure is kept like a reject.
func (f *Flows) Established(e *lifecycle.Establishment) {
	if keep, all := f.recording(e.UE); all {
		f.record(e.UE, keep, establishmentStep(e))
	} else if e.Outcome != lifecycle.OutcomeAccepted && len(f.queue) <= flowQueue/2 {
		f.record(e.UE, rejectRetention, establishmentStep(e))
	}
}

// Noted implements [relay.Observer].
func (f *Flows) Noted(note lifecycle.Note) {
	if keep, all := f.recording(note.UE); all {
		f.record(note.UE, keep, noteStep("incident", string(note.Incident), note.Detail))
	}
}
