package uectx

import (
	"context"
	"time"

	"github.com/amf-router/amf-router/internal/nf"
)

// Step is one arrow of a UE's call flow, or with From equal to To a decision.
type Step struct {
	At      time.Time     `json:"at"`
	Took    time.Duration `json:"took_ns,omitempty"`
	Replica string        `json:"replica,omitempty"`
	From    string        `json:"from"` // PartyUE, PartyGNB, PartyRouter or a type of NF
	To      string        `json:"to"`
	Target  string        `json:"target,omitempty"` // the ID of that NF, if known
	Message string        `json:"message"`
	Octets  string        `json:"octets,omitempty"` // hex, cut to a bounded length

	Outcome string   `json:"outcome,omitempty"`
	Rule    string   `json:"rule,omitempty"`
	Code    string   `json:"code,omitempty"`
	Cause   uint8    `json:"cause,omitempty"`
	Reason  string   `json:"reason,omitempty"`
	Hints   []string `json:"hints,omitempty"`
}

// The parties of a call flow that are not NFs.
const (
	PartyUE     = "UE"
	PartyGNB    = "gNB"
	PartyRouter = "amf-router"
)

// Retention bounds a journal: its newest Steps are kept, until Age after the last write.
// While a journal lasts, a write takes away neither the room nor the time that another gave it.
type Retention struct {
	Steps int
	Age   time.Duration
}

// Journal keeps the recent steps of a UE, whichever replica took them, until
// it expires or is erased. The UE need not exist.
type Journal interface {
	Record(ctx context.Context, id nf.UEID, steps []Step, keep Retention) error
	// Steps returns those recorded after the cursor, oldest first, and the
	// cursor to go on from. The first cursor is "".
	Steps(ctx context.Context, id nf.UEID, cursor string) (steps []Step, next string, err error)
	Erase(ctx context.Context, id nf.UEID) error
}
