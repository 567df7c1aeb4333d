package record

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
)

// Store implements [uectx.Store] on package recordstore.
type Store struct {
	recordstore.Store[nf.UEID, uectx.UE]
	claims recordstore.Claims[nf.Reference, nf.SessionKey]
	smfs   recordstore.Store[string, uectx.SMFs]
}

// NewStore returns a store in Redis, or with a nil connection in the process.
func NewStore(conn *redisconn.Conn) Store {
	return Store{recordstore.New(conn, UEs), recordstore.NewClaims(conn, references), recordstore.New(conn, smfsKind)}
}

// Counts implements [uectx.Index].
func (s Store) Counts(ctx context.Context) (uectx.Counts, error) {
	counts, err := s.Count(ctx)
	return uectx.Counts{UEs: counts.Listed, Sessions: counts.Counters}, err
}

// Claim implements [uectx.References].
func (s Store) Claim(ctx context.Context, ref nf.Reference, claimant, displaced nf.SessionKey) (nf.SessionKey, error) {
	return s.claims.Claim(ctx, ref.Canonical(), claimant, displaced)
}

// Owner implements [uectx.References].
func (s Store) Owner(ctx context.Context, ref nf.Reference) (nf.SessionKey, error) {
	return s.claims.Owner(ctx, ref.Canonical())
}

// Owners implements [uectx.References].
func (s Store) Owners(ctx context.Context, cursor int) ([]nf.SessionKey, int, error) {
	return s.claims.Owners(ctx, cursor)
}

// Unclaim implements [uectx.References].
func (s Store) Unclaim(ctx context.Context, ref nf.Reference, owner nf.SessionKey) error {
	return s.claims.Unclaim(ctx, ref.Canonical(), owner)
}

var references = &recordstore.ClaimKind[nf.Reference, nf.SessionKey]{
	Key: "references", Field: referenceDigest, Encode: encodeOwner, Decode: decodeOwner,
}

func referenceDigest(ref nf.Reference) string {
	// The most that fits Redis's allocation of 16 octets for a field's name.
	const digestSize = 14
	sum := sha256.Sum256([]byte(ref))
	return string(sum[:digestSize])
}

// An owner is stored as its generation, its PDU session ID and its UE's ID.
const ownerHeadSize = 8 + 1

func encodeOwner(key nf.SessionKey) []byte {
	encoded := binary.BigEndian.AppendUint64(make([]byte, 0, ownerHeadSize+len(key.UE)), key.Generation)
	return append(append(encoded, byte(key.ID)), key.UE...)
}

func decodeOwner(stored string) (nf.SessionKey, error) {
	if len(stored) < ownerHeadSize {
		return nf.SessionKey{}, fmt.Errorf("%w: the owner of a reference is cut short", ErrMalformed)
	}
	return nf.SessionKey{
		Generation: binary.BigEndian.Uint64([]byte(stored[:8])),
		ID:         nas.PDUSessionID(stored[8]),
		UE:         nf.UEID(stored[ownerHeadSize:]),
	}, nil
}
