package apitest

import (
	"context"
	"strconv"
	"sync"

	"github.com/amf-router/amf-router/internal/router/outbox"
	"github.com/amf-router/amf-router/internal/router/outbox/memory"
)

// Outbox is the memory outbox, in a store that can claim to have lost writes.
type Outbox struct {
	outbox.Outbox

	mu       sync.Mutex
	epoch    int
	unbroken context.Context // ends with the epoch
	end      context.CancelFunc
}

func newOutbox() *Outbox {
	o := &Outbox{Outbox: memory.New(outbox.Limits{}), end: func() {}}
	o.LoseWrites()
	return o
}

// LoseWrites starts a new epoch, and ends the streams of the old one.
func (o *Outbox) LoseWrites() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.end()
	o.epoch++
	o.unbroken, o.end = context.WithCancel(context.Background())
}

// Attach implements [outbox.Outbox].
func (o *Outbox) Attach(ctx context.Context, node string) (outbox.Stream, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	inner, err := o.Outbox.Attach(ctx, node)
	return stream{inner, strconv.Itoa(o.epoch), o.unbroken}, err
}

type stream struct {
	outbox.Stream
	epoch    string
	unbroken context.Context
}

func (s stream) Epoch() string { return s.epoch }

func (s stream) Next(ctx context.Context, limit int) ([]outbox.Delivery, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(s.unbroken, cancel)()
	deliveries, err := s.Stream.Next(ctx, limit)
	if s.unbroken.Err() != nil {
		return nil, outbox.ErrStoreLost
	}
	return deliveries, err
}
