package ngran

import (
	"errors"
	"fmt"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/ngap"
)

// Why a procedure ends, or cannot begin.
var (
	ErrReleased        = errors.New("the UE's connection was released")
	ErrIdle            = errors.New("the UE is idle")
	ErrNotNamed        = errors.New("the AMF has not yet given the connection its ID")
	ErrNotRegistered   = errors.New("the UE is not registered")
	ErrBarred          = errors.New("the gNB has refused the RRC connection, since the AMF is overloaded")
	ErrAssociationLost = errors.New("the gNB has lost its association")
)

// Violation is something that an AMF must not do.
type Violation struct {
	Victim string // a SUPI, or the name of a gNB
	Err    error
}

func (v *Violation) Error() string {
	return fmt.Sprintf("the AMF is at fault towards %s: %v", v.Victim, v.Err)
}
func (v *Violation) Unwrap() error { return v.Err }

// RejectedError is the end of a procedure that the AMF has refused over NAS.
type RejectedError struct {
	Message nas.MessageType
	Cause   nas.Cause // none in an AUTHENTICATION REJECT
}

func (e *RejectedError) Error() string {
	if e.Cause == 0 {
		return e.Message.String()
	}
	return fmt.Sprintf("%v with cause %v", e.Message, e.Cause)
}

// FailureError is the end of a procedure that the AMF has refused over NGAP.
type FailureError struct {
	Message ngap.Kind
	Cause   ngap.Cause // none in a PATH SWITCH REQUEST FAILURE
}

func (e *FailureError) Error() string { return fmt.Sprintf("%v with cause %v", e.Message, e.Cause) }

// refusalIn returns the error that a message stands for, or nil.
func refusalIn(e Event) error {
	switch m := e.NAS.(type) {
	case *nas.RegistrationReject:
		return &RejectedError{m.MessageType(), m.Cause}
	case *nas.ServiceReject:
		return &RejectedError{m.MessageType(), m.Cause}
	case *nas.AuthenticationReject:
		return &RejectedError{Message: m.MessageType()}
	case *nas.DLNASTransport:
		if m.Cause != 0 {
			return &RejectedError{m.MessageType(), m.Cause}
		}
	}
	switch m := e.NGAP.(type) {
	case *ngap.NGSetupFailure:
		return &FailureError{ngap.KindOf(m), m.Cause}
	case *ngap.RANConfigurationUpdateFailure:
		return &FailureError{ngap.KindOf(m), m.Cause}
	case *ngap.HandoverPreparationFailure:
		return &FailureError{ngap.KindOf(m), m.Cause}
	case *ngap.PathSwitchRequestFailure:
		return &FailureError{Message: ngap.KindOf(m)}
	case *ngap.ErrorIndication:
		return &FailureError{ngap.KindOf(m), m.Cause}
	}
	return nil
}
