package redisconn

import (
	"fmt"

	"github.com/cespare/xxhash/v2"
)

// Shards is how many shards there are. Like [ShardOf], it is part of the stored format.
const Shards = 128

// Shard is a group of keys that share a hash slot.
type Shard uint8

// ShardOf returns the shard of a UE, a node or any other name.
func ShardOf(name string) Shard { return Shard(xxhash.Sum64String(name) % Shards) }

// Key returns "prefix:{shard}:kind", the key of something that a shard has one of.
func (c *Conn) Key(shard Shard, kind string) string { return c.keyHeads[shard] + kind }

// NamedKey returns "prefix:{shard}:kind:name". The name may be any text: Redis
// heeds only the first braces, and no kind holds a colon.
func (c *Conn) NamedKey(shard Shard, kind, name string) string {
	return c.keyHeads[shard] + kind + ":" + name
}

func keyHeads(prefix string) (heads [Shards]string) {
	for shard := range heads {
		heads[shard] = fmt.Sprintf("%s:{%d}:", prefix, shard)
	}
	return heads
}
