package sbi

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
)

// Causes that all services share (TS 29.500 5.2.7.2).
const (
	CauseInvalidMsgFormat      = "INVALID_MSG_FORMAT"
	CauseMandatoryIEMissing    = "MANDATORY_IE_MISSING"
	CauseMandatoryIEIncorrect  = "MANDATORY_IE_INCORRECT"
	CauseOptionalIEIncorrect   = "OPTIONAL_IE_INCORRECT"
	CauseResourceURINotFound   = "RESOURCE_URI_STRUCTURE_NOT_FOUND"
	CauseSubscriptionNotFound  = "SUBSCRIPTION_NOT_FOUND"
	CauseSystemFailure         = "SYSTEM_FAILURE"
	CauseInsufficientResources = "INSUFFICIENT_RESOURCES"
	CauseNFCongestion          = "NF_CONGESTION"
)

// ProblemDetails says why a request failed (TS 29.571 5.2.4.1). A pointer to
// it is an error.
type ProblemDetails struct {
	Type          string         `json:"type,omitempty"`
	Title         string         `json:"title,omitempty"`
	Status        int            `json:"status,omitempty"`
	Detail        string         `json:"detail,omitempty"`
	Instance      string         `json:"instance,omitempty"`
	Cause         string         `json:"cause,omitempty"`
	InvalidParams []InvalidParam `json:"invalidParams,omitempty"`
}

// An InvalidParam names a wrong field of a request, as a JSON pointer.
type InvalidParam struct {
	Param  string `json:"param"`
	Reason string `json:"reason,omitempty"`
}

// NewProblem returns a problem titled after its HTTP status.
func NewProblem(status int, cause, detail string, params ...InvalidParam) *ProblemDetails {
	return &ProblemDetails{Title: http.StatusText(status), Status: status, Cause: cause, Detail: detail, InvalidParams: params}
}

// Error quotes and clips the texts, since they may be a peer's.
func (p *ProblemDetails) Error() string {
	const maxParams = 3
	var s strings.Builder
	fmt.Fprintf(&s, "status %d", p.Status)
	if p.Cause != "" {
		fmt.Fprintf(&s, ", cause %.64q", p.Cause)
	}
	if p.Detail != "" {
		fmt.Fprintf(&s, ": %.200q", p.Detail)
	} else if p.Title != "" {
		fmt.Fprintf(&s, ": %.200q", p.Title)
	}
	for _, param := range p.InvalidParams[:min(len(p.InvalidParams), maxParams)] {
		fmt.Fprintf(&s, " (%.64q: %.100q)", param.Param, param.Reason)
	}
	return s.String()
}

// ParseProblem makes what it can of the JSON of a failed answer: ProblemDetails,
// bare or as the member "error"; an "error" that is text; or nothing usable.
// The result's Status is always the HTTP status given.
func ParseProblem(status int, text []byte) *ProblemDetails {
	var answer struct {
		ProblemDetails
		Error json.RawMessage `json:"error"`
	}
	// Fields that do not decode stay empty: the status alone is an answer.
	_ = json.Unmarshal(text, &answer)
	problem := &answer.ProblemDetails
	if json.Unmarshal(answer.Error, problem) != nil && problem.Detail == "" {
		_ = json.Unmarshal(answer.Error, &problem.Detail)
	}
	problem.Status = status
	return problem
}
