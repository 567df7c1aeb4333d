package relay_test

import (
	"context"
	"sync"
	"sync/atomic"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/router/outbox"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

// mortal is the life of a replica. Each write and each call to an NF has two
// moments, before it and after it; at the chosen one the replica dies, and
// nothing that it tries from then on has any effect.
type mortal struct {
	mu      sync.Mutex
	diesAt  int // zero: never
	moments int
	reads   atomic.Int64
}

func (m *mortal) moment() (dead bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.moments++
	return m.diesAt != 0 && m.moments >= m.diesAt
}

func (m *mortal) dead() bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.diesAt != 0 && m.moments >= m.diesAt
}

func (m *mortal) step(do func() error) error {
	if m.moment() {
		return recordstore.ErrUnavailable
	}
	err := do()
	if m.moment() {
		return recordstore.ErrUnavailable
	}
	return err
}

func stepWith[T any](m *mortal, do func() (T, error)) (result T, err error) {
	err = m.step(func() (err error) {
		result, err = do()
		return err
	})
	return result, err
}

type mortalObserver struct {
	relay.Observer
	m *mortal
}

func (o mortalObserver) Noted(note lifecycle.Note) {
	if !o.m.dead() {
		o.Observer.Noted(note)
	}
}

type mortalStore struct {
	uectx.Store
	m *mortal
}

func (s mortalStore) Load(ctx context.Context, id nf.UEID) (*uectx.UE, error) {
	s.m.reads.Add(1)
	return s.Store.Load(ctx, id)
}

func (s mortalStore) Owner(ctx context.Context, ref nf.Reference) (nf.SessionKey, error) {
	s.m.reads.Add(1)
	return s.Store.Owner(ctx, ref)
}

func (s mortalStore) Commit(ctx context.Context, before, after *uectx.UE) error {
	return s.m.step(func() error { return s.Store.Commit(ctx, before, after) })
}

func (s mortalStore) Claim(ctx context.Context, ref nf.Reference, claimant, displaced nf.SessionKey) (nf.SessionKey, error) {
	return stepWith(s.m, func() (nf.SessionKey, error) { return s.Store.Claim(ctx, ref, claimant, displaced) })
}

func (s mortalStore) Unclaim(ctx context.Context, ref nf.Reference, owner nf.SessionKey) error {
	return s.m.step(func() error { return s.Store.Unclaim(ctx, ref, owner) })
}

type mortalOutbox struct {
	outbox.Outbox
	m *mortal
}

func (o mortalOutbox) Append(ctx context.Context, node string, events ...uectx.Event) error {
	return o.m.step(func() error { return o.Outbox.Append(ctx, node, events...) })
}

type mortalCore struct {
	*core
	m *mortal
}

func (c mortalCore) CreateSMContext(ctx context.Context, smf *nf.Instance, request *nf.CreateSMContext) (nf.SMAnswer, error) {
	return stepWith(c.m, func() (nf.SMAnswer, error) { return c.core.CreateSMContext(ctx, smf, request) })
}

func (c mortalCore) UpdateSMContext(ctx context.Context, sm nf.SMContext, request *nf.UpdateSMContext) (nf.SMAnswer, error) {
	return stepWith(c.m, func() (nf.SMAnswer, error) { return c.core.UpdateSMContext(ctx, sm, request) })
}

func (c mortalCore) ReleaseSMContext(ctx context.Context, sm nf.SMContext, cause nf.ReleaseCause) error {
	return c.m.step(func() error { return c.core.ReleaseSMContext(ctx, sm, cause) })
}

func (c mortalCore) NotifyTransferFailure(ctx context.Context, failure nf.TransferFailure) error {
	return c.m.step(func() error { return c.core.NotifyTransferFailure(ctx, failure) })
}
