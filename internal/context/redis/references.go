package redis

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"

	"github.com/amf-router/amf-router/internal/context/record"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
)

// digestSize is the most that fits Redis's allocation of 16 octets for a field's name.
const digestSize = 14

// KEYS: references. ARGV: digest, claimant, displaced.
var claimScript = redisconn.NewScript(1, `
local owner = redis.call('HGET', KEYS[1], ARGV[1])
if owner and owner ~= ARGV[3] then
  return owner
end
redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])
return ARGV[2]`)

// KEYS: references. ARGV: digest, owner.
var unclaimScript = redisconn.NewScript(1, `
if redis.call('HGET', KEYS[1], ARGV[1]) == ARGV[2] then
  redis.call('HDEL', KEYS[1], ARGV[1])
end
return 0`)

// Claim implements the References of a store.
func (s *Store) Claim(ctx context.Context, ref nf.Reference, claimant, displaced nf.SessionKey) (nf.SessionKey, error) {
	shard, key, digest := s.locate(ref)
	return ownerIn(s.conn.Do(ctx, "claim", claimScript.Call(shard, key, digest, encodeOwner(claimant), encodeOwner(displaced))))
}

// Owner implements the References of a store.
func (s *Store) Owner(ctx context.Context, ref nf.Reference) (nf.SessionKey, error) {
	shard, key, digest := s.locate(ref)
	return ownerIn(s.conn.Do(ctx, "owner", redisconn.Command(shard, "hget", key, digest)))
}

// Unclaim implements the References of a store.
func (s *Store) Unclaim(ctx context.Context, ref nf.Reference, owner nf.SessionKey) error {
	shard, key, digest := s.locate(ref)
	_, err := s.conn.Do(ctx, "unclaim", unclaimScript.Call(shard, key, digest, encodeOwner(owner)))
	return err
}

// locate returns the hash that holds a reference's claim, and its field.
func (s *Store) locate(ref nf.Reference) (shard redisconn.Shard, key, digest string) {
	sum := sha256.Sum256([]byte(ref.Canonical()))
	digest = string(sum[:digestSize])
	shard = redisconn.ShardOf(digest)
	return shard, s.conn.Key(shard, referencesKey), digest
}

// An owner is stored as its generation, its PDU session ID and its UE's ID.
const ownerHeadSize = 8 + 1

func encodeOwner(key nf.SessionKey) []byte {
	encoded := binary.BigEndian.AppendUint64(make([]byte, 0, ownerHeadSize+len(key.UE)), key.Generation)
	return append(append(encoded, byte(key.ID)), key.UE...)
}

func ownerIn(reply redisconn.Reply, err error) (nf.SessionKey, error) {
	if err != nil || reply.Missing() {
		return nf.SessionKey{}, err
	}
	stored := reply.Text()
	if len(stored) < ownerHeadSize {
		return nf.SessionKey{}, fmt.Errorf("%w: the owner of a reference is cut short", record.ErrMalformed)
	}
	return nf.SessionKey{
		Generation: binary.BigEndian.Uint64([]byte(stored[:8])),
		ID:         nas.PDUSessionID(stored[8]),
		UE:         nf.UEID(stored[ownerHeadSize:]),
	}, nil
}
