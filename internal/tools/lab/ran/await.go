package ran

import (
	"context"
	"fmt"
	"slices"

	"github.com/amf-router/amf-router/internal/nas"
)

// MaxReceived is how many downlinks a UE remembers.
const MaxReceived = 32

// Match picks a downlink. It must not call the UE.
type Match func(*Downlink) bool

// IsSM matches the 5GSM messages of these types.
func IsSM(types ...nas.SMMessageType) Match {
	return func(d *Downlink) bool { return slices.Contains(types, d.SM.MessageType) }
}

// IsPayload matches the payloads of a type that come from an NF.
func IsPayload(t nas.PayloadContainerType) Match {
	return func(d *Downlink) bool { return d.PayloadContainerType == t && d.Cause == 0 }
}

// IsReleased matches the router's word that a session has ended.
func IsReleased(id nas.PDUSessionID) Match {
	return func(d *Downlink) bool { return d.SessionReleased != "" && d.Session == id }
}

type waiter struct {
	last Match
	got  chan Downlink
}

// Await calls begin, and returns the first downlink from then on that matches,
// once the UE has answered it.
func (ue *UE) Await(ctx context.Context, last Match, begin func() error) (Downlink, error) {
	w := &waiter{last, make(chan Downlink, 1)}
	ue.locked(func() { ue.waiters = append(ue.waiters, w) })
	defer ue.locked(func() { ue.waiters = slices.DeleteFunc(ue.waiters, func(other *waiter) bool { return other == w }) })
	if err := begin(); err != nil {
		return Downlink{}, err
	}
	select {
	case d := <-w.got:
		return d, d.Err
	case <-ctx.Done():
		return Downlink{}, fmt.Errorf("no answer from the network: %w", ctx.Err())
	}
}

// Received returns the last [MaxReceived] downlinks that the UE has answered, oldest first.
func (ue *UE) Received() []Downlink {
	ue.mu.Lock()
	defer ue.mu.Unlock()
	return slices.Clone(ue.received)
}

func (ue *UE) record(d Downlink) {
	ue.mu.Lock()
	defer ue.mu.Unlock()
	ue.received = append(ue.received[max(0, len(ue.received)-MaxReceived+1):], d)
	for _, w := range ue.waiters {
		if len(w.got) == 0 && w.last(&d) {
			w.got <- d
		}
	}
}
