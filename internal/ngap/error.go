package ngap

import "fmt"

// Error says why a PDU was not decoded, in the terms of clause 10.
type Error struct {
	// Cause is one of the group protocol, or absent for an unknown procedure of
	// criticality ignore.
	Cause Cause
	// Kind is the PDU's type, if Diagnostics.HasKind.
	Kind        Kind
	Diagnostics CriticalityDiagnostics
	// IDs are those that could be read.
	IDs OptionalIDs
	// Partial holds the IEs that could be read, for showing; it may be nil.
	Partial Message

	reason string
}

func (e *Error) Error() string {
	if !e.Diagnostics.HasKind {
		return "NGAP PDU: " + e.reason
	}
	return fmt.Sprintf("NGAP %s: %s", e.Kind, e.reason)
}

func (c *coder) newError(kind Kind, criticality Criticality) *Error {
	return &Error{Kind: kind, IDs: c.seen, Diagnostics: CriticalityDiagnostics{HasKind: true, Kind: kind, Criticality: criticality}}
}

// unknownProcedure is the error of 10.3.4.1.
func (c *coder) unknownProcedure(kind Kind, criticality Criticality) *Error {
	e := c.newError(kind, criticality)
	e.Cause = [...]Cause{Reject: CauseAbstractSyntaxErrorReject, Notify: CauseAbstractSyntaxErrorIgnoreAndNotify}[criticality]
	e.reason = fmt.Sprintf("it is not supported (criticality %s)", criticality)
	return e
}

// faultyMessage is the error of 10.2, 10.3.4.2, 10.3.5 or 10.3.6.
func (c *coder) faultyMessage(kind Kind, criticality Criticality, partial Message) *Error {
	e := c.newError(kind, criticality)
	e.Partial = partial
	switch {
	case c.err != nil:
		e.Cause, e.reason = CauseTransferSyntaxError, c.err.Error()
	case c.hasRepeated:
		e.Cause, e.reason = CauseFalselyConstructedMessage, fmt.Sprintf("IE %d is repeated", c.repeated)
	default:
		e.Cause = pick(c.rejected, CauseAbstractSyntaxErrorReject, CauseAbstractSyntaxErrorIgnoreAndNotify)
		e.Diagnostics.IEs, e.reason = c.reported, c.reported[0].String()
		if others := len(c.reported) - 1; others > 0 {
			e.reason += fmt.Sprintf(", and %d more", others)
		}
	}
	return e
}

// Reply returns what clause 10 sends back: the procedure's failure message, an
// ERROR INDICATION, or nil. After a faulty response it is nil, and the receiver
// is to count the procedure as failed.
func (e *Error) Reply() Message {
	refused := e.Partial != nil && (e.Cause == CauseAbstractSyntaxErrorReject || e.Cause == CauseFalselyConstructedMessage)
	switch {
	case e.Cause == 0, e.Kind.Procedure == ProcErrorIndication: // 10.5
		return nil
	case refused && e.Kind.Outcome != InitiatingMessage:
		return nil
	case refused:
		if failure := e.failure(); failure != nil {
			return failure
		}
	}
	return &ErrorIndication{OptionalIDs: e.IDs, Cause: e.Cause, Diagnostics: pick(e.Diagnostics.HasKind, &e.Diagnostics, nil)}
}

// failure returns the procedure's unsuccessful outcome, if it has one and the
// request gave all that this needs.
func (e *Error) failure() Message {
	var diagnostics *CriticalityDiagnostics
	if len(e.Diagnostics.IEs) > 0 {
		diagnostics = &CriticalityDiagnostics{IEs: e.Diagnostics.IEs}
	}
	ids, hasIDs := UEIDs{e.IDs.AMF, e.IDs.RAN}, e.IDs.HasAMF && e.IDs.HasRAN
	switch m := e.Partial.(type) {
	case *NGSetupRequest:
		return &NGSetupFailure{Cause: e.Cause, Diagnostics: diagnostics}
	case *RANConfigurationUpdate:
		return &RANConfigurationUpdateFailure{Cause: e.Cause, Diagnostics: diagnostics}
	case *InitialContextSetupRequest:
		if hasIDs {
			return &InitialContextSetupFailure{UEIDs: ids, Cause: e.Cause, Diagnostics: diagnostics}
		}
	case *HandoverRequired:
		if hasIDs {
			return &HandoverPreparationFailure{UEIDs: ids, Cause: e.Cause, Diagnostics: diagnostics}
		}
	case *HandoverRequest:
		if e.IDs.HasAMF {
			return &HandoverFailure{AMF: ids.AMF, Cause: e.Cause, Diagnostics: diagnostics}
		}
	case *PathSwitchRequest:
		if hasIDs && len(m.Sessions) > 0 {
			failure := &PathSwitchRequestFailure{UEIDs: ids, Diagnostics: diagnostics}
			for _, session := range m.Sessions {
				failure.Released = append(failure.Released, Session{session.ID, CauseTransfer(e.Cause)})
			}
			return failure
		}
	}
	return nil
}
