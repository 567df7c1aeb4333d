package memory

import (
	"cmp"
	"slices"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/platform/recent"
	"github.com/amf-router/amf-router/internal/router/outbox"
)

// Event IDs are remembered in two generations. The older is dropped when the
// newer has reached this age or size.
const (
	generationAge  = 3 * time.Minute
	generationSize = 100_000
)

// queue is the events of one node. The outbox's lock guards it.
type queue struct {
	entries []entry // by number
	bytes   int     // of the entries
	added   uint64
	newest  *stream
	seen    time.Time // when it last had a stream, or was made

	eventIDs *recent.Map[uint64, struct{}]
	aged     time.Time // when eventIDs last did
}

type entry struct {
	number uint64
	event  uectx.Event
}

func newQueue(now time.Time) *queue {
	return &queue{eventIDs: recent.New[uint64, struct{}](generationSize), seen: now}
}

func (q *queue) attached() bool { return q.newest != nil && !q.newest.closed }

// wake makes the newest stream look at the queue again.
func (q *queue) wake() {
	if q.newest != nil {
		select {
		case q.newest.changed <- struct{}{}:
		default:
		}
	}
}

// sizeOf counts what makes an event large.
func sizeOf(e *uectx.Event) int { return len(e.NAS) + len(e.N2.Data) }

func (q *queue) add(events []uectx.Event, limits outbox.Limits, now time.Time) error {
	fresh, bytes := q.withoutRepeats(events, now), 0
	for i := range fresh {
		bytes += sizeOf(&fresh[i])
	}
	fits := func() bool { return len(q.entries)+len(fresh) <= limits.Events && q.bytes+bytes <= limits.Bytes }
	if !fits() {
		q.dropExpired(now)
	}
	if !fits() {
		return outbox.ErrFull
	}
	q.bytes += bytes
	for _, event := range fresh {
		q.added++
		q.entries = append(q.entries, entry{q.added, event})
		q.eventIDs.Put(event.ID, struct{}{})
	}
	q.wake()
	return nil
}

func (q *queue) dropExpired(now time.Time) {
	q.entries = slices.DeleteFunc(q.entries, func(e entry) bool {
		expired := !e.event.Expires.IsZero() && !e.event.Expires.After(now)
		if expired {
			q.bytes -= sizeOf(&e.event)
		}
		return expired
	})
}

func (q *queue) withoutRepeats(events []uectx.Event, now time.Time) (fresh []uectx.Event) {
	if now.Sub(q.aged) > generationAge {
		q.eventIDs.Age()
		q.aged = now
	}
	given := map[uint64]bool{}
	for _, event := range events {
		if _, seen := q.eventIDs.Get(event.ID); !seen && !given[event.ID] {
			fresh = append(fresh, event)
		}
		given[event.ID] = true
	}
	return fresh
}

// find returns where the entry with that number is, or would be.
func (q *queue) find(number uint64) (at int, found bool) {
	return slices.BinarySearchFunc(q.entries, number, func(e entry, n uint64) int { return cmp.Compare(e.number, n) })
}

// remove closes the gap from the front, since that is where acknowledgements fall.
func (q *queue) remove(number uint64) {
	if at, found := q.find(number); found {
		q.bytes -= sizeOf(&q.entries[at].event)
		copy(q.entries[1:], q.entries[:at])
		q.entries[0] = entry{}
		q.entries = q.entries[1:]
	}
}
