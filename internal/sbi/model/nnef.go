package model

import (
	"cmp"
	"fmt"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
)

// NnefAuthentication is the root of TS 29.256's API below a UAS-NF's apiRoot.
const NnefAuthentication = "/nnef-authentication/v1"

// UAVAuthInfo is the request of AuthenticateAuthorize.
type UAVAuthInfo struct {
	Gpsi                string          `json:"gpsi"`
	Pei                 string          `json:"pei,omitempty"`
	ServiceLevelID      string          `json:"serviceLevelId"`
	NfType              string          `json:"nfType"`
	AuthNotificationURI string          `json:"authNotificationURI,omitempty"`
	AuthServerAddress   string          `json:"authServerAddress,omitempty"`
	AuthContainer       []AuthContainer `json:"authContainer,omitempty"`
	UeLocInfo           *UserLocation   `json:"ueLocInfo,omitempty"`
}

// AuthContainer is a message of the authentication, its result, or both.
type AuthContainer struct {
	AuthMsgType    []byte           `json:"authMsgType,omitempty"` // one octet: the service-level-AA payload type
	AuthMsgPayload *RefToBinaryData `json:"authMsgPayload,omitempty"`
	AuthResult     AuthResult       `json:"authResult,omitempty"`
}

// AuthResult is how an authentication ended.
type AuthResult string

// The results.
const (
	AuthSuccess AuthResult = "AUTH_SUCCESS"
	AuthFail    AuthResult = "AUTH_FAIL"
)

// UAVAuthResponse is the answer to AuthenticateAuthorize.
type UAVAuthResponse struct {
	Gpsi           string          `json:"gpsi"`
	ServiceLevelID string          `json:"serviceLevelId,omitempty"`
	NotifyCorrID   string          `json:"notifyCorrId,omitempty"`
	AuthContainer  []AuthContainer `json:"authContainer,omitempty"`

	// What UAS-NFs of Release 17 have in place of AuthContainer.
	AuthMsg    *RefToBinaryData `json:"authMsg,omitempty"`
	AuthResult AuthResult       `json:"authResult,omitempty"`
}

// Value returns the first message and the first result of an answer whose
// parts are in body. An error is a [*FieldError].
func (r *UAVAuthResponse) Value(body sbi.Body) (nf.UAVAnswer, error) {
	answer := nf.UAVAnswer{UAVID: r.ServiceLevelID, CorrelationID: r.NotifyCorrID}
	err := cmp.Or(CheckLength("/serviceLevelId", r.ServiceLevelID, MaxNameLength), CheckLength("/notifyCorrId", r.NotifyCorrID, MaxNameLength))
	for i, container := range r.AuthContainer {
		if err == nil && container.AuthMsgPayload != nil && answer.Payload == nil {
			answer.Payload, err = container.AuthMsgPayload.Require(body, fmt.Sprintf("/authContainer/%d/authMsgPayload", i))
			if len(container.AuthMsgType) == 1 {
				answer.PayloadType = container.AuthMsgType[0]
			}
		}
		answer.Result = cmp.Or(answer.Result, container.AuthResult.value())
	}
	if err == nil && r.AuthMsg != nil && answer.Payload == nil {
		answer.Payload, err = r.AuthMsg.Require(body, "/authMsg")
	}
	if err != nil {
		return nf.UAVAnswer{}, err
	}
	answer.Result = cmp.Or(answer.Result, r.AuthResult.value())
	return answer, nil
}

func (r AuthResult) value() nf.UAVResult {
	switch r {
	case AuthSuccess:
		return nf.UAVAuthorized
	case AuthFail:
		return nf.UAVRefused
	}
	return 0
}

// UAVAuthFailure is the 403 of a UAS-NF that refuses a UAV.
type UAVAuthFailure struct {
	Error              ErrorDetails `json:"error"`
	UasResourceRelease bool         `json:"uasResourceRelease,omitempty"`
}

// AuthNotification is a UAS-NF's callback.
type AuthNotification struct {
	Gpsi           string           `json:"gpsi"`
	ServiceLevelID string           `json:"serviceLevelId"`
	NotifyCorrID   string           `json:"notifyCorrId"`
	NotifType      NotifType        `json:"notifType"`
	AuthContainer  []AuthContainer  `json:"authContainer,omitempty"`
	AuthMsg        *RefToBinaryData `json:"authMsg,omitempty"` // as in [UAVAuthResponse]
}

// NotifType says what a UAS-NF's callback is for.
type NotifType string

// The types of notification.
const (
	Reauth     NotifType = "REAUTH"
	UpdateAuth NotifType = "UPDATEAUTH"
	Revoke     NotifType = "REVOKE"
)
