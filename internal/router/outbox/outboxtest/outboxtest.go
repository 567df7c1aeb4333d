// Package outboxtest is the contract of an outbox, as tests that each
// implementation runs.
package outboxtest

import (
	"context"
	"testing"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/context/storetest"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/outbox"
)

// Limit is how many events a queue must hold in these tests.
const Limit = 100

// Limits are those of the outbox under test.
var Limits = outbox.Limits{Events: Limit, Bytes: 10_500}

// Run checks the contract. Open returns an empty outbox, as two replicas see it.
func Run(t *testing.T, open func(*testing.T) (here, there outbox.Outbox)) {
	for _, test := range []struct {
		name string
		run  func(t *testing.T, here, there outbox.Outbox)
	}{
		{"events wait for their node", eventsWaitForTheirNode},
		{"each producer's order is kept", orderIsKept},
		{"a repeat is skipped", repeatIsSkipped},
		{"what an earlier stream has left is marked", inheritedIsMarked},
		{"a full queue refuses", fullQueueRefuses},
		{"a full queue drops what has expired", fullQueueDropsExpired},
		{"a queue is bounded in bytes", queueIsBoundedInBytes},
		{"events are reclaimed in order", eventsAreReclaimed},
		{"names are only text", namesAreOnlyText},
		{"the newest stream wins", newestStreamWins},
		{"a waiting stream is superseded", waitingStreamIsSuperseded},
		{"an abandoned wait loses nothing", abandonedWaitLosesNothing},
		{"absent nodes are found and forgotten", absentNodesAreForgotten},
	} {
		t.Run(test.name, func(t *testing.T) {
			here, there := open(t)
			test.run(t, here, there)
		})
	}
}

// Events returns downlinks with the IDs from first to last, which last an hour.
func Events(first, last uint64) (events []uectx.Event) {
	for id := first; id <= last; id++ {
		events = append(events, uectx.Event{ID: id, UE: "imsi-1", Kind: uectx.Downlink, NAS: []byte{0x7e}, Expires: time.Now().Add(time.Hour)})
	}
	return events
}

// Append adds the [Events] from first to last.
func Append(t testing.TB, box outbox.Outbox, node string, first, last uint64) {
	t.Helper()
	storetest.Is(t, "append", box.Append(t.Context(), node, Events(first, last)...), nil)
}

// Attach returns a stream that is closed when the test ends.
func Attach(t testing.TB, box outbox.Outbox, node string) outbox.Stream {
	t.Helper()
	stream, err := box.Attach(t.Context(), node)
	storetest.Is(t, "attach", err, nil)
	t.Cleanup(stream.Close)
	return stream
}

// Next is one call of a stream's Next, which gives up in the end.
func Next(t testing.TB, stream outbox.Stream, limit int) ([]outbox.Delivery, error) {
	ctx, cancel := context.WithTimeout(t.Context(), testenv.Timeout)
	defer cancel()
	return stream.Next(ctx, limit)
}

// Expect reads the events with those IDs, in that order, and returns their receipts.
func Expect(t testing.TB, stream outbox.Stream, want ...uint64) (receipts []string) {
	t.Helper()
	var got []uint64
	for len(got) < len(want) {
		deliveries, err := Next(t, stream, len(want)-len(got))
		storetest.Is(t, "next", err, nil)
		for _, delivery := range deliveries {
			got, receipts = append(got, delivery.ID), append(receipts, delivery.Receipt)
		}
	}
	storetest.Equal(t, "events", got, want)
	return receipts
}

// Holds checks the backlog.
func Holds(t testing.TB, box outbox.Outbox, want int) {
	t.Helper()
	got, err := box.Backlog(t.Context())
	storetest.Is(t, "backlog", err, nil)
	storetest.Equal(t, "backlog", got, want)
}
