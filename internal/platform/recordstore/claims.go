package recordstore

import (
	"context"
	"maps"
	"slices"
	"sync"

	"github.com/amf-router/amf-router/internal/platform/redisconn"
)

// Claims records who owns a name. They do not change in one step with a
// record, so claim before the commit, unclaim after it, and believe the record.
// The zero O is nobody. A full Redis takes claims, since it is the records that bound them.
type Claims[N, O comparable] interface {
	// Claim makes claimant the owner, unless somebody other than displaced (or
	// claimant) owns the name. It returns the owner after the call.
	Claim(ctx context.Context, name N, claimant, displaced O) (O, error)
	// Owner returns the owner.
	Owner(ctx context.Context, name N) (O, error)
	// Owners returns a page of the owners of all names. The first cursor is zero,
	// and so is the one after the last page.
	Owners(ctx context.Context, cursor int) (owners []O, next int, err error)
	// Names is the same for the names, if the kind has a Name.
	Names(ctx context.Context, cursor int) (names []N, next int, err error)
	// Unclaim forgets the name, if owner still owns it.
	Unclaim(ctx context.Context, name N, owner O) error
}

// ClaimKind describes how Redis holds the claims on one kind of name.
type ClaimKind[N, O comparable] struct {
	// Key names the hash that each shard has.
	Key string
	// Field returns the name's field in a hash, which also chooses the shard.
	Field func(N) string
	// Name is its inverse, if it has one.
	Name   func(string) N
	Encode func(O) []byte
	Decode func(string) (O, error)
}

// NewClaims returns claims in Redis, or with a nil connection in the process.
func NewClaims[N, O comparable](conn *redisconn.Conn, kind *ClaimKind[N, O]) Claims[N, O] {
	if conn == nil {
		return &memoryClaims[N, O]{owners: map[N]O{}}
	}
	return &redisClaims[N, O]{conn, kind}
}

type memoryClaims[N, O comparable] struct {
	mu     sync.Mutex
	owners map[N]O
}

func (c *memoryClaims[N, O]) Claim(_ context.Context, name N, claimant, displaced O) (O, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if owner, owned := c.owners[name]; owned && owner != displaced {
		return owner, nil
	}
	c.owners[name] = claimant
	return claimant, nil
}

func (c *memoryClaims[N, O]) Owner(_ context.Context, name N) (O, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.owners[name], nil
}

func (c *memoryClaims[N, O]) Owners(context.Context, int) ([]O, int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.Collect(maps.Values(c.owners)), 0, nil
}

func (c *memoryClaims[N, O]) Names(context.Context, int) ([]N, int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.Collect(maps.Keys(c.owners)), 0, nil
}

func (c *memoryClaims[N, O]) Unclaim(_ context.Context, name N, owner O) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.owners[name] == owner {
		delete(c.owners, name)
	}
	return nil
}

// KEYS: claims. ARGV: field, claimant, displaced.
var claimScript = redisconn.NewScript(1, `
local owner = redis.call('HGET', KEYS[1], ARGV[1])
if owner and owner ~= ARGV[3] then
  return owner
end
redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])
return ARGV[2]`)

// KEYS: claims. ARGV: field, owner.
var unclaimScript = redisconn.NewScript(1, `
if redis.call('HGET', KEYS[1], ARGV[1]) == ARGV[2] then
  redis.call('HDEL', KEYS[1], ARGV[1])
end
return 0`)

type redisClaims[N, O comparable] struct {
	conn *redisconn.Conn
	kind *ClaimKind[N, O]
}

func (c *redisClaims[N, O]) Claim(ctx context.Context, name N, claimant, displaced O) (O, error) {
	shard, key, field := c.locate(name)
	return c.ownerIn(c.conn.Do(ctx, "claim", claimScript.Call(shard, key, field, c.kind.Encode(claimant), c.kind.Encode(displaced)).EvenIfFull()))
}

func (c *redisClaims[N, O]) Owner(ctx context.Context, name N) (O, error) {
	shard, key, field := c.locate(name)
	return c.ownerIn(c.conn.Do(ctx, "owner", redisconn.Command(shard, "hget", key, field)))
}

// shardsPerPage keeps a page of a million claims to a few megabytes.
const shardsPerPage = 4

func (c *redisClaims[N, O]) Owners(ctx context.Context, cursor int) (owners []O, next int, err error) {
	next, err = c.page(ctx, cursor, func(_, value string) error {
		owner, err := c.kind.Decode(value)
		owners = append(owners, owner)
		return err
	})
	return owners, next, err
}

func (c *redisClaims[N, O]) Names(ctx context.Context, cursor int) (names []N, next int, err error) {
	next, err = c.page(ctx, cursor, func(field, _ string) error {
		names = append(names, c.kind.Name(field))
		return nil
	})
	return names, next, err
}

// page's cursor is a shard.
func (c *redisClaims[N, O]) page(ctx context.Context, cursor int, visit func(field, value string) error) (next int, err error) {
	requests := make([]redisconn.Request, shardsPerPage)
	for i := range requests {
		shard := redisconn.Shard(cursor + i)
		requests[i] = redisconn.Command(shard, "hgetall", c.conn.Key(shard, c.kind.Key))
	}
	replies, err := c.conn.DoAll(ctx, "owners", requests)
	if err != nil {
		return 0, err
	}
	for _, reply := range replies {
		for i := 1; i < reply.Len(); i += 2 {
			if err := visit(reply.At(i-1).Text(), reply.At(i).Text()); err != nil {
				return 0, err
			}
		}
	}
	return (cursor + shardsPerPage) % redisconn.Shards, nil
}

func (c *redisClaims[N, O]) Unclaim(ctx context.Context, name N, owner O) error {
	shard, key, field := c.locate(name)
	_, err := c.conn.Do(ctx, "unclaim", unclaimScript.Call(shard, key, field, c.kind.Encode(owner)))
	return err
}

func (c *redisClaims[N, O]) locate(name N) (shard redisconn.Shard, key, field string) {
	field = c.kind.Field(name)
	shard = redisconn.ShardOf(field)
	return shard, c.conn.Key(shard, c.kind.Key), field
}

func (c *redisClaims[N, O]) ownerIn(reply redisconn.Reply, err error) (nobody O, _ error) {
	if err != nil || reply.Missing() {
		return nobody, err
	}
	return c.kind.Decode(reply.Text())
}
