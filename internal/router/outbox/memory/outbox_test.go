package memory

import (
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/context/storetest"
	"github.com/amf-router/amf-router/internal/router/outbox"
	"github.com/amf-router/amf-router/internal/router/outbox/outboxtest"
)

func TestContract(t *testing.T) {
	outboxtest.Run(t, func(*testing.T) (here, there outbox.Outbox) {
		box := New(outboxtest.Limits)
		return box, box
	})
}

func TestIDsAreRememberedForTwoGenerations(t *testing.T) {
	q := newQueue(time.Time{})
	now := time.Now()
	for generation, want := range []int{1, 1, 2} {
		storetest.Is(t, "add", q.add(outboxtest.Events(1, 1), outboxtest.Limits, now.Add(time.Duration(generation)*(generationAge+1))), nil)
		storetest.Equal(t, "entries", len(q.entries), want)
	}
}
