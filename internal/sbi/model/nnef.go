package model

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
