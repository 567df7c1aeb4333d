package nfclient

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
)

// How much of a peer's text a refusal keeps, in bytes.
const (
	maxCauseLength  = 64
	maxDetailLength = 200
)

var (
	errOverloaded = errors.New("it is overloaded")
	errNoSUPI     = notSentError{errors.New("the UE has no SUPI")}
	errNoGPSI     = notSentError{errors.New("the UE has no GPSI, which a UAS-NF needs")}
)

// notSentError matches nf.ErrNotSent, and adds nothing to its cause's text.
type notSentError struct{ error }

func (e notSentError) Is(target error) bool {
	return target == nf.ErrNotSent || target == nf.ErrBusy && (errors.Is(e.error, sbi.ErrBusy) || errors.Is(e.error, sbi.ErrHeldBack) || errors.Is(e.error, errOverloaded))
}

func (e notSentError) Unwrap() error { return e.error }

func transportError(err error) error {
	if errors.Is(err, sbi.ErrNotSent) {
		return notSentError{err}
	}
	return err
}

// undeliveredCauses are those by which an SCP says that no NF got the request
// (TS 29.500 5.2.7.4). A bare 502 or 504 does not say so: it may be a time-out.
var undeliveredCauses = []string{"TARGET_NF_NOT_REACHABLE", "NRF_NOT_REACHABLE", "NF_DISCOVERY_FAILURE", "NF_DISCOVERY_ERROR"}

// statusError returns the error for a response that is no success.
func statusError(response *sbi.Response) error {
	body, _ := response.Parse() // an unreadable body leaves the status
	problem := sbi.ParseProblem(response.Status, body.JSON)
	refusal := &nf.Refusal{Status: response.Status, Cause: excerpt(problem.Cause, maxCauseLength), Detail: excerpt(detail(problem), maxDetailLength)}
	refusal.Foreign = isForeign(response, body)
	if slices.Contains(undeliveredCauses, problem.Cause) && !isServiceError(body) {
		return notSentError{errors.New("the SCP reached no NF: it " + refusal.Error())}
	}
	return refusal
}

// isForeign reports an error that something before the NF has made: an SCP,
// which says so in Server (TS 29.500 6.10.8.2), or whatever sends other than 3GPP's
// JSON. An empty body counts as the NF's, since OAI's SMF sends none.
func isForeign(response *sbi.Response, body sbi.Body) bool {
	if strings.HasPrefix(response.Server, "SCP-") || strings.HasPrefix(response.Server, "SEPP-") {
		return true
	}
	var shape struct {
		Cause, Message json.RawMessage
		Error          *struct{} // a gateway's is text
	}
	return len(response.Body) > 0 && (json.Unmarshal(body.JSON, &shape) != nil || shape.Message != nil && shape.Cause == nil)
}

// turnedAway returns a refusal for overload (TS 29.500 6.4.2) as what it is: the
// NF has not acted, and another may be asked.
func turnedAway(response *sbi.Response, err error) error {
	refusal, ok := errors.AsType[*nf.Refusal](err)
	congested := ok && refusal.Status == http.StatusServiceUnavailable &&
		(refusal.Cause == sbi.CauseNFCongestion || refusal.Cause == "NF_SERVICE_CONGESTION" || response.RetryAfter > 0)
	if congested || hasStatus(err, http.StatusTooManyRequests) {
		return notSentError{fmt.Errorf("%w: it %s", errOverloaded, refusal.Error())}
	}
	return err
}

// detail returns what a problem says in words. Open5GS gives its reason as the
// title, and only the offending value as the detail.
func detail(p *sbi.ProblemDetails) string {
	var words []string
	if p.Title != "" && p.Title != http.StatusText(p.Status) {
		words = append(words, p.Title)
	}
	if p.Detail != "" {
		words = append(words, p.Detail)
	} else if len(p.InvalidParams) > 0 {
		words = append(words, p.InvalidParams[0].Param, p.InvalidParams[0].Reason)
	}
	return strings.Join(words, ": ")
}

// isServiceError reports an error object of an NF's own API, which wraps its
// problem as "error". An SCP sends a bare problem.
func isServiceError(body sbi.Body) bool {
	var shape struct {
		Error *struct{} `json:"error"`
	}
	return json.Unmarshal(body.JSON, &shape) == nil && shape.Error != nil
}

// identity matches the subscriber identities that NFs quote in their errors.
var identity = regexp.MustCompile(`\b(imsi|imeisv|imei|msisdn|suci|nai|extid|gci|gli)-[^\s"/:\]]+`)

// key matches what may be a key or a RES*.
var key = regexp.MustCompile(`[[:xdigit:]]{32,}`)

func withoutSecrets(text string) string {
	return key.ReplaceAllString(identity.ReplaceAllString(text, "$1-*"), "*")
}

// excerpt returns a bounded copy of a peer's text, without identities and keys.
func excerpt(text string, limit int) string {
	text = withoutSecrets(text)
	return strings.Clone(strings.ToValidUTF8(text[:min(len(text), limit)], ""))
}

// hasStatus reports a refusal with one of the statuses.
func hasStatus(err error, statuses ...int) bool {
	refusal, ok := errors.AsType[*nf.Refusal](err)
	return ok && slices.Contains(statuses, refusal.Status)
}

// unusable returns the error for a success that cannot be read.
func unusable(response *sbi.Response, cause error) error {
	return fmt.Errorf("answered %d, but %w: %w", response.Status, nf.ErrUnusable, cause)
}
