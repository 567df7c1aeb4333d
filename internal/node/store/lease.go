package store

import (
	"context"
	"errors"
	"fmt"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/amf-router/amf-router/internal/node/store/recordpb"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
)

// LeaseTime is how long a node counts as running after it has renewed its lease.
const LeaseTime = 8 * time.Second

// A lease says that a node is running. One that has run out is taken by another
// node, which makes the UEs idle and then removes it.
type lease struct {
	node    string
	until   time.Time
	lapsed  bool
	removed bool
	version uint64
}

var leaseKind = &recordstore.Kind[string, lease]{
	Keys: recordstore.KeysOf("mm-lease"), Format: format,
	ID:      func(l *lease) string { return l.node },
	Version: func(l *lease) *uint64 { return &l.version },
	AppendBody: func(to []byte, l *lease) ([]byte, error) {
		return proto.MarshalOptions{}.MarshalAppend(to, &recordpb.Lease{Node: l.node, UntilUnixMs: l.until.UnixMilli(), Lapsed: l.lapsed})
	},
	DecodeBody: func(stored string, l *lease) error {
		var body recordpb.Lease
		if err := proto.Unmarshal([]byte(stored), &body); err != nil {
			return fmt.Errorf("%w: %w", recordstore.ErrMalformed, err)
		}
		l.node, l.until, l.lapsed = body.Node, time.UnixMilli(body.UntilUnixMs), body.Lapsed
		return nil
	},
	Due:       func(l *lease) time.Time { return l.until },
	Removable: func(l *lease) bool { return l.removed },
	Group:     func(*lease) (string, bool) { return "", false },
}

// RenewLease says that a node is running. It reports whether the node has held
// its lease all along; if not, others may have made its UEs idle.
func (s *Store) RenewLease(ctx context.Context, node string, now time.Time) (held bool, err error) {
	before, err := s.leases.Load(ctx, node)
	if err != nil && !errors.Is(err, recordstore.ErrNotFound) {
		return false, err
	}
	return before != nil && !before.lapsed, s.commitLease(ctx, before, &lease{node: node, until: now.Add(LeaseTime)})
}

func (s *Store) commitLease(ctx context.Context, before, after *lease) error {
	return redisconn.EvenIfFull(ctx, func(ctx context.Context) error { return s.leases.Commit(ctx, before, after) })
}

// LapsedNodes returns some nodes whose leases have run out. No node could renew
// while Redis was away, so there are none for a lease's time afterwards.
func (s *Store) LapsedNodes(ctx context.Context, now time.Time) ([]string, error) {
	if s.conn == nil || now.Sub(s.conn.LastOutage()) < LeaseTime {
		return nil, nil
	}
	const limit = 16
	return s.leases.Due(ctx, now, limit)
}

// Takeover is one node's hold on the lease of another that is gone. Its methods
// fail with [recordstore.ErrConflict] once that node is back, or a third has the lease.
type Takeover struct {
	store *Store
	lease *lease
}

// TakeOver takes a lease that has run out.
func (s *Store) TakeOver(ctx context.Context, node string, now time.Time) (*Takeover, error) {
	current, err := s.leases.Load(ctx, node)
	switch {
	case errors.Is(err, recordstore.ErrNotFound) || err == nil && current.until.After(now):
		return nil, recordstore.ErrConflict
	case err != nil:
		return nil, err
	}
	t := &Takeover{s, current}
	return t, t.Extend(ctx, now)
}

// Extend keeps others away for a lease's time.
func (t *Takeover) Extend(ctx context.Context, now time.Time) error {
	extended := &lease{node: t.lease.node, until: now.Add(LeaseTime), lapsed: true}
	if err := t.store.commitLease(ctx, t.lease, extended); err != nil {
		return err
	}
	t.lease = extended
	return nil
}

// Finish removes the lease.
func (t *Takeover) Finish(ctx context.Context) error {
	return t.store.commitLease(ctx, t.lease, &lease{node: t.lease.node, removed: true})
}
