package redis_test

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"golang.org/x/sync/errgroup"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/context/redis"
	"github.com/amf-router/amf-router/internal/context/storetest"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/internal/platform/testenv"
)

// inFlight calls do count times in all, from that many goroutines.
func inFlight(t testing.TB, workers, count int, do func(worker, n int) error) {
	var group errgroup.Group
	var started atomic.Int64
	for worker := range workers {
		group.Go(func() (err error) {
			for n := int(started.Add(1)); n <= count && err == nil; n = int(started.Add(1)) {
				err = do(worker, n)
			}
			return err
		})
	}
	storetest.Is(t, "under load", group.Wait(), nil)
}

// The compact encodings of small indexes are turned off, since they would
// flatter the figure.
func TestMemoryPerUE(t *testing.T) {
	const ues, target = 4000, 1024
	server := redistest.New(t, redistest.Config{})
	master := server.Masters(t.Context())[0]
	for _, setting := range []string{"hash-max-ziplist-entries", "zset-max-ziplist-entries"} {
		storetest.Is(t, setting, master.Do(t.Context(), "config", "set", setting, 0).Err(), nil)
	}
	options := server.Options()
	options.Timeout = testenv.Timeout
	used := func() int {
		testenv.Eventually(t, "clients to leave", func() bool { return master.Info(t.Context(), "connected_clients") == "1" })
		n, err := strconv.Atoi(master.Info(t.Context(), "used_memory"))
		storetest.Is(t, "used_memory", err, nil)
		return n
	}
	fill := func(first int) {
		conn := redistest.Open(t, options)
		defer conn.Close()
		inFlight(t, 64, ues, func(_, n int) error { return live(t, redis.New(conn), storetest.Typical(first+n)) })
	}

	fill(0) // what does not grow with the UEs is there after this
	before := used()
	fill(ues)
	perUE := (used() - before) / ues
	t.Logf("%d bytes per UE", perUE)
	if perUE > target {
		t.Errorf("a UE takes %d bytes, above %d", perUE, target)
	}
}

// live stores a UE as it is after a while: with claims, and all version tokens.
func live(t *testing.T, store *redis.Store, ue *uectx.UE) (err error) {
	var before *uectx.UE
	for range 8 {
		if err := store.Commit(t.Context(), before, ue); err != nil {
			return err
		}
		before, ue = ue, ue.Clone()
	}
	for i := 0; i < len(ue.Sessions) && err == nil; i++ {
		_, err = store.Claim(t.Context(), ue.Sessions[i].Reference, ue.Key(&ue.Sessions[i]), nf.SessionKey{})
	}
	return err
}

type operation func(context.Context, *redis.Store, *uectx.UE) (*uectx.UE, error)

func load(ctx context.Context, store *redis.Store, ue *uectx.UE) (*uectx.UE, error) {
	return store.Load(ctx, ue.ID())
}

func commit(ctx context.Context, store *redis.Store, before *uectx.UE) (*uectx.UE, error) {
	after := before.Clone()
	return after, store.Commit(ctx, before, after)
}

func benchmark(b *testing.B, server *redistest.Redis, durability redisconn.Durability, do operation) {
	for _, workers := range []int{1, 16, 128} {
		b.Run(fmt.Sprint(workers, "_in_flight"), func(b *testing.B) {
			options := redistest.Fresh(server.Options())
			options.Durability = durability
			store := redis.New(redistest.Open(b, options))
			ues := make([]*uectx.UE, workers)
			for i := range ues {
				ues[i] = storetest.Put(b, store, storetest.Typical(i))
			}
			defer server.Meter(b)()
			inFlight(b, workers, b.N, func(worker, _ int) (err error) {
				ues[worker], err = do(b.Context(), store, ues[worker])
				return err
			})
		})
	}
}

func BenchmarkLoad(b *testing.B) {
	benchmark(b, redistest.New(b, redistest.Config{}), redisconn.Durability{}, load)
}

func BenchmarkCommit(b *testing.B) {
	benchmark(b, redistest.New(b, redistest.Config{}), redisconn.Durability{}, commit)
}

// BenchmarkDurability has a master with one replica throughout.
func BenchmarkDurability(b *testing.B) {
	for _, c := range []struct {
		name       string
		durability redisconn.Durability
	}{{"off", redisconn.Durability{}}, {"replicas", redisconn.Durability{Replicas: 1}}, {"fsync", redisconn.Durability{Replicas: 1, Fsync: true}}} {
		b.Run(c.name, func(b *testing.B) {
			server := redistest.New(b, redistest.Config{Setup: redistest.Sentinel, Recent: true, AOF: c.durability.Fsync})
			testenv.Eventually(b, "the replica", func() bool {
				return strings.Contains(server.Masters(b.Context())[0].Info(b.Context(), "slave0"), "online")
			})
			b.Run("load", func(b *testing.B) { benchmark(b, server, c.durability, load) })
			b.Run("commit", func(b *testing.B) { benchmark(b, server, c.durability, commit) })
		})
	}
}
