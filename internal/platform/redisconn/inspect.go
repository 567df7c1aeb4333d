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
	// UsedMemory counts against MaxMemory, in bytes. Zero is no limit.
	UsedMemory, MaxMemory uint64
}

// Inspect asks every master about itself, and checks that it runs scripts. It
// needs no permission that the router does not, and unlike [Open] it writes nothing.
func Inspect(ctx context.Context, options Options) ([]Server, error) {
	options.Timeout = cmp.Or(options.Timeout, DefaultTimeout)
	resolved, err := options.resolve()
	if err != nil {
		return nil, fmt.Errorf("redis: %w", err)
	}
	client := newClient(resolved, 1)
	defer client.Close()
	ctx, cancel := context.WithTimeout(ctx, options.Timeout)
	defer cancel()

	var mu sync.Mutex
	var servers []Server
	inspect := func(ctx context.Context, master *redis.Client) error {
		server, err := describe(ctx, master)
		server.Addr = cmp.Or(resolved.MasterName, master.Options().Addr)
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
		return nil, unavailable(err, resolved.Password, resolved.SentinelPassword)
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
	bytes := func(item string) uint64 {
		n, _ := strconv.ParseUint(info.Item("Memory", item), 10, 64)
		return n
	}
	used := bytes("used_memory")
	server.UsedMemory, server.MaxMemory = used-min(used, bytes("mem_not_counted_for_evict")), bytes("maxmemory")
	if server.Mode == "sentinel" { // it has no scripts, and its mode says more
		return server, nil
	}
	return server, master.Eval(ctx, "return 1", nil).Err()
}
