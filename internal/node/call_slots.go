package node

import (
	"cmp"
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/amf-router/amf-router/internal/nf"
)

const (
	defaultCallsPerNF = 256
	// maxSlotWait is about when a UE has made the last of its five attempts (TS 24.501 5.5.1.2.7).
	maxSlotWait = 2 * time.Minute
	// maxChallengeWait leaves time for the rest of a registration, before T3510 ends it after 15 s.
	maxChallengeWait = 8 * time.Second
	// minCallTime is the least that a call is expected to take while others wait. The calls
	// before a crowd were quick, and its own are yet to end.
	minCallTime = 100 * time.Millisecond
)

// callSlots bounds the calls to each type of NF. The SBI refuses what is beyond its own limit,
// so a crowd of UEs waits here, in order of arrival.
type callSlots struct {
	byType map[nf.Type]*slots
	// challenges may take only half of the AUSF's slots. A crowd thus waits before any work is
	// done for it, and the registrations that have begun do not wait behind it.
	challenges *slots
}

func newCallSlots(limit int) callSlots {
	limit = cmp.Or(limit, defaultCallsPerNF)
	c := callSlots{byType: map[nf.Type]*slots{}, challenges: newSlots((limit+1)/2, maxChallengeWait)}
	for _, t := range []nf.Type{nf.AUSF, nf.UDM, nf.SMSF} {
		c.byType[t] = newSlots(limit, maxSlotWait)
	}
	return c
}

// with makes a call once it has a slot.
func (c callSlots) with(ctx context.Context, t nf.Type, call func() error) error {
	return c.byType[t].with(ctx, call)
}

// expectedWait is how long a registration that began now would wait for slots, if no more than
// ahead were before it in each queue.
func (c callSlots) expectedWait(ahead int) time.Duration {
	return c.challenges.expectedWait(ahead) + c.byType[nf.UDM].expectedWait(ahead)
}

// slots is a semaphore that knows how fast its queue moves.
type slots struct {
	taken    chan struct{}
	maxWait  time.Duration
	waiting  atomic.Int64
	callTime atomic.Int64 // a moving average, in nanoseconds
}

func newSlots(n int, maxWait time.Duration) *slots {
	return &slots{taken: make(chan struct{}, n), maxWait: maxWait}
}

func (s *slots) with(ctx context.Context, call func() error) error {
	select {
	case s.taken <- struct{}{}:
	default:
		if err := s.wait(ctx); err != nil {
			return err
		}
	}
	defer s.free(time.Now())
	return call()
}

func (s *slots) wait(ctx context.Context) error {
	s.waiting.Add(1)
	defer s.waiting.Add(-1)
	select {
	case s.taken <- struct{}{}:
		return nil
	case <-time.After(s.maxWait):
		return fmt.Errorf("%d calls to it were under way for all of %v", cap(s.taken), s.maxWait)
	case <-ctx.Done():
		return ctx.Err()
	}
}

// free averages over about as many calls as there are slots.
func (s *slots) free(since time.Time) {
	s.callTime.Add((int64(time.Since(since)) - s.callTime.Load()) / int64(cap(s.taken)))
	<-s.taken
}

func (s *slots) expectedWait(ahead int) time.Duration {
	return time.Duration(min(s.waiting.Load(), int64(ahead)) * max(s.callTime.Load(), int64(minCallTime)) / int64(cap(s.taken)))
}
