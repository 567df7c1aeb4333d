package outboxtest

import (
	"context"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/context/storetest"
	"github.com/amf-router/amf-router/internal/router/outbox"
)

func newestStreamWins(t *testing.T, here, there outbox.Outbox) {
	Append(t, here, "a", 1, 4)
	old := Attach(t, here, "a")
	receipts := Expect(t, old, 1, 2, 3)
	storetest.Is(t, "ack", old.Ack(t.Context(), receipts[1]), nil)

	newest := Attach(t, there, "a")
	storetest.Equal(t, "epoch", newest.Epoch(), old.Epoch())
	_, err := Next(t, old, 10)
	storetest.Is(t, "the old stream's next", err, outbox.ErrSuperseded)
	storetest.Is(t, "the old stream's ack", old.Ack(t.Context(), receipts[0]), outbox.ErrSuperseded)
	old.Close()
	storetest.Equal(t, "absent after the old stream closed", absent(t, here, time.Now().Add(time.Hour)), nil)
	Expect(t, newest, 1, 3, 4)
}

// waiting calls Next in the background.
func waiting(t *testing.T, stream outbox.Stream) <-chan error {
	result := make(chan error, 1)
	go func() {
		_, err := Next(t, stream, 1)
		result <- err
	}()
	return result
}

func waitingStreamIsSuperseded(t *testing.T, here, there outbox.Outbox) {
	result := waiting(t, Attach(t, here, "a"))
	newest := Attach(t, there, "a")
	storetest.Is(t, "superseded", <-result, outbox.ErrSuperseded)

	result = waiting(t, newest)
	newest.Close()
	storetest.Is(t, "closed", <-result, context.Canceled)
}

func abandonedWaitLosesNothing(t *testing.T, here, there outbox.Outbox) {
	stream := Attach(t, here, "a")
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	_, err := stream.Next(ctx, 1)
	storetest.Is(t, "next", err, context.DeadlineExceeded)
	Append(t, there, "a", 1, 2)
	Expect(t, stream, 1, 2)
}

func absent(t *testing.T, box outbox.Outbox, since time.Time) []string {
	t.Helper()
	nodes, err := box.Absent(t.Context(), since)
	storetest.Is(t, "absent", err, nil)
	return nodes
}

func absentNodesAreForgotten(t *testing.T, here, there outbox.Outbox) {
	start, later := time.Now(), time.Now().Add(time.Hour)
	nodes := []string{"attached", "left", "never"}
	for _, node := range nodes {
		Append(t, here, node, 1, 1)
	}
	attached := Attach(t, here, "attached")
	Attach(t, here, "left").Close()
	storetest.Equal(t, "absent from the start", absent(t, there, start), nil)
	storetest.Equal(t, "absent now", absent(t, there, later), nodes[1:])

	for _, node := range append(nodes, "unknown") {
		storetest.Is(t, "forget", there.Forget(t.Context(), node), nil)
	}
	storetest.Equal(t, "absent after forgetting", absent(t, there, later), nil)
	Holds(t, there, 1)
	Expect(t, attached, 1)
}
