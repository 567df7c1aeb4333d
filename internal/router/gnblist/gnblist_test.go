package gnblist_test

import (
	"fmt"
	"testing"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/context/storetest"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/gnblist"
	"github.com/amf-router/amf-router/internal/router/outbox"
	"github.com/amf-router/amf-router/internal/router/outbox/memory"
)

func TestStores(t *testing.T) {
	inRedis := func(t *testing.T, options redisconn.Options) {
		testStore(t, gnblist.InRedis(redistest.Open(t, redistest.Fresh(options))))
	}
	t.Run("memory", func(t *testing.T) { testStore(t, gnblist.InMemory()) })
	t.Run("miniredis", func(t *testing.T) { inRedis(t, redistest.Mini(t)) })
	t.Run("redis", func(t *testing.T) { inRedis(t, redistest.New(t, redistest.Config{ACL: true}).Options()) })
}

func testStore(t *testing.T, store gnblist.Store) {
	ctx, now := t.Context(), time.UnixMilli(1_800_000_000_123)
	soon, later := now.Add(time.Minute), now.Add(time.Hour)
	a, b := gnblist.Report{Node: "a", GNBs: "\x00\xff", Expires: soon}, gnblist.Report{Node: "b", GNBs: "new", Expires: later}
	for _, report := range []gnblist.Report{{Node: "b", GNBs: "old", Expires: soon}, a, b} {
		testenv.Must(t, store.Put(ctx, report, now))
	}
	got, err := store.Reports(ctx, now)
	testenv.Must(t, err)
	storetest.Equal(t, "reports", got, []gnblist.Report{a, b})

	for n := 2; n < gnblist.MaxNodes; n++ {
		testenv.Must(t, store.Put(ctx, gnblist.Report{Node: fmt.Sprint(n), Expires: soon}, now))
	}
	storetest.Is(t, "a further node", store.Put(ctx, gnblist.Report{Node: "c", Expires: later}, now), gnblist.ErrTooManyNodes)
	storetest.Is(t, "a known node", store.Put(ctx, b, now), nil)
	got, err = store.Reports(ctx, soon)
	testenv.Must(t, err)
	storetest.Equal(t, "reports after the expiry", got, []gnblist.Report{b})
	storetest.Is(t, "a further node after it", store.Put(ctx, gnblist.Report{Node: "c", Expires: later}, soon), nil)

	testenv.Must(t, store.Share(ctx, "long gone", now.AddDate(0, 0, -8)))
	testenv.Must(t, store.Share(ctx, "a", soon))
	sharing, err := store.Sharing(ctx)
	testenv.Must(t, err)
	storetest.Equal(t, "sharing", sharing, map[string]time.Time{"a": soon})
}

func TestPagesAreCopiedOnlyAmongNodesThatShare(t *testing.T) {
	ctx, nodes := t.Context(), gnblist.InMemory()
	for node, connectedFor := range map[string]time.Duration{"gone": -time.Hour, "no gNB": 0, "alive": time.Hour} {
		testenv.Must(t, nodes.Share(ctx, node, time.Now().Add(connectedFor)))
	}
	box := gnblist.WithCopies(memory.New(outbox.Limits{}), nodes)
	testenv.Must(t, box.Append(ctx, "stranger", uectx.Event{ID: 1, Kind: uectx.Page}))
	testenv.Must(t, box.Append(ctx, "gone", uectx.Event{ID: 2, Kind: uectx.Downlink}, uectx.Event{ID: 3, Kind: uectx.Page}))

	backlog, err := box.Backlog(ctx)
	testenv.Must(t, err)
	storetest.Equal(t, "events, with the one copy", backlog, 4)
	stream, err := box.Attach(ctx, "alive")
	testenv.Must(t, err)
	defer stream.Close()
	got, err := stream.Next(ctx, 8)
	testenv.Must(t, err)
	storetest.Equal(t, "the copy", got[0].Event, uectx.Event{ID: 3, Kind: uectx.Page, ServingNode: "gone"})
}
