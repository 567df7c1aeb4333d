package namf

import (
	"context"
	"errors"
	"net/http"

	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/router/outbox"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

const causeContextNotFound = "CONTEXT_NOT_FOUND"

// refusals gives the answer to each error of the relay.
var refusals = []struct {
	err    error
	status int
	cause  string
	// public is set if the whole text of the error is for the peer to read.
	// Others may name a UE, or the address of a store.
	public bool
}{
	{relay.ErrUnknownUE, http.StatusNotFound, causeContextNotFound, false},
	{relay.ErrUnknownSession, http.StatusNotFound, causeContextNotFound, true},
	{relay.ErrUnknownSubscription, http.StatusNotFound, sbi.CauseSubscriptionNotFound, true},
	{relay.ErrInvalid, http.StatusBadRequest, sbi.CauseMandatoryIEIncorrect, true},
	{lifecycle.ErrHandoverOngoing, http.StatusConflict, "TEMPORARY_REJECT_HANDOVER_ONGOING", true},
	{lifecycle.ErrIdle, http.StatusConflict, "UE_IN_CM_IDLE_STATE", true},
	{lifecycle.ErrUnreachable, http.StatusGatewayTimeout, "UE_NOT_REACHABLE", true},
	{relay.ErrLimit, http.StatusServiceUnavailable, sbi.CauseInsufficientResources, true},
	{outbox.ErrFull, http.StatusServiceUnavailable, sbi.CauseInsufficientResources, false},
	{relay.ErrOverloaded, http.StatusServiceUnavailable, sbi.CauseNFCongestion, false},
	{recordstore.ErrConflict, http.StatusServiceUnavailable, sbi.CauseNFCongestion, false},
	{recordstore.ErrFull, http.StatusServiceUnavailable, sbi.CauseInsufficientResources, false},
	{recordstore.ErrNotDurable, http.StatusServiceUnavailable, "", false},
	{recordstore.ErrUnavailable, http.StatusServiceUnavailable, "", false},
	{context.DeadlineExceeded, http.StatusServiceUnavailable, "", false},
}

func problemOf(err error) *sbi.ProblemDetails {
	if problem, ok := errors.AsType[*sbi.ProblemDetails](err); ok {
		return problem
	}
	if field, ok := errors.AsType[*model.FieldError](err); ok {
		if field.Missing {
			return fieldProblem(http.StatusBadRequest, sbi.CauseMandatoryIEMissing, field)
		}
		return fieldProblem(http.StatusBadRequest, sbi.CauseMandatoryIEIncorrect, field)
	}
	for _, refusal := range refusals {
		if errors.Is(err, refusal.err) {
			if !refusal.public {
				err = refusal.err
			}
			return sbi.NewProblem(refusal.status, refusal.cause, err.Error())
		}
	}
	return sbi.NewProblem(http.StatusInternalServerError, sbi.CauseSystemFailure, "the router's log has the cause")
}

func fieldProblem(status int, cause string, field *model.FieldError) *sbi.ProblemDetails {
	return sbi.NewProblem(status, cause, field.Error(), sbi.InvalidParam{Param: field.Field, Reason: field.Reason})
}

// unreadable returns the error for a body that cannot be parsed or decoded.
func unreadable(err error) error {
	if _, namesField := errors.AsType[*model.FieldError](err); namesField {
		return err
	}
	switch {
	case errors.Is(err, sbi.ErrTooLarge):
		return sbi.NewProblem(http.StatusRequestEntityTooLarge, "", err.Error())
	case errors.Is(err, sbi.ErrMediaType):
		return sbi.NewProblem(http.StatusUnsupportedMediaType, "", err.Error())
	}
	return sbi.NewProblem(http.StatusBadRequest, sbi.CauseInvalidMsgFormat, err.Error())
}

// note keeps the reason for a refusal for [Options.Observe].
func note(w http.ResponseWriter, err error) {
	if noted, ok := w.(*notingWriter); ok {
		noted.err = err
	}
}

func refuse(w http.ResponseWriter, err error) {
	note(w, err)
	sbi.WriteProblem(w, problemOf(err))
}

func notFound(w http.ResponseWriter, _ *http.Request) { refuse(w, errNoSuchResource) }

var errNoSuchResource = sbi.NewProblem(http.StatusNotFound, sbi.CauseResourceURINotFound,
	"this AMF serves only N1N2MessageTransfer, its subscriptions, and the callback URIs that it has handed out")
