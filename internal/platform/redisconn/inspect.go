package redisconn

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"sync"

	"github.com/redis/go-redis/v9"
)

// Server is what a server that the router would write to says about itself. A
// setting that it does not tell is empty.
type Server struct {
	Addr    string // or, behind Sentinels, the master's name
	Version string
	Role    string // "master" or "slave"
	Mode    string // "standalone", "cluster" or "sentinel"
	// EvictionPolicy is its maxmemory-policy.
	EvictionPolicy string
	// AppendOnly is "1" or "0".
	AppendOnly string
	Memory     Memory
	// Replicas is how many are connected to it.
	Replicas int
	// Shortfall is why it did not meet the options' [Durability].
	Shortfall error
}

// Inspect asks every master about itself, and checks that it runs scripts. It
// needs no permission that the router does not, and unlike [Open] it leaves no key.
func Inspect(ctx context.Context, options Options) ([]Server, error) {
	options.Timeout = cmp.Or(options.Timeout, DefaultTimeout)
	resolved, err := options.resolve()
	if err != nil {
		return nil, fmt.Errorf("redis: %w", err)
	}
	client := newClient(resolved, 1)
	defer client.Close()
	ctx, cancel := context.WithTimeout(ctx, options.Timeout+MaxBlock)
	defer cancel()

	var mu sync.Mutex
	var servers []Server
	inspect := func(ctx context.Context, master *redis.Client) error {
		server, err := describe(ctx, master)
		server.Addr = cmp.Or(resolved.MasterName, master.Options().Addr)
		if err == nil && server.Role == "master" && !options.Durability.IsZero() {
			server.Shortfall = tryDurability(ctx, master, &options)
		}
		mu.Lock()
		defer mu.Unlock()
		servers = append(servers, server)
		return err
	}
	switch client := client.(type) {
	case *redis.ClusterClient:
		err = client.ForEachMaster(ctx, inspect)
	case *redis.Client:
		err = inspect(ctx, client)
	}
	if err != nil {
		return nil, unavailable(err, options.Renewals.passwords(&resolved)()...)
	}
	slices.SortFunc(servers, func(a, b Server) int { return cmp.Compare(a.Addr, b.Addr) })
	return servers, nil
}

func describe(ctx context.Context, master *redis.Client) (Server, error) {
	info := master.InfoMap(ctx)
	if err := info.Err(); err != nil {
		return Server{}, err
	}
	server := Server{
		Version: info.Item("Server", "redis_version"), Mode: info.Item("Server", "redis_mode"), Role: info.Item("Replication", "role"),
		EvictionPolicy: info.Item("Memory", "maxmemory_policy"), AppendOnly: info.Item("Persistence", "aof_enabled"),
	}
	server.Memory = memoryOf(info)
	server.Replicas, _ = strconv.Atoi(info.Item("Replication", "connected_slaves"))
	if server.Mode == "sentinel" { // it has no scripts, and its mode says more
		return server, nil
	}
	return server, master.Eval(ctx, "return 1", nil).Err()
}

// tryDurability sends a barrier to the first shard that the master serves.
func tryDurability(ctx context.Context, master *redis.Client, options *Options) (err error) {
	for _, head := range keyHeads(cmp.Or(options.Prefix, DefaultPrefix)) {
		err = options.Durability.confirm(ctx, master.Pipeline(), head+barrierKey, options.Timeout/2)
		if !redirected(err) {
			return err
		}
	}
	return nil // it holds nothing of ours
}
