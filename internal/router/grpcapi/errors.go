package grpcapi

import (
	"context"
	"errors"
	"fmt"
	"path"
	"strings"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/router/gnblist"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
	"github.com/amf-router/amf-router/internal/router/outbox"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

// The errors that arise in this package.
var (
	errNoCredential = errors.New("not authenticated")
	errNotPermitted = errors.New("not permitted")
	errDraining     = errors.New("this replica is stopping")
	errNFFailed     = errors.New("the call to an NF failed")
)

// errorKinds says how each error reaches a caller. The first match counts.
var errorKinds = []struct {
	err    error
	code   codes.Code
	reason pb.ErrorReason
}{
	{relay.ErrOverloaded, codes.ResourceExhausted, pb.ErrorReason_ERROR_REASON_OVERLOADED},
	{outbox.ErrFull, codes.ResourceExhausted, pb.ErrorReason_ERROR_REASON_OVERLOADED},
	{relay.ErrLimit, codes.ResourceExhausted, pb.ErrorReason_ERROR_REASON_LIMIT_REACHED},
	{gnblist.ErrTooManyNodes, codes.ResourceExhausted, pb.ErrorReason_ERROR_REASON_LIMIT_REACHED},
	{relay.ErrInvalid, codes.InvalidArgument, pb.ErrorReason_ERROR_REASON_INVALID_REQUEST},
	{nas.ErrNot5GMM, codes.InvalidArgument, pb.ErrorReason_ERROR_REASON_INVALID_REQUEST},
	{nas.ErrProtected, codes.InvalidArgument, pb.ErrorReason_ERROR_REASON_PROTECTED_MESSAGE},
	{relay.ErrUnknownUE, codes.NotFound, pb.ErrorReason_ERROR_REASON_UNKNOWN_UE},
	{relay.ErrUnknownSession, codes.NotFound, pb.ErrorReason_ERROR_REASON_UNKNOWN_SESSION},
	{relay.ErrUnknownSMF, codes.NotFound, pb.ErrorReason_ERROR_REASON_UNKNOWN_NF},
	{relay.ErrUnknownSubscription, codes.NotFound, pb.ErrorReason_ERROR_REASON_UNKNOWN_NF},
	{relay.ErrWrongNode, codes.FailedPrecondition, pb.ErrorReason_ERROR_REASON_WRONG_NODE},
	{lifecycle.ErrHandoverOngoing, codes.FailedPrecondition, pb.ErrorReason_ERROR_REASON_NOT_DELIVERABLE},
	{lifecycle.ErrIdle, codes.FailedPrecondition, pb.ErrorReason_ERROR_REASON_NOT_DELIVERABLE},
	{lifecycle.ErrUnreachable, codes.FailedPrecondition, pb.ErrorReason_ERROR_REASON_NOT_DELIVERABLE},
	{recordstore.ErrNewerFormat, codes.FailedPrecondition, pb.ErrorReason_ERROR_REASON_NEWER_FORMAT},
	{relay.ErrRegistrationEnded, codes.Aborted, pb.ErrorReason_ERROR_REASON_REGISTRATION_ENDED},
	{outbox.ErrSuperseded, codes.Aborted, pb.ErrorReason_ERROR_REASON_SUPERSEDED},
	{outbox.ErrStoreLost, codes.Unavailable, pb.ErrorReason_ERROR_REASON_STORE_LOST},
	{recordstore.ErrUnavailable, codes.Unavailable, pb.ErrorReason_ERROR_REASON_STORE_UNAVAILABLE},
	{errDraining, codes.Unavailable, pb.ErrorReason_ERROR_REASON_DRAINING},
	{errNFFailed, codes.Unavailable, pb.ErrorReason_ERROR_REASON_NF_FAILED},
	{nf.ErrNotSent, codes.Unavailable, pb.ErrorReason_ERROR_REASON_NF_FAILED},
	{nf.ErrRefused, codes.Unavailable, pb.ErrorReason_ERROR_REASON_NF_FAILED},
	{errNoCredential, codes.Unauthenticated, pb.ErrorReason_ERROR_REASON_NO_CREDENTIAL},
	{errNotPermitted, codes.PermissionDenied, pb.ErrorReason_ERROR_REASON_NOT_PERMITTED},
}

// describe returns an error as a caller gets it.
func describe(err error) *pb.Error {
	described := &pb.Error{Code: uint32(codes.Internal), Reason: pb.ErrorReason_ERROR_REASON_INTERNAL, Message: convert.Text(err.Error())}
	if _, isField := errors.AsType[*convert.FieldError](err); isField {
		err = relay.ErrInvalid
	}
	for _, kind := range errorKinds {
		if errors.Is(err, kind.err) {
			described.Code, described.Reason = uint32(kind.code), kind.reason
			break
		}
	}
	return described
}

// orElse counts an error of no known kind as one of that kind. It is for calls
// that can fail in no other way.
func orElse(kind, err error) error {
	if err == nil || describe(err).Reason != pb.ErrorReason_ERROR_REASON_INTERNAL {
		return err
	}
	return fmt.Errorf("%w: %w", kind, err)
}

func overloaded(format string, args ...any) error {
	return fmt.Errorf("%w: %s", relay.ErrOverloaded, fmt.Sprintf(format, args...))
}

// fail reports an error of a method to the observer, and describes it.
func (s *Server) fail(fullMethod string, err error) *pb.Error {
	described := describe(err)
	s.observer.Failed(path.Base(fullMethod), strings.ToLower(strings.TrimPrefix(described.Reason.String(), "ERROR_REASON_")), err)
	return described
}

// statusOf returns the status with which a handler's error ends its call.
func (s *Server) statusOf(fullMethod string, err error) error {
	if _, isStatus := status.FromError(err); isStatus { // gRPC's own, or nil
		return err
	}
	if errors.Is(err, context.Canceled) { // the caller has gone, which is no failure of ours
		return status.FromContextError(err).Err()
	}
	return s.fail(fullMethod, err).Err()
}
