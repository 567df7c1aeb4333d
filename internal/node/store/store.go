// Package store keeps what outlives a node, in Redis or in the process: the
// record of each registered UE, an index of their 5G-TMSIs, and the leases by
// which nodes know that another is gone. Its errors are those of [recordstore].
package store

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"math"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
)

// Store is safe for concurrent use.
type Store struct {
	conn    *redisconn.Conn
	records recordstore.Store[nf.UEID, Record]
	tmsis   recordstore.Claims[nas.TMSI, nf.UEID]
	leases  recordstore.Store[string, lease]

	suspects suspects
}

var tmsiKind = &recordstore.ClaimKind[nas.TMSI, nf.UEID]{
	Key:   "mm-tmsi",
	Field: func(tmsi nas.TMSI) string { return string(binary.BigEndian.AppendUint32(nil, uint32(tmsi))) },
	Name: func(field string) nas.TMSI {
		var octets [4]byte
		copy(octets[:], field)
		return nas.TMSI(binary.BigEndian.Uint32(octets[:]))
	},
	Encode: func(id nf.UEID) []byte { return []byte(id) },
	Decode: func(id string) (nf.UEID, error) { return nf.UEID(id), nil },
}

// New returns a store in Redis, or with a nil connection in the process. A
// storage key, unless empty, seals each K_AMF in Redis.
func New(conn *redisconn.Conn, storageKey string) (*Store, error) {
	sealer, err := newSealer(storageKey)
	if err != nil {
		return nil, err
	}
	return &Store{
		conn:    conn,
		records: recordstore.New(conn, recordKind(sealer)),
		tmsis:   recordstore.NewClaims(conn, tmsiKind),
		leases:  recordstore.New(conn, leaseKind),
	}, nil
}

// Epoch names the store's unbroken run of writes. A key that was written in
// another may have had its NAS COUNTs set back.
func (s *Store) Epoch(ctx context.Context) (string, error) {
	if s.conn == nil {
		return "", nil
	}
	epoch, err := s.conn.KnownEpoch(ctx)
	if err != nil {
		return "", err
	}
	return epoch.Name, nil
}

// Load returns a UE's record, or nil if there is none.
func (s *Store) Load(ctx context.Context, id nf.UEID) (*Record, error) {
	record, err := s.records.Load(ctx, id)
	if errors.Is(err, recordstore.ErrNotFound) {
		return nil, nil
	}
	return record, err
}

// LoadByTMSI returns the record of the UE that answers to a 5G-TMSI, or nil.
func (s *Store) LoadByTMSI(ctx context.Context, tmsi nas.TMSI) (*Record, error) {
	id, err := s.tmsis.Owner(ctx, tmsi)
	if id == "" {
		return nil, err
	}
	record, err := s.Load(ctx, id)
	if !record.HasTMSI(tmsi) {
		return nil, err
	}
	return record, nil
}

// AllocateTMSI returns an unpredictable 5G-TMSI that no other UE has. Commit a
// record with it, or else free it.
func (s *Store) AllocateTMSI(ctx context.Context, id nf.UEID) (nas.TMSI, error) {
	for {
		var octets [4]byte
		_, _ = rand.Read(octets[:]) // documented never to fail
		tmsi := nas.TMSI(binary.BigEndian.Uint32(octets[:]))
		if tmsi == 0 || tmsi == math.MaxUint32 {
			continue
		}
		owner, err := s.tmsis.Claim(ctx, tmsi, id, "")
		if err != nil {
			s.suspects.add(tmsi)
		}
		if err != nil || owner == id {
			return tmsi, err
		}
	}
}

// FreeTMSI takes a 5G-TMSI out of the index. If that fails, [Store.FreeStrays] does.
func (s *Store) FreeTMSI(ctx context.Context, tmsi nas.TMSI, id nf.UEID) {
	if s.tmsis.Unclaim(ctx, tmsi, id) != nil {
		s.suspects.add(tmsi)
	}
}

// Reindex enters a record's 5G-TMSIs again, after the store has lost writes.
func (s *Store) Reindex(ctx context.Context, r *Record) error {
	for _, tmsi := range r.PagingTMSIs() {
		if _, err := s.tmsis.Claim(ctx, tmsi, r.ID(), ""); err != nil {
			return err
		}
	}
	return nil
}

// Commit replaces before, which is nil for a new UE, and returns what is stored.
// It frees the 5G-TMSIs that the UE has given up.
func (s *Store) Commit(ctx context.Context, before *Record, after Record) (*Record, error) {
	// Without its key schedules, a context that stays in the process is small and shares nothing.
	c := &after.Security
	*c = security.Context{KAMF: c.KAMF, Ciphering: c.Ciphering, Integrity: c.Integrity, Uplink: c.Uplink, Downlink: c.Downlink}
	if err := s.commit(ctx, before, &after); err != nil {
		if !errors.Is(err, recordstore.ErrConflict) { // it may have happened or not
			before = cmp.Or(before, new(Record))
			s.suspects.add(before.TMSI, before.OldTMSI, after.TMSI)
		}
		return nil, err
	}
	if before != nil {
		for _, tmsi := range [...]nas.TMSI{before.TMSI, before.OldTMSI} {
			if tmsi != 0 && (after.removed || !after.HasTMSI(tmsi)) {
				s.FreeTMSI(ctx, tmsi, before.ID())
			}
		}
	}
	return &after, nil
}

// commit lets a full Redis refuse only a new record. A UE must store its NAS
// COUNTs even to deregister.
func (s *Store) commit(ctx context.Context, before, after *Record) error {
	if before == nil {
		return s.records.Commit(ctx, nil, after)
	}
	return redisconn.EvenIfFull(ctx, func(ctx context.Context) error { return s.records.Commit(ctx, before, after) })
}

// Delete removes a record, provided that it is still the stored one.
func (s *Store) Delete(ctx context.Context, record *Record) error {
	removed := *record
	removed.removed = true
	_, err := s.Commit(ctx, record, removed)
	return err
}

// Due returns up to limit UEs that need attention.
func (s *Store) Due(ctx context.Context, now time.Time, limit int) ([]nf.UEID, error) {
	return s.records.Due(ctx, now, limit)
}

// List returns a page of the UEs that a node serves or served last. The first
// cursor is "", and so is the one after the last page.
func (s *Store) List(ctx context.Context, node, cursor string) (ids []nf.UEID, next string, err error) {
	const page = 512
	return s.records.List(ctx, node, cursor, page)
}
