package routing

import (
	"cmp"
	"slices"

	"github.com/amf-router/amf-router/internal/nas"
)

// The clauses of TS 24.501 whose bullets make up a [Rule].
const (
	accepted    Rule = "5.4.5.2.3 "
	notAccepted Rule = "5.4.5.2.4 "
	abnormal    Rule = "5.4.5.2.5 "
	downlink    Rule = "5.4.5.3.2 "
)

// reasonCode is one reason for a decision.
type reasonCode struct {
	code    Code
	rules   []Rule // the bullets under which it can arise
	outcome Outcome
	cause   nas.Cause
	meaning string

	reason     func(*request) string   // one sentence with the values compared
	nearMisses func(*request) []string // optional
	fix        string                  // optional: what an operator can change
}

var reasonCodes []*reasonCode

// define enters a reason code in the catalogue.
func define(g reasonCode) *reasonCode {
	reasonCodes = append(reasonCodes, &g)
	return &g
}

// CodeInfo describes a code.
type CodeInfo struct {
	Code    Code
	Rules   []Rule // those that a decision with this code can name
	Outcome Outcome
	Cause   nas.Cause // zero: none
	Meaning string
}

// Codes returns every code that a decision can have, by outcome, cause and name.
func Codes() []CodeInfo {
	codes := make([]CodeInfo, len(reasonCodes))
	for i, g := range reasonCodes {
		codes[i] = CodeInfo{g.code, slices.Clone(g.rules), g.outcome, g.cause, g.meaning}
	}
	outcomes := []Outcome{Forwarded, Returned, Status, Dropped}
	slices.SortFunc(codes, func(a, b CodeInfo) int {
		return cmp.Or(
			cmp.Compare(slices.Index(outcomes, a.Outcome), slices.Index(outcomes, b.Outcome)),
			cmp.Compare(a.Cause, b.Cause),
			cmp.Compare(a.Code, b.Code))
	})
	return codes
}
