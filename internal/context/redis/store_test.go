package redis_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/context/record"
	"github.com/amf-router/amf-router/internal/context/redis"
	"github.com/amf-router/amf-router/internal/context/storetest"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
)

func contract(t *testing.T, options redisconn.Options) {
	storetest.Run(t, func(t *testing.T) storetest.Store { return redis.New(redistest.Open(t, redistest.Fresh(options))) })
}

func TestContract(t *testing.T) { redistest.Each(t, contract) }

func TestContractOnMiniredis(t *testing.T) { contract(t, redistest.Mini(t)) }

func TestNewerFormatIsLeftAlone(t *testing.T) {
	conn := redistest.Open(t, redistest.Fresh(redistest.Plain(t)))
	store := redis.New(conn)
	ue := storetest.Put(t, store, storetest.Typical(1))
	shard := redisconn.ShardOf(ue.SUPI)
	key := conn.NamedKey(shard, "ue", ue.SUPI)

	// The token stays, so that only the format stands in the way.
	newer, _ := record.EncodeUE(ue, ue.Version)
	newer[0] = record.Format + 1
	_, err := conn.Do(t.Context(), "test", redisconn.Command(shard, "set", key, newer))
	storetest.Is(t, "set", err, nil)

	_, err = store.Load(t.Context(), ue.ID())
	removal := ue.Clone()
	storetest.Delete(removal)
	storetest.Is(t, "load", err, recordstore.ErrNewerFormat)
	storetest.Is(t, "create", store.Commit(t.Context(), nil, ue.Clone()), recordstore.ErrNewerFormat)
	storetest.Is(t, "change", store.Commit(t.Context(), ue, ue.Clone()), recordstore.ErrNewerFormat)
	storetest.Is(t, "removal", store.Commit(t.Context(), ue, removal), recordstore.ErrNewerFormat)
	stored, _ := conn.Do(t.Context(), "test", redisconn.Command(shard, "get", key))
	storetest.Equal(t, "the stored value", stored.Text(), string(newer))
}

func TestDeletedUEsLeaveNoKey(t *testing.T) {
	server := redistest.New(t, redistest.Config{})
	store := redis.New(redistest.Open(t, redistest.Fresh(server.Options())))
	for n := range 50 {
		ue := storetest.Put(t, store, storetest.Typical(n))
		key, ref := ue.Key(&ue.Sessions[0]), ue.Sessions[0].Reference
		_, err := store.Claim(t.Context(), ref, key, nf.SessionKey{})
		storetest.Is(t, "claim", err, nil)
		ue = storetest.Change(t, store, ue, func(ue *uectx.UE) { ue.Node, ue.EventsDue = "node-2", time.Now() })
		ue = storetest.Change(t, store, ue, storetest.Delete)
		storetest.Change(t, store, ue, func(ue *uectx.UE) { ue.EventsDue = time.Time{} })
		storetest.Is(t, "unclaim", store.Unclaim(t.Context(), ref, key), nil)
	}
	keys, err := server.Keys(t.Context())
	storetest.Is(t, "keys", err, nil)
	storetest.Equal(t, "keys left", slices.DeleteFunc(keys, func(key string) bool { return strings.HasSuffix(key, ":epoch") }), nil)
}
