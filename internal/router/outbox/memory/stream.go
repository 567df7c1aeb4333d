package memory

import (
	"context"
	"strconv"
	"time"

	"github.com/amf-router/amf-router/internal/router/outbox"
)

// stream implements [outbox.Stream]. The outbox's lock guards it.
type stream struct {
	outbox    *Outbox
	queue     *queue
	changed   chan struct{}
	sent      uint64 // the number of the last entry handed out
	inherited int    // entries that have yet to be handed out
	closed    bool
}

func (s *stream) Epoch() string { return s.outbox.epoch }

func (s *stream) Next(ctx context.Context, limit int) ([]outbox.Delivery, error) {
	for ctx.Err() == nil {
		if deliveries, err := s.take(max(limit, 1)); err != nil || len(deliveries) > 0 {
			return deliveries, err
		}
		select {
		case <-s.changed:
		case <-ctx.Done():
		}
	}
	return nil, ctx.Err()
}

func (s *stream) take(limit int) ([]outbox.Delivery, error) {
	s.outbox.mu.Lock()
	defer s.outbox.mu.Unlock()
	switch {
	case s.closed:
		return nil, context.Canceled
	case s.queue.newest != s:
		return nil, outbox.ErrSuperseded
	}
	first, _ := s.queue.find(s.sent + 1)
	unsent := s.queue.entries[first:]
	deliveries := make([]outbox.Delivery, min(limit, len(unsent)))
	for i := range deliveries {
		s.sent = unsent[i].number
		deliveries[i] = outbox.Delivery{Event: unsent[i].event, Receipt: strconv.FormatUint(s.sent, 10), Inherited: s.inherited > 0}
		s.inherited--
	}
	return deliveries, nil
}

func (s *stream) Ack(_ context.Context, receipts ...string) error {
	s.outbox.mu.Lock()
	defer s.outbox.mu.Unlock()
	if s.queue.newest != s {
		return outbox.ErrSuperseded
	}
	for _, receipt := range receipts {
		if number, err := strconv.ParseUint(receipt, 10, 64); err == nil {
			s.queue.remove(number)
		}
	}
	return nil
}

func (s *stream) Close() {
	s.outbox.mu.Lock()
	defer s.outbox.mu.Unlock()
	if !s.closed && s.queue.newest == s {
		s.queue.seen = time.Now()
		s.queue.wake()
	}
	s.closed = true
}
