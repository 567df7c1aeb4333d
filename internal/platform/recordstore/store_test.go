package recordstore_test

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
)

// The contract is tested in full with UE records, by context/storetest. These
// tests show that another kind of record can share the Redis.
type note struct {
	version uint64
	id      string
	due     int64 // in seconds; 0: never
	done    bool
}

func notes(prefix string) *recordstore.Kind[string, note] {
	return &recordstore.Kind[string, note]{
		Keys: recordstore.KeysOf(prefix), Format: 3,
		ID:      func(n *note) string { return n.id },
		Version: func(n *note) *uint64 { return &n.version },
		AppendBody: func(to []byte, n *note) ([]byte, error) {
			return strconv.AppendInt(append(to, n.id+" "...), n.due, 10), nil
		},
		DecodeBody: func(body string, n *note) (err error) {
			id, due, _ := strings.Cut(body, " ")
			n.id = id
			n.due, err = strconv.ParseInt(due, 10, 64)
			return err
		},
		Due: func(n *note) (due time.Time) {
			if n.due != 0 {
				due = time.Unix(n.due, 0)
			}
			return due
		},
		Removable: func(n *note) bool { return n.done },
		Group:     func(*note) (string, bool) { return "all", true },
	}
}

func inMemoryAndRedis(t *testing.T, test func(*testing.T, *redisconn.Conn)) {
	t.Run("memory", func(t *testing.T) { test(t, nil) })
	t.Run("redis", func(t *testing.T) { test(t, redistest.Open(t, redistest.Plain(t))) })
}

func expectError(t *testing.T, what string, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

func TestKindsShareNothing(t *testing.T) {
	inMemoryAndRedis(t, func(t *testing.T, conn *redisconn.Conn) {
		ctx, a, b := t.Context(), recordstore.New(conn, notes("a")), recordstore.New(conn, notes("b"))
		expectError(t, "create", a.Commit(ctx, nil, &note{id: "x", due: 1}), nil)
		expectError(t, "create again", a.Commit(ctx, nil, &note{id: "x"}), recordstore.ErrConflict)
		_, err := b.Load(ctx, "x")
		expectError(t, "load of the other kind", err, recordstore.ErrNotFound)
		for store, want := range map[recordstore.Store[string, note]][]string{a: {"x"}, b: nil} {
			due, dueErr := store.Due(ctx, time.Now(), 10)
			listed, _, listErr := store.List(ctx, "all", "", 10)
			expectError(t, "indexes", errors.Join(dueErr, listErr), nil)
			if !slices.Equal(due, want) || !slices.Equal(listed, want) {
				t.Errorf("due %q and listed %q, want %q", due, listed, want)
			}
		}
	})
}

func TestSweepTakesWhatIsDueAndRemovalEmptiesTheIndexes(t *testing.T) {
	inMemoryAndRedis(t, func(t *testing.T, conn *redisconn.Conn) {
		const due, records = 1100, 1110 // more than one batch
		store := recordstore.New(conn, notes("a"))
		for i := range int64(records) {
			expectError(t, "create", store.Commit(t.Context(), nil, &note{id: strconv.FormatInt(i, 10), due: i + 1}), nil)
		}
		var handled atomic.Int64
		err := recordstore.Sweep(t.Context(), store, func() time.Time { return time.Unix(due, 0) }, func(ctx context.Context, id string) error {
			before, err := store.Load(ctx, id)
			if err != nil {
				return err
			}
			handled.Add(1)
			return store.Commit(ctx, before, &note{id: id, due: before.due, done: true})
		})
		expectError(t, "sweep", err, nil)
		counts, err := store.Count(t.Context())
		if err != nil || handled.Load() != due || counts.Listed != records-due {
			t.Errorf("handled %d and left %d (%v), want %d and %d", handled.Load(), counts.Listed, err, due, records-due)
		}
	})
}
