package connection

import (
	"fmt"
	"slices"
)

// Procedure names an NGAP procedure in metrics and logs.
type Procedure string

// The procedures that can fail. Signalling stands for any other.
const (
	ContextSetup Procedure = "context_setup"
	Handover     Procedure = "handover"
	PathSwitch   Procedure = "path_switch"
	Signalling   Procedure = "ngap"
)

// Refusal says why a procedure failed or a message was discarded.
type Refusal struct {
	*Code
	Reason string // one sentence with the values compared
}

// Code is a kind of refusal.
type Code struct {
	Procedure Procedure
	Name      string // stable
	Rule      string // a clause of TS 38.413
	Hint      string // what an operator can do
}

var codes []*Code

func define(procedure Procedure, name, rule, hint string) *Code {
	codes = append(codes, &Code{procedure, name, "38.413 " + rule, hint})
	return codes[len(codes)-1]
}

// Codes returns every code that a refusal can have.
func Codes() []*Code { return slices.Clone(codes) }

func (c *Connection) refuse(code *Code, format string, args ...any) {
	c.emit(Refusal{code, fmt.Sprintf(format, args...)})
}
