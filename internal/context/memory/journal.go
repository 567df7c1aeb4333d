package memory

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"sync"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
)

// sweepInterval is how often a write also frees the journals that have expired.
const sweepInterval = time.Minute

type journals struct {
	mu      sync.Mutex
	byUE    map[nf.UEID]*journal
	written uint64 // steps of all UEs, so that a cursor outlives its journal
	swept   time.Time
}

type journal struct {
	entries []entry
	room    int
	expires time.Time
}

type entry struct {
	number uint64
	step   uectx.Step
}

// Record implements [uectx.Journal].
func (j *journals) Record(_ context.Context, id nf.UEID, steps []uectx.Step, keep uectx.Retention) error {
	if len(steps) == 0 {
		return nil
	}
	now := time.Now()
	j.mu.Lock()
	defer j.mu.Unlock()
	if now.Sub(j.swept) > sweepInterval {
		maps.DeleteFunc(j.byUE, func(_ nf.UEID, old *journal) bool { return now.After(old.expires) })
		j.swept = now
	}

	entries, room, expires := j.entries(id, now), max(keep.Steps, 0), now.Add(keep.Age)
	if old := j.byUE[id]; len(entries) > 0 {
		room = max(room, old.room)
		if old.expires.After(expires) {
			expires = old.expires
		}
	}
	for _, step := range steps {
		j.written++
		entries = append(entries, entry{j.written, step})
	}
	j.byUE[id] = &journal{entries: slices.Delete(entries, 0, max(len(entries)-room, 0)), room: room, expires: expires}
	return nil
}

// Steps implements [uectx.Journal].
func (j *journals) Steps(_ context.Context, id nf.UEID, cursor string) (steps []uectx.Step, next string, err error) {
	var seen uint64
	if cursor != "" {
		if seen, err = strconv.ParseUint(cursor, 10, 64); err != nil {
			return nil, "", fmt.Errorf("%q is not a cursor of this store", cursor)
		}
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	for _, e := range j.entries(id, time.Now()) {
		if e.number > seen {
			steps, cursor = append(steps, e.step), strconv.FormatUint(e.number, 10)
		}
	}
	return steps, cursor, nil
}

func (j *journals) entries(id nf.UEID, now time.Time) []entry {
	if found := j.byUE[id]; found != nil && !now.After(found.expires) {
		return found.entries
	}
	return nil
}

// Erase implements [uectx.Journal].
func (j *journals) Erase(_ context.Context, id nf.UEID) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	delete(j.byUE, id)
	return nil
}
