package relay

import (
	"errors"
	"fmt"
)

// The errors of a relay, beside those of the store and [outbox.ErrFull].
var (
	ErrUnknownUE           = errors.New("unknown UE")
	ErrUnknownSession      = errors.New("unknown PDU session")
	ErrUnknownSubscription = errors.New("unknown subscription")
	ErrUnknownSMF          = errors.New("unknown SMF")
	ErrWrongNode           = errors.New("another node serves this UE")
	// ErrRegistrationEnded drops an uplink of a UE that has registered anew since.
	ErrRegistrationEnded = errors.New("the UE has registered anew since it sent this message")
	// ErrInvalid is a request that cannot be carried out as it stands.
	ErrInvalid = errors.New("invalid request")
	// ErrOverloaded refuses work for now. Nothing was done.
	ErrOverloaded = errors.New("the router is overloaded")
	// ErrLimit refuses a request that would go past a stated limit. Nothing was done.
	ErrLimit = errors.New("limit reached")

	// ErrHandoverOngoing refuses a transfer until an N2 handover has ended.
	ErrHandoverOngoing = errors.New("a handover is ongoing")
	// ErrIdle refuses N2 information about resources that an idle UE does not have.
	ErrIdle = errors.New("the UE is in CM-IDLE state")
	// ErrUnreachable refuses a transfer to an idle UE that cannot be paged.
	ErrUnreachable = errors.New("the UE is idle and cannot be paged")
)

var (
	errNoReference = errors.New("the SMF has not answered the create of this session")
	errSessionGone = errors.New("the session has just been released")
)

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrInvalid, fmt.Sprintf(format, args...))
}
