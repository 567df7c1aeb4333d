package relay

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/router/outbox"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

// maxConflicts bounds the attempts at one change of a record.
const maxConflicts = 32

// errUnchanged, from the function given to [Relay.change], saves the commit.
var errUnchanged = errors.New("nothing to commit")

// transaction is the next version of a record, with the effects that its writer
// takes on. Nothing that works on one does I/O.
type transaction struct {
	*lifecycle.Machine
	before *uectx.UE // nil if there is no record yet
	// tasksInBackground spares the writer the wait for RunTasks.
	tasksInBackground bool
	// takesDownlink is set if the record may come to hold an NF's new message.
	takesDownlink bool
}

func (r *Relay) newTransaction(ue *uectx.UE) *transaction {
	return &transaction{Machine: lifecycle.New(ue, r.now(), &r.view.Load().lifecycle), before: ue}
}

// load returns a living UE of the node.
func (r *Relay) load(ctx context.Context, id nf.UEID, node string) (*uectx.UE, error) {
	ue, err := r.store.Load(ctx, id)
	if errors.Is(err, recordstore.ErrNotFound) {
		return nil, fmt.Errorf("%w %q", ErrUnknownUE, id)
	}
	if err == nil {
		err = checkServed(ue, node)
	}
	if err != nil {
		return nil, err
	}
	return ue, nil
}

func checkServed(ue *uectx.UE, node string) error {
	switch {
	case ue.Deleted:
		return fmt.Errorf("%w %q", ErrUnknownUE, ue.ID())
	case node != AnyNode && node != ue.Node:
		return fmt.Errorf("%w: %q", ErrWrongNode, ue.ID())
	}
	return nil
}

// change commits what apply makes of a record, and returns the newest record
// that it has seen. After a conflict it calls apply again, so apply must have
// no effect outside its transaction. The first attempt starts from known, if that is
// not nil. A record that does not exist is given as a tombstone.
func (r *Relay) change(ctx context.Context, id nf.UEID, known *uectx.UE, apply func(*transaction) error) (ue *uectx.UE, err error) {
	var guess *uectx.UE
	if known == nil {
		guess = r.lastSeen.get(id, r.now())
	}
	err = retryConflicts(func() error {
		d, err := r.attempt(ctx, id, known, guess, apply)
		known, guess = nil, nil
		switch {
		case errors.Is(err, errUnchanged):
			ue = d.UE
			return nil
		case err != nil:
			return err
		}
		ue, err = r.commit(ctx, d)
		return err
	})
	return ue, err
}

// attempt applies a change to the known record, or to a guess, or to the stored one.
func (r *Relay) attempt(ctx context.Context, id nf.UEID, known, guess *uectx.UE, apply func(*transaction) error) (d *transaction, err error) {
	if known != nil && !known.Removable() {
		d = r.newTransaction(known)
		return d, apply(d)
	}
	if guess != nil {
		d = r.newTransaction(guess)
		if err = apply(d); err == nil {
			return d, nil // the commit checks the guess
		}
	}
	switch stored, loadErr := r.store.Load(ctx, id); {
	case errors.Is(loadErr, recordstore.ErrNotFound):
		d = r.newTransaction(&uectx.UE{Deleted: true, MMContext: uectx.MMContext{Identity: nf.Identity{SUPI: string(id)}}})
		d.before = nil
	case loadErr != nil:
		return nil, loadErr
	case guess != nil && guess.Version == stored.Version:
		return d, err
	default:
		d = r.newTransaction(stored)
		r.lastSeen.put(stored, d.Now)
	}
	return d, apply(d)
}

// changeUE is [Relay.change] for a living UE of the node.
func (r *Relay) changeUE(ctx context.Context, id nf.UEID, node string, known *uectx.UE, apply func(*transaction) error) (*uectx.UE, error) {
	return r.change(ctx, id, known, func(d *transaction) error {
		if err := checkServed(d.UE, node); err != nil {
			return err
		}
		return apply(d)
	})
}

// apply is [Relay.change] for events of the life cycle, which may change nothing.
func (r *Relay) apply(ctx context.Context, id nf.UEID, known *uectx.UE, events func(*lifecycle.Machine)) (*uectx.UE, error) {
	return r.change(ctx, id, known, func(d *transaction) error {
		events(d.Machine)
		return d.errIfUnchanged()
	})
}

// errIfUnchanged ends a change that consists of events.
func (d *transaction) errIfUnchanged() error {
	return unchangedUnless(d.Changed || d.SendEvents || len(d.Notes) > 0)
}

func unchangedUnless(changed bool) error {
	if changed {
		return nil
	}
	return errUnchanged
}

// retryConflicts repeats an attempt that lost to another writer. From the
// third on it pauses, so that two writers do not keep in step.
func retryConflicts(attempt func() error) error {
	for conflicts := range maxConflicts {
		if err := attempt(); !errors.Is(err, recordstore.ErrConflict) {
			return err
		}
		if conflicts >= 2 {
			time.Sleep(rand.N(time.Duration(conflicts) * time.Millisecond))
		}
	}
	return fmt.Errorf("%w: too many writers for one UE", ErrOverloaded)
}

// commit stores a transaction, does the work that it took on, and returns the newest
// record that it has seen.
func (r *Relay) commit(ctx context.Context, d *transaction) (*uectx.UE, error) {
	if d.before != nil || !d.Removable() {
		if err := r.save(ctx, d); err != nil {
			return nil, err
		}
		r.lastSeen.put(d.UE, d.Now)
	}
	for i := range d.Establishments {
		r.observer.Established(&d.Establishments[i])
	}
	for _, note := range d.Notes {
		r.observer.Noted(note)
	}
	return r.runEffects(ctx, d), nil
}

// save commits a record. A full store refuses only new work: what has begun
// must be able to end, since that is what frees memory.
func (r *Relay) save(ctx context.Context, d *transaction) error {
	if d.takesNewWork() {
		return r.store.Commit(ctx, d.before, d.UE)
	}
	return redisconn.EvenIfFull(ctx, func(ctx context.Context) error { return r.store.Commit(ctx, d.before, d.UE) })
}

// takesNewWork reports whether a transaction adds a UE, a session or a downlink.
func (d *transaction) takesNewWork() bool {
	if d.before == nil || d.before.Deleted {
		return !d.Deleted
	}
	return len(d.Sessions) > len(d.before.Sessions) ||
		d.takesDownlink && len(d.Waiting)+len(d.Events) > len(d.before.Waiting)+len(d.before.Events)
}

// runEffects performs a committed transaction's effects, and removes them from the record.
// What fails stays in the record, for the sweeper.
func (r *Relay) runEffects(ctx context.Context, d *transaction) *uectx.UE {
	var sent []uectx.Event
	if d.SendEvents && len(d.Events) > 0 {
		sent = r.enqueueEvents(ctx, d.UE)
	}
	if d.tasksInBackground && r.taskWait > 0 && len(d.RunTasks) > 0 {
		return r.inBackground(d.UE, func() *uectx.UE { return r.runTasks(ctx, d, sent) })
	}
	return r.runTasks(ctx, d, sent)
}

// runTasks attempts a committed transaction's tasks, and records what is done.
func (r *Relay) runTasks(ctx context.Context, d *transaction, sent []uectx.Event) *uectx.UE {
	attempts := r.attemptTasks(ctx, d.UE, d.RunTasks)
	if len(sent) == 0 && len(attempts) == 0 {
		return d.UE
	}
	latest, err := r.change(ctx, d.ID(), d.UE, func(next *transaction) error {
		next.RemoveEvents(sent)
		for _, a := range attempts {
			finishTask(next.Machine, a)
		}
		return nil
	})
	if err != nil {
		r.deferred(d.ID(), "recording finished work", err)
		return d.UE
	}
	return latest
}

// enqueueEvents moves a record's events to the outbox, or as many of the first
// as fit, and returns those.
func (r *Relay) enqueueEvents(ctx context.Context, ue *uectx.UE) (sent []uectx.Event) {
	for batch := len(ue.Events); len(sent) < len(ue.Events); {
		switch err := r.enqueueEvenIfFull(ctx, ue.Node, ue.Events[len(sent):][:batch]...); {
		case err == nil:
			sent = ue.Events[:len(sent)+batch]
		case batch > 1 && errors.Is(err, outbox.ErrFull):
			batch = 1
		default:
			r.deferred(ue.ID(), "queueing events", err)
			return sent
		}
	}
	return sent
}

// enqueueEvenIfFull is for events that leave a record, or that end a UE.
func (r *Relay) enqueueEvenIfFull(ctx context.Context, node string, events ...uectx.Event) error {
	return redisconn.EvenIfFull(ctx, func(ctx context.Context) error { return r.enqueue(ctx, node, events...) })
}

// enqueueAtFormerNodes returns the events that are left for the UE's node. A downlink from
// before a move may be in its former node's queue, or about to be. So it goes there, where a
// repeat is skipped, and follows the UE when that node gives it back. A full queue has refused it.
func (r *Relay) enqueueAtFormerNodes(ctx context.Context, node string, events []uectx.Event) (left []uectx.Event, err error) {
	isFormer := func(e uectx.Event) bool { return e.FormerNode != "" && e.FormerNode != node }
	if !slices.ContainsFunc(events, isFormer) {
		return events, nil
	}
	for _, e := range events {
		if !isFormer(e) {
			left = append(left, e)
		} else if err := r.outbox.Append(ctx, e.FormerNode, e); errors.Is(err, outbox.ErrFull) {
			left = append(left, e)
		} else if err != nil {
			return nil, err
		}
	}
	return left, nil
}

func (r *Relay) enqueue(ctx context.Context, node string, events ...uectx.Event) error {
	events, err := r.enqueueAtFormerNodes(ctx, node, events)
	if err != nil {
		return err
	}
	if err := r.outbox.Append(ctx, node, events...); err != nil {
		return err
	}
	for i := range events {
		r.observer.Queued(&events[i])
	}
	return nil
}
