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
	// ErrBusy is an [ErrNotSent] because too many requests to the NF are in flight.
	ErrBusy = errors.New("busy")
	// ErrRefused means that the NF answered with an error.
	ErrRefused = errors.New("refused")
	// ErrNotFound is a refusal because the resource does not exist.
	ErrNotFound = errors.New("not found")
)

// Refusal is an NF's error answer. It matches [ErrRefused], and with status
// 404 [ErrNotFound].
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
	return text
}

// Is implements the matching of [errors.Is].
func (r *Refusal) Is(target error) bool {
	return target == ErrRefused || target == ErrNotFound && r.Status == statusNotFound
}
