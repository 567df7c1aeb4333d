package node

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/amf-router/amf-router/internal/nf"
)

const (
	defaultCallsPerNF = 256
	// maxSlotWait is about when a UE has made the last of its five attempts (TS 24.501 5.5.1.2.7).
	maxSlotWait = 2 * time.Minute
)

// callSlots bounds the calls to each type of NF. The SBI refuses what is beyond its own limit,
// so a crowd of UEs waits here, in order of arrival, and none is rejected for it.
type callSlots map[nf.Type]chan struct{}

func newCallSlots(limit int) callSlots {
	limit = cmp.Or(limit, defaultCallsPerNF)
	return callSlots{nf.AUSF: make(chan struct{}, limit), nf.UDM: make(chan struct{}, limit), nf.SMSF: make(chan struct{}, limit)}
}

// with makes a call once it has a slot.
func (s callSlots) with(ctx context.Context, t nf.Type, call func() error) error {
	select {
	case s[t] <- struct{}{}:
	case <-time.After(maxSlotWait):
		return fmt.Errorf("%d calls to it were under way for all of %v", cap(s[t]), maxSlotWait)
	case <-ctx.Done():
		return ctx.Err()
	}
	defer func() { <-s[t] }()
	return call()
}
