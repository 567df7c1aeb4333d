package outboxtest

import (
	"errors"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/context/storetest"
	"github.com/amf-router/amf-router/internal/router/outbox"
)

func eventsWaitForTheirNode(t *testing.T, here, there outbox.Outbox) {
	event := storetest.Filled[uectx.Event]()
	event.Expires = time.UnixMilli(1) // an expired event is handed out too
	storetest.Is(t, "append", here.Append(t.Context(), "a", *event), nil)
	Append(t, here, "b", 1, 2)
	Holds(t, there, 3)

	stream := Attach(t, there, "a")
	deliveries, err := Next(t, stream, 10)
	storetest.Is(t, "next", err, nil)
	storetest.Equal(t, "deliveries", len(deliveries), 1)
	storetest.Equal(t, "event", &deliveries[0].Event, event)

	receipt := deliveries[0].Receipt
	storetest.Is(t, "no receipts", stream.Ack(t.Context()), nil)
	storetest.Is(t, "repeated and foreign receipts", stream.Ack(t.Context(), "", "+", receipt, "9-9", receipt), nil)
	Holds(t, here, 2)
}

func orderIsKept(t *testing.T, here, there outbox.Outbox) {
	const each = 3 * Limit
	stream := Attach(t, here, "a")
	var producers errgroup.Group
	for producer, box := range []outbox.Outbox{here, there} {
		producers.Go(func() (err error) {
			for _, event := range Events(uint64(producer*each), uint64(producer*each+each-1)) {
				for err = outbox.ErrFull; errors.Is(err, outbox.ErrFull) && t.Context().Err() == nil; {
					err = box.Append(t.Context(), "a", event)
				}
				if err != nil {
					return err
				}
			}
			return nil
		})
	}
	for next := [2]uint64{0, each}; next != [2]uint64{each, 2 * each}; {
		deliveries, err := Next(t, stream, 16)
		storetest.Is(t, "next", err, nil)
		for _, delivery := range deliveries {
			storetest.Equal(t, "event", delivery.ID, next[delivery.ID/each])
			next[delivery.ID/each]++
			storetest.Is(t, "ack", stream.Ack(t.Context(), delivery.Receipt), nil)
		}
	}
	storetest.Is(t, "append", producers.Wait(), nil)
	Holds(t, here, 0)
}

func repeatIsSkipped(t *testing.T, here, there outbox.Outbox) {
	stream := Attach(t, here, "a")
	Append(t, here, "a", 1, 2)
	storetest.Is(t, "ack", stream.Ack(t.Context(), Expect(t, stream, 1)...), nil)
	storetest.Is(t, "append", there.Append(t.Context(), "a", append(Events(1, 3), Events(3, 4)...)...), nil)
	Expect(t, stream, 2, 3, 4)

	Append(t, here, "b", 1, 1) // the UE has moved: this is no repeat
	Holds(t, here, 4)
}

func inheritedIsMarked(t *testing.T, here, there outbox.Outbox) {
	next := func(stream outbox.Stream) bool {
		deliveries, err := Next(t, stream, 1)
		storetest.Is(t, "next", err, nil)
		return deliveries[0].Inherited
	}
	Append(t, here, "a", 1, 1)
	storetest.Equal(t, "on the first stream", next(Attach(t, here, "a")), false)
	second := Attach(t, there, "a")
	Append(t, here, "a", 2, 2)
	storetest.Equal(t, "on the second", []bool{next(second), next(second)}, []bool{true, false})
}

func fullQueueRefuses(t *testing.T, here, _ outbox.Outbox) {
	lasting := uectx.Event{ID: 1} // it never expires
	storetest.Is(t, "append", here.Append(t.Context(), "a", lasting), nil)
	Append(t, here, "a", 2, Limit-1)
	storetest.Is(t, "two for one place", here.Append(t.Context(), "a", Events(Limit, Limit+1)...), outbox.ErrFull)
	Holds(t, here, Limit-1)
	Append(t, here, "a", Limit, Limit)
	Append(t, here, "a", 1, Limit) // repeats need no room

	stream := Attach(t, here, "a")
	receipts := Expect(t, stream, 1)
	storetest.Is(t, "before the acknowledgement", here.Append(t.Context(), "a", Events(Limit+1, Limit+1)...), outbox.ErrFull)
	storetest.Is(t, "ack", stream.Ack(t.Context(), receipts...), nil)
	Append(t, here, "a", Limit+1, Limit+1)
	Holds(t, here, Limit)
}

func fullQueueDropsExpired(t *testing.T, here, _ outbox.Outbox) {
	Append(t, here, "a", 1, Limit-1)
	storetest.Is(t, "with nothing expired", here.Append(t.Context(), "a", Events(Limit, Limit+1)...), outbox.ErrFull)
	storetest.Is(t, "append", here.Append(t.Context(), "a", uectx.Event{ID: 999, Expires: time.Now().Add(-time.Second)}), nil)
	Append(t, here, "a", Limit, Limit)

	var want []uint64
	for _, event := range Events(1, Limit) {
		want = append(want, event.ID)
	}
	Expect(t, Attach(t, here, "a"), want...)
}

func queueIsBoundedInBytes(t *testing.T, here, there outbox.Outbox) {
	add := func(id uint64, size int, life time.Duration) error {
		return here.Append(t.Context(), "a", uectx.Event{ID: id, NAS: make([]byte, size), Expires: time.Now().Add(life)})
	}
	storetest.Is(t, "one that never fits", add(1, 11_000, time.Hour), outbox.ErrFull)
	storetest.Is(t, "one that has expired", add(1, 5000, -time.Hour), nil)
	storetest.Is(t, "the second", add(2, 5000, time.Hour), nil)
	storetest.Is(t, "in place of the first", add(3, 5000, time.Hour), nil)
	stream := Attach(t, there, "a")
	for id := uint64(4); id < 8; id++ { // the queue is never empty
		storetest.Is(t, "a third", add(id, 5000, time.Hour), outbox.ErrFull)
		storetest.Is(t, "ack", stream.Ack(t.Context(), Expect(t, stream, id-2)...), nil)
		storetest.Is(t, "after the acknowledgement", add(id, 5000, time.Hour), nil)
	}
	Holds(t, here, 2)
}

func namesAreOnlyText(t *testing.T, here, there outbox.Outbox) {
	for i, name := range storetest.AwkwardNames {
		Append(t, here, name, uint64(i), uint64(i))
	}
	Holds(t, here, len(storetest.AwkwardNames))
	for i, name := range storetest.AwkwardNames {
		Expect(t, Attach(t, there, name), uint64(i))
	}
}

func eventsAreReclaimed(t *testing.T, here, there outbox.Outbox) {
	Append(t, here, "a", 1, 4)
	var offered []uint64
	for _, node := range []string{"a", "unknown"} {
		storetest.Is(t, "reclaim", there.Reclaim(t.Context(), node, func(e *uectx.Event) (bool, error) {
			offered = append(offered, e.ID)
			return e.ID%2 == 1, nil
		}), nil)
	}
	storetest.Equal(t, "offered", offered, []uint64{1, 2, 3, 4})
	Expect(t, Attach(t, here, "a"), 2, 4)
}
