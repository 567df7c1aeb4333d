// Package h2 is a small HTTP/2 client (RFC 9113) for short requests whose
// bodies fit in memory.
//
// It exists for its cost. A request starts no goroutine and no timer, and is
// encoded straight into its connection's buffer; all requests that are ready
// go out in one write. It leaves out what the SBI does not use: streamed
// bodies, push, priorities, proxies and HTTP/1. A [Conn] is one connection;
// dialling, TLS and pooling are the caller's.
//
// A request is never sent twice. An error matches [ErrNotSent] if the peer is
// certain not to have acted on it, and [ErrDeclined] if sending it again at
// once is likely to work.
package h2

import (
	"errors"
	"time"
)

// A Field is a header. Its name is in lower case.
type Field struct{ Name, Value string }

// A Request is sent as it is: the caller vouches for its characters.
type Request struct {
	Method, Path string
	Header       []Field
	Token        string // sent as a bearer token, unless empty
	Body         []byte
	// Deadline is when to give up, with [context.DeadlineExceeded]. It is required.
	Deadline time.Time
}

// A Response is a final answer. Interim answers and trailers are dropped.
type Response struct {
	Status int
	Header []Field // its room is used again by the next round trip
	Body   []byte  // is not
}

var (
	// ErrNotSent matches the errors of requests that the peer has not acted on.
	ErrNotSent = errors.New("not sent")
	// ErrDeclined matches those among them that met a GOAWAY, a REFUSED_STREAM
	// or a connection that had just ended.
	ErrDeclined = errors.New("declined unseen")
	// ErrNoRoom is returned, unwrapped, by a connection that is at its limit of
	// streams or takes no more. Nothing was sent.
	ErrNoRoom = errors.New("the connection has no room for a request")
	// ErrTooLarge says that an answer's body exceeded the limit.
	ErrTooLarge = errors.New("the answer is too large")
	// ErrOverBudget says that an answer was given up because the [Budget] is spent.
	ErrOverBudget = errors.New("the peer has too many large answers unfinished")
)

// NotSent returns err, marked to match [ErrNotSent].
func NotSent(err error) error { return &unsent{err, false} }

// Declined returns err, marked to match [ErrDeclined] and [ErrNotSent].
func Declined(err error) error { return &unsent{err, true} }

type unsent struct {
	error
	declined bool
}

func (e *unsent) Unwrap() error { return e.error }

func (e *unsent) Is(target error) bool {
	return target == ErrNotSent || target == ErrDeclined && e.declined
}
