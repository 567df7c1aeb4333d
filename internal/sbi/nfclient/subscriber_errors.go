package nfclient

import (
	"errors"
	"fmt"
	"net/http"

	"github.com/amf-router/amf-router/internal/nf"
)

// A refusalKind is the status and the cause of a refusal.
type refusalKind struct {
	status int
	cause  string
}

// meanings says which refusals of one operation concern the subscriber.
type meanings map[refusalKind]error

// The causes are those of TS 29.509 6.1.7.3, and of TS 29.503 6.1.7.3 and 6.2.7.3.
var (
	challengeRefusals = meanings{
		{http.StatusNotFound, "USER_NOT_FOUND"}:                      nf.ErrUnknownSubscriber,
		{http.StatusNotFound, "DATA_NOT_FOUND"}:                      nf.ErrUnknownSubscriber, // free5GC's UDR
		{http.StatusNotFound, "CONTEXT_NOT_FOUND"}:                   nf.ErrUnknownSubscriber, // OAI
		{http.StatusNotFound, ""}:                                    nf.ErrUnknownSubscriber, // Open5GS
		{http.StatusForbidden, "AUTHENTICATION_REJECTED"}:            nf.ErrUnknownSubscriber, // free5GC: an unreadable SUCI, or no key
		{http.StatusForbidden, "INVALID_HN_PUBLIC_KEY_IDENTIFIER"}:   nf.ErrUnknownSubscriber,
		{http.StatusForbidden, "INVALID_SCHEME_OUTPUT"}:              nf.ErrUnknownSubscriber,
		{http.StatusNotImplemented, "UNSUPPORTED_PROTECTION_SCHEME"}: nf.ErrUnknownSubscriber,
		{http.StatusForbidden, "SERVING_NETWORK_NOT_AUTHORIZED"}:     nf.ErrNetworkNotAllowed,
	}
	resynchronizationRefusals = meanings{
		{http.StatusForbidden, "AUTHENTICATION_REJECTED"}:  nf.ErrAuthenticationFailed,
		{http.StatusForbidden, "modification is rejected"}: nf.ErrAuthenticationFailed, // free5GC: a wrong MAC-S
		{http.StatusUnauthorized, ""}:                      nf.ErrAuthenticationFailed, // Open5GS: likewise
	}
	confirmationRefusals = meanings{
		{http.StatusForbidden, "AUTHENTICATION_REJECTED"}: nf.ErrAuthenticationFailed,
		{http.StatusBadRequest, ""}:                       nf.ErrAuthenticationFailed, // Open5GS
	}
	registrationRefusals = meanings{
		{http.StatusNotFound, "USER_NOT_FOUND"}:            nf.ErrUnknownSubscriber,
		{http.StatusForbidden, "UNKNOWN_5GS_SUBSCRIPTION"}: nf.ErrUnknownSubscriber,
		{http.StatusForbidden, "NO_PS_SUBSCRIPTION"}:       nf.ErrUnknownSubscriber,
		{http.StatusForbidden, "ROAMING_NOT_ALLOWED"}:      nf.ErrNetworkNotAllowed,
		{http.StatusForbidden, "ACCESS_NOT_ALLOWED"}:       nf.ErrNetworkNotAllowed,
		{http.StatusForbidden, "RAT_NOT_ALLOWED"}:          nf.ErrNetworkNotAllowed,
	}
	accessDataRefusals = meanings{
		{http.StatusNotFound, "USER_NOT_FOUND"}: nf.ErrUnknownSubscriber,
		{http.StatusNotFound, "DATA_NOT_FOUND"}: nf.ErrUnknownSubscriber,
		{http.StatusNotFound, ""}:               nf.ErrUnknownSubscriber,
		{http.StatusBadRequest, ""}:             nf.ErrUnknownSubscriber, // Open5GS
	}
)

// explain adds its meaning to a refusal that has one. An error page that did
// not come from the NF says nothing of a subscriber.
func (m meanings) explain(err error) error {
	if refusal, ok := errors.AsType[*nf.Refusal](err); ok && !refusal.Foreign {
		if meaning := m[refusalKind{refusal.Status, refusal.Cause}]; meaning != nil {
			return fmt.Errorf("%w: %w", meaning, err)
		}
	}
	return err
}
