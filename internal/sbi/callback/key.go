package callback

import (
	"context"
	"crypto/rand"
	"sync/atomic"

	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
)

// The key is the owner of a name, so the first process to offer one settles it for all.
const keyName = "callbacks"

var keyKind = &recordstore.ClaimKind[string, string]{
	Key:    "secrets",
	Field:  func(name string) string { return name },
	Encode: func(key string) []byte { return []byte(key) },
	Decode: func(key string) (string, error) { return key, nil },
}

// sharedKey is a random key that all processes on one Redis agree on.
type sharedKey struct {
	conn   *redisconn.Conn
	claims recordstore.Claims[string, string]
	known  atomic.Pointer[knownKey]
}

type knownKey struct {
	key   string
	epoch *redisconn.Epoch // in which Redis was seen to hold it
}

func newSharedKey(conn *redisconn.Conn) *sharedKey {
	k := &sharedKey{conn: conn, claims: recordstore.NewClaims(conn, keyKind)}
	k.known.Store(&knownKey{key: rand.Text()})
	return k
}

// get asks Redis once in each epoch. It offers the key that it has, which puts
// back one that Redis has lost.
func (k *sharedKey) get(ctx context.Context) (string, error) {
	known := k.known.Load()
	if k.conn == nil {
		return known.key, nil
	}
	epoch, err := k.conn.KnownEpoch(ctx)
	if err != nil || epoch == known.epoch {
		return known.key, err
	}
	key, err := k.claims.Claim(ctx, keyName, known.key, "")
	if err == nil {
		k.known.Store(&knownKey{key, epoch})
	}
	return key, err
}
