package nf

import (
	"errors"
	"fmt"
)

// The ways in which a call to an NF fails. Any error that wraps none of them
// leaves open whether the NF acted on the request.
var (
	// ErrNotSent means that the NF has not seen the request, so another may be asked.
	ErrNotSent = errors.New("not reachable")
	// ErrBusy is an [ErrNotSent] because the NF is overloaded: too many requests
	// to it are in flight, or it has turned this or an earlier create away.
	ErrBusy = errors.New("busy")
	// ErrRefused means that the NF answered with an error.
	ErrRefused = errors.New("refused")
	// ErrNotFound is a refusal because the resource does not exist.
	ErrNotFound = errors.New("not found")
	// ErrRestarted is an [ErrNotFound] and an [ErrRefused] that took no call.
	ErrRestarted error = restartedError{}
)

type restartedError struct{}

func (restartedError) Error() string { return "it has restarted since it made the context" }

func (restartedError) Is(target error) bool { return target == ErrNotFound || target == ErrRefused }

// The errors for a success that is of no use.
var (
	// ErrUnusable means that the answer cannot be read, or has a value that is refused.
	ErrUnusable = errors.New("unusably")
	// ErrRemoved comes with it if nothing is left at the NF.
	ErrRemoved = errors.New("what the NF had made has been removed")
)

// Refusal is an NF's error answer. It matches [ErrRefused], and if it is the
// NF's own 404, [ErrNotFound].
type Refusal struct {
	Status int
	Cause  string // the peer's text, cut to a bounded length
	Detail string // likewise
	// Foreign marks an error page that is not the NF's, but a proxy's or a web server's.
	Foreign bool
}

const (
	statusNotFound        = 404
	statusTooManyRequests = 429
	statusServerError     = 500
)

// Temporary reports whether the same request may succeed later.
func (r *Refusal) Temporary() bool {
	return r.Status == statusTooManyRequests || r.Status >= statusServerError
}

func (r *Refusal) Error() string {
	text := fmt.Sprintf("answered %d", r.Status)
	for _, peerText := range []string{r.Cause, r.Detail} {
		if peerText != "" {
			text += fmt.Sprintf(" %q", peerText)
		}
	}
	if r.Foreign && r.Status == statusNotFound {
		text += " with the error page of a proxy or a web server, not the NF's own answer"
	}
	return text
}

// Is implements the matching of [errors.Is].
func (r *Refusal) Is(target error) bool {
	return target == ErrRefused || target == ErrNotFound && r.Status == statusNotFound && !r.Foreign
}
