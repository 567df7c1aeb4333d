package gmm

import (
	"fmt"
	"slices"

	"github.com/amf-router/amf-router/internal/nas"
)

// Procedure names what a UE came for.
type Procedure string

// The procedures. Transport stands for any message outside the other three.
const (
	Registering    Procedure = "registration"
	ServiceRequest Procedure = "service_request"
	Deregistering  Procedure = "deregistration"
	Transport      Procedure = "nas"
)

// Code is a stable name for the reason of a refusal.
type Code string

// Refusal says why a procedure failed or a message was discarded. It feeds the
// reply, the trace, the log and the metrics alike, and holds no key.
type Refusal struct {
	Procedure Procedure
	// Failed says that the procedure has ended. Otherwise it goes on.
	Failed bool
	// Subject is the UE's SUPI if that is known or can be read from its SUCI, else
	// its SUCI or PEI, else empty. It may be a mere claim.
	Subject string
	Rule    string // a clause of TS 24.501
	Code    Code
	Cause   nas.Cause // what the UE is told; zero: no cause
	Reason  string    // one sentence with the values compared
	Hint    string    // what an operator can do
}

// CodeInfo describes a code.
type CodeInfo struct {
	Code          Code
	Rule          string
	Cause         nas.Cause
	Meaning, Hint string
}

var catalogue []CodeInfo

func define(info CodeInfo) *CodeInfo {
	catalogue = append(catalogue, info)
	return &info
}

// Codes returns every code that a refusal can have.
func Codes() []CodeInfo { return slices.Clone(catalogue) }

// ground is a code with the reason of one occurrence.
type ground struct {
	*CodeInfo
	reason string
}

func (c *CodeInfo) because(format string, args ...any) *ground {
	return &ground{c, fmt.Sprintf(format, args...)}
}
