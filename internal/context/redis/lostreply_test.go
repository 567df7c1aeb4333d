package redis_test

import (
	"testing"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/context/redis"
	"github.com/amf-router/amf-router/internal/context/storetest"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
)

// lose runs write, whose reply is lost. Meanwhile runs after Redis has acted on
// the write, and before the retry.
func lose(t *testing.T, proxy *redistest.Proxy, write func() error, meanwhile func()) error {
	t.Helper()
	executed, resume := make(chan struct{}), make(chan struct{})
	proxy.LoseReply("evalsha", func() {
		close(executed)
		<-resume
	})
	result := make(chan error, 1)
	go func() { result <- write() }()
	select {
	case err := <-result:
		t.Fatalf("no reply was lost; the write gave %v", err)
	case <-executed:
	}
	func() {
		defer close(resume)
		meanwhile()
	}()
	return <-result
}

func TestCommitWhoseReplyIsLost(t *testing.T) {
	addSession := func(ue *uectx.UE) { ue.PutSession(uectx.Session{ID: 9, SMContext: ue.Sessions[0].SMContext}) }
	server := redistest.Plain(t)
	for _, test := range []struct {
		name   string
		change func(*uectx.UE) // nil: the commit creates the record
		stale  bool
		// What another replica does before the retry.
		writes            int
		deletes, putAgain bool

		want     error
		sessions int
	}{
		{name: "change", change: addSession, sessions: 3},
		{name: "change, then 7 writes", change: addSession, writes: 7, sessions: 3},
		{name: "change, then 8 writes", change: addSession, writes: 8, want: recordstore.ErrUnavailable, sessions: 3},
		{name: "change, then a delete", change: addSession, deletes: true, want: recordstore.ErrUnavailable},
		{name: "change, then a new UE", change: addSession, deletes: true, putAgain: true, want: recordstore.ErrUnavailable, sessions: 2},
		{name: "stale change", change: addSession, stale: true, writes: 3, want: recordstore.ErrConflict, sessions: 2},
		{name: "create, then 3 writes", writes: 3, sessions: 2},
		{name: "removal", change: storetest.Delete},
		{name: "removal, then a new UE", change: storetest.Delete, putAgain: true, sessions: 2},
		{name: "stale removal", change: storetest.Delete, stale: true, want: recordstore.ErrConflict, sessions: 2},
	} {
		t.Run(test.name, func(t *testing.T) {
			direct := redistest.Fresh(server)
			proxy, proxied := redistest.NewProxy(t, direct)
			store, other := redis.New(redistest.Open(t, proxied)), redis.New(redistest.Open(t, direct))
			load := func() *uectx.UE {
				ue, err := other.Load(t.Context(), storetest.Typical(1).ID())
				storetest.Is(t, "load", err, nil)
				return ue
			}
			move := func(ue *uectx.UE) { ue.Location.CellID++ }
			storetest.Change(t, other, storetest.Put(t, other, storetest.Typical(2)), storetest.Delete) // Redis learns the script

			var before *uectx.UE
			after := storetest.Typical(1)
			if test.change != nil {
				before = storetest.Put(t, other, storetest.Typical(1))
				test.change(after)
			}
			if test.stale {
				storetest.Change(t, other, before, move)
			}
			err := lose(t, proxy, func() error { return store.Commit(t.Context(), before, after) }, func() {
				for range test.writes {
					storetest.Change(t, other, load(), move)
				}
				if test.deletes {
					storetest.Change(t, other, load(), storetest.Delete)
				}
				if test.putAgain {
					storetest.Put(t, other, storetest.Typical(1))
				}
			})
			storetest.Is(t, "commit", err, test.want)

			counts, err := other.Counts(t.Context())
			storetest.Is(t, "counts", err, nil)
			storetest.Equal(t, "sessions counted", counts.Sessions["smf-a"], test.sessions)
			if test.writes > 0 && !test.stale {
				storetest.Equal(t, "the other's writes", load().Location.CellID, after.Location.CellID+uint64(test.writes))
			}
		})
	}
}

func TestOtherWritesWhoseReplyIsLostHappenOnce(t *testing.T) {
	proxy, options := redistest.NewProxy(t, redistest.Fresh(redistest.Plain(t)))
	store := redis.New(redistest.Open(t, options))
	record := func() error {
		return store.Record(t.Context(), "imsi-1", []uectx.Step{{Message: "a"}}, uectx.Retention{Steps: 9, Age: time.Hour})
	}
	drain := func() error {
		_, err := store.ChangeOverrides(t.Context(), func(o *uectx.Overrides) error {
			o.DrainedSMFs = append(o.DrainedSMFs, "smf")
			return nil
		})
		return err
	}
	for _, write := range []func() error{record, drain} {
		storetest.Is(t, "the first write", write(), nil)
		storetest.Is(t, "the second write", lose(t, proxy, write, func() {}), nil)
	}
	steps, _, _ := store.Steps(t.Context(), "imsi-1", "")
	overrides, _ := store.Overrides(t.Context())
	storetest.Equal(t, "steps", len(steps), 2)
	storetest.Equal(t, "drained SMFs", len(overrides.DrainedSMFs), 2)
}
