package sim

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// MaxMessages is how many messages an NF remembers.
const MaxMessages = 256

// Message is a payload that an NF has received, or word that one of its own
// did not arrive.
type Message struct {
	UE            nf.UEID                  `json:"ue"`
	Session       nas.PDUSessionID         `json:"session,omitempty"`
	Type          nas.PayloadContainerType `json:"payload_container_type,omitempty"` // zero for NRPPa and a failure
	Payload       []byte                   `json:"payload,omitempty"`
	CorrelationID string                   `json:"correlation_id,omitempty"`
	Failure       nf.TransferCause         `json:"failure,omitempty"`
}

// UndeliveredError is the end of a procedure whose downlink did not reach the UE.
type UndeliveredError struct{ Cause nf.TransferCause }

func (e *UndeliveredError) Error() string {
	return fmt.Sprintf("the downlink was not delivered: %.64q", e.Cause)
}

type inbox struct {
	mu      sync.Mutex
	recent  []Message
	waiters map[nf.UEID][]*waiter
}

type waiter struct {
	wants func(*Message) bool
	got   chan Message
}

// Messages returns the last [MaxMessages], oldest first. 5GSM messages are not among them.
func (s *Server) Messages() []Message {
	s.inbox.mu.Lock()
	defer s.inbox.mu.Unlock()
	return slices.Clone(s.inbox.recent)
}

func (in *inbox) clear() {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.recent = nil
}

func (in *inbox) add(m Message) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.recent = append(in.recent[max(0, len(in.recent)-MaxMessages+1):], m)
	for _, w := range in.waiters[m.UE] {
		if len(w.got) == 0 && (m.Failure != "" || w.wants(&m)) {
			w.got <- m
		}
	}
}

// await calls provoke, and returns the first message from then on that it wants.
func (in *inbox) await(ctx context.Context, ue nf.UEID, wants func(*Message) bool, provoke func() error) (Message, error) {
	w := &waiter{wants, make(chan Message, 1)}
	in.addWaiter(ue, w)
	defer in.removeWaiter(ue, w)
	if err := provoke(); err != nil {
		return Message{}, err
	}
	select {
	case m := <-w.got:
		if m.Failure != "" {
			return m, &UndeliveredError{m.Failure}
		}
		return m, nil
	case <-ctx.Done():
		return Message{}, fmt.Errorf("no answer from the UE: %w", ctx.Err())
	}
}

func (in *inbox) addWaiter(ue nf.UEID, w *waiter) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if in.waiters == nil {
		in.waiters = map[nf.UEID][]*waiter{}
	}
	in.waiters[ue] = append(in.waiters[ue], w)
}

func (in *inbox) removeWaiter(ue nf.UEID, w *waiter) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if in.waiters[ue] = slices.DeleteFunc(in.waiters[ue], func(other *waiter) bool { return other == w }); len(in.waiters[ue]) == 0 {
		delete(in.waiters, ue)
	}
}
