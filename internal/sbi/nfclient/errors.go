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
	errNoLocation  = errors.New("the NF reported success, but gave no Location")
	errBadLocation = errors.New("the NF made the resource, but its Location is unusable")
	errNoSUPI      = notSentError{errors.New("the UE has no SUPI")}
	errNoGPSI      = notSentError{errors.New("the UE has no GPSI, which a UAS-NF needs")}
)

// notSentError matches nf.ErrNotSent, and adds nothing to its cause's text.
type notSentError struct{ error }

func (e notSentError) Is(target error) bool {
	return target == nf.ErrNotSent || target == nf.ErrBusy && errors.Is(e.error, sbi.ErrBusy)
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
	refusal.Foreign = len(response.Body) > 0 && !json.Valid(body.JSON)
	if slices.Contains(undeliveredCauses, problem.Cause) && !isServiceError(body) {
		return notSentError{errors.New("the SCP reached no NF: it " + refusal.Error())}
	}
	return refusal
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

// excerpt returns a bounded copy of a peer's text, without identities and keys.
func excerpt(text string, limit int) string {
	text = key.ReplaceAllString(identity.ReplaceAllString(text, "$1-*"), "*")
	return strings.Clone(strings.ToValidUTF8(text[:min(len(text), limit)], ""))
}

// hasStatus reports a refusal with one of the statuses.
func hasStatus(err error, statuses ...int) bool {
	refusal, ok := errors.AsType[*nf.Refusal](err)
	return ok && slices.Contains(statuses, refusal.Status)
}

// unusable returns the error for a success that cannot be read.
func unusable(response *sbi.Response, cause error) error {
	return fmt.Errorf("answered %d, but unusably: %w", response.Status, cause)
}
