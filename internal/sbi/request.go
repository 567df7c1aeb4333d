package sbi

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"
)

// A Request is one call to an NF. [Client.Do] changes nothing in it, and keeps
// nothing of it after returning, so Body may come from a pool.
type Request struct {
	Method string
	// URL is absolute, with path and query already escaped. With Discovery it
	// may be a path alone.
	URL         string
	ContentType string
	Body        []byte

	// NFType ("SMF") and Service ("nsmf-pdusession") say what is called; the
	// [Guard] and the [TokenSource] are given them. A request without a Service
	// carries no token.
	NFType, Service string
	// NFID names the NF in errors.
	NFID string

	// Discovery leaves the choice of the NF to the SCP, and the URL's origin is
	// not used. It holds parameters of an NRF search other than target-nf-type,
	// requester-nf-type and service-names, which are added; so it may be empty
	// but not nil. Without an SCP it is ignored.
	Discovery []Param
	// Callback marks a notification, and names it for an SCP:
	// "Namf_Communication_N1MessageNotify".
	Callback string
	// Header holds further headers, with names in lower case.
	Header []Param
	// NewWork marks a create or a search. Only these are held back after a
	// Retry-After: the other requests keep alive or free what the NF has already.
	NewWork bool
	// Urgent is for emergency and priority calls. They are sent despite a
	// Retry-After, and may exceed the bound on requests in flight by a quarter.
	Urgent bool

	// Incarnation, unless zero, keeps the request to connections that are verified
	// for it. Another fails it with an [UnverifiedError]. Conn keeps it to that
	// one, and the breaker neither stops it nor counts its failure.
	// Neither holds through an SCP or a redirect.
	Incarnation uint64
	Conn        *Conn
}

// A Param is a header, or a parameter of delegated discovery.
type Param struct{ Name, Value string }

// A Response is an NF's answer, of any status.
type Response struct {
	Status      int
	ContentType string
	Body        []byte // the caller's to keep
	// URL is the one that answered: the request's, unless it was redirected or
	// an SCP names its choice. Moved is set if only 308s led there.
	URL   string
	Moved bool
	// Location is the header of that name, made absolute, and RawLocation as it came.
	Location, RawLocation string
	CacheControl, Server  string
	// RetryAfter is how long a 429 or 503 asked us to stay away, at most [MaxRetryAfter].
	RetryAfter time.Duration
	// ProducerID and TargetAPIRoot name the NF that an SCP chose, as its
	// 3gpp-Sbi-Producer-Id ("nfinst=...") and 3gpp-Sbi-Target-apiRoot headers do.
	ProducerID, TargetAPIRoot string
	// TargetNFID is the 3gpp-Sbi-Target-Nf-Id of the redirect that led here.
	TargetNFID string
}

// OK reports a 2xx status.
func (r *Response) OK() bool {
	return r.Status >= http.StatusOK && r.Status < http.StatusMultipleChoices
}

// Parse is [ParseBody] of the answer.
func (r *Response) Parse() (Body, error) { return ParseBody(r.ContentType, r.Body) }

// Problem is [ParseProblem] of the answer. It is never nil.
func (r *Response) Problem() *ProblemDetails {
	body, _ := r.Parse() // an unreadable body leaves the status
	return ParseProblem(r.Status, body.JSON)
}

// A TokenSource supplies OAuth2 access tokens. It is asked for every request
// that names a service, so it must cache them.
type TokenSource interface {
	// Token returns the token for a service of an NF type, or "" if none is needed.
	Token(ctx context.Context, nfType, service string) (string, error)
	// Invalidate says that an NF answered 401 to token, which may be "". If
	// Token then returns another, the request is sent once more.
	Invalidate(nfType, service, token string)
}

// A Guard knows where NFs are. It is asked for every request that the
// allow-list does not cover, so it must be quick for origins that it knows.
type Guard interface {
	// Allows reports whether origin, in the form of [Origin], may be called as
	// an NF of this type. nfType is empty where the caller does not know it.
	Allows(ctx context.Context, nfType, origin string) bool
}

// ErrNotSent matches every error of [Client.Do] after which the request is
// certain not to have been acted on, so that it may go to another NF.
var ErrNotSent = errors.New("request not sent")

// Reasons why [Client.Do] did not send a request. Its error then matches
// [ErrNotSent] too.
var (
	ErrNotAllowed  = errors.New("URL is not allowed")
	ErrBreakerOpen = errors.New("breaker is open: the NF has stopped answering")
	ErrHeldBack    = errors.New("the NF is overloaded, and has asked with Retry-After for no new work")
	ErrBusy        = errors.New("too many requests in flight to the NF")
	ErrRedirects   = errors.New("too many redirects")
	ErrClosed      = errors.New("client is closed")
)

// An Error is a failure of [Client.Do]. A time-out matches
// [context.DeadlineExceeded]. The text has no path or query, which name
// subscribers.
type Error struct {
	NFType, NFID string
	Origin       string // empty if the URL has none
	NotSent      bool
	Err          error
}

func (e *Error) Error() string {
	who := e.NFType
	if who == "" {
		who = "NF"
	}
	if e.NFID != "" {
		who += fmt.Sprintf(" %.64q", e.NFID)
	}
	if e.Origin != "" {
		who += " at " + e.Origin
	}
	if e.NotSent {
		return fmt.Sprintf("request to %s not sent: %v", who, e.Err)
	}
	return fmt.Sprintf("request to %s may have been processed: %v", who, e.Err)
}

// Unwrap returns the reason.
func (e *Error) Unwrap() error { return e.Err }

// Is matches [ErrNotSent] by the NotSent field.
func (e *Error) Is(target error) bool { return target == ErrNotSent && e.NotSent }
