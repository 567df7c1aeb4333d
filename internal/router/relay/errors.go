package relay

import (
	"errors"
	"fmt"

	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

// The errors of a relay, beside those of the store, of package lifecycle and [outbox.ErrFull].
var (
	ErrUnknownUE           = errors.New("unknown UE")
	ErrUnknownSession      = lifecycle.ErrUnknownSession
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
	ErrLimit = lifecycle.ErrLimit
)

var (
	errNoReference = errors.New("the SMF has not answered the create of this session")
	errSessionGone = errors.New("the session has just been released")
)

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrInvalid, fmt.Sprintf(format, args...))
}
