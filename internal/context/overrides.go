package uectx

import (
	"context"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// Congestion is NAS level congestion control for a DNN, a slice, or the pair.
type Congestion struct {
	DNN     nas.DNN
	SNSSAI  nas.SNSSAI
	BackOff time.Duration // zero: the policy's
	// UserData has it apply to CIoT user data too. Only the configuration sets it.
	UserData bool
	// Until is when one that was set at run time ends. Zero: when it is cleared.
	Until time.Time
}

// Overrides is what operators have set at run time, for all replicas.
type Overrides struct {
	Congestion  []Congestion
	DrainedSMFs []string
	Traced      map[nf.UEID]time.Time // until when
}

// OverrideStore keeps the one [Overrides] value. Replicas poll it.
type OverrideStore interface {
	Overrides(ctx context.Context) (Overrides, error)
	// ChangeOverrides applies change atomically, calling it again after a
	// conflict, and returns the result. An error of change leaves all as it was.
	ChangeOverrides(ctx context.Context, change func(*Overrides) error) (Overrides, error)
}
