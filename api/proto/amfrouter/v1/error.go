// Package amfrouterv1 is version 1 of the gRPC API of amf-router: RouterService
// for NGAP nodes and AdminService for operators. Buf writes the .pb.go files
// from the .proto files beside it.
package amfrouterv1

import (
	"strings"

	"google.golang.org/genproto/googleapis/rpc/errdetails"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// ErrorDomain is the domain of the google.rpc.ErrorInfo in the router's errors.
const ErrorDomain = "amf-router"

const reasonPrefix = "ERROR_REASON_"

// Err returns the status error that x stands for, or nil if x is nil.
func (x *Error) Err() error {
	if x == nil {
		return nil
	}
	// With OK for a code there would be no error at all.
	plain := status.New(max(codes.Code(x.Code), codes.Canceled), x.Message)
	info := &errdetails.ErrorInfo{Domain: ErrorDomain, Reason: strings.TrimPrefix(x.Reason.String(), reasonPrefix)}
	if detailed, err := plain.WithDetails(info); err == nil {
		return detailed.Err()
	}
	return plain.Err()
}

// ReasonOf returns the reason in an error of the router, and
// ERROR_REASON_UNSPECIFIED for any other.
func ReasonOf(err error) ErrorReason {
	for _, detail := range status.Convert(err).Details() {
		if info, ok := detail.(*errdetails.ErrorInfo); ok && info.Domain == ErrorDomain {
			return ErrorReason(ErrorReason_value[reasonPrefix+info.Reason])
		}
	}
	return ErrorReason_ERROR_REASON_UNSPECIFIED
}
