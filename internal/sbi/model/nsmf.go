package model

import (
	"encoding/json"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// NsmfPDUSession is the root of TS 29.502's API below an SMF's apiRoot.
const NsmfPDUSession = "/nsmf-pdusession/v1"

// RequestType says what a create is for.
type RequestType string

// The request types.
const (
	InitialRequest              RequestType = "INITIAL_REQUEST"
	ExistingPDUSession          RequestType = "EXISTING_PDU_SESSION"
	InitialEmergencyRequest     RequestType = "INITIAL_EMERGENCY_REQUEST"
	ExistingEmergencyPDUSession RequestType = "EXISTING_EMERGENCY_PDU_SESSION"
)

// NewRequestType returns "" for the NAS request types that have no name here.
func NewRequestType(t nas.RequestType) RequestType {
	switch t {
	case nas.InitialRequest:
		return InitialRequest
	case nas.ExistingPDUSession:
		return ExistingPDUSession
	case nas.InitialEmergencyRequest:
		return InitialEmergencyRequest
	case nas.ExistingEmergencyPDUSession:
		return ExistingEmergencyPDUSession
	}
	return ""
}

// SmContextCreateData is the request of a create.
type SmContextCreateData struct {
	Supi                string           `json:"supi,omitempty"`
	UnauthenticatedSupi bool             `json:"unauthenticatedSupi,omitempty"`
	Pei                 string           `json:"pei,omitempty"`
	Gpsi                string           `json:"gpsi,omitempty"`
	PduSessionID        nas.PDUSessionID `json:"pduSessionId"`
	OldPduSessionID     nas.PDUSessionID `json:"oldPduSessionId,omitempty"`
	RequestType         RequestType      `json:"requestType,omitempty"`
	N1SmMsg             *RefToBinaryData `json:"n1SmMsg,omitempty"`

	Dnn            nas.DNN          `json:"dnn,omitempty"`
	SelectedDnn    nas.DNN          `json:"selectedDnn,omitempty"`
	SelMode        nf.SelectionMode `json:"selMode,omitempty"`
	SNssai         *Snssai          `json:"sNssai,omitempty"`
	HplmnSnssai    *Snssai          `json:"hplmnSnssai,omitempty"`
	AltSnssai      *Snssai          `json:"altSnssai,omitempty"`
	AltHplmnSnssai *Snssai          `json:"altHplmnSnssai,omitempty"`

	ServingNfID        string `json:"servingNfId"`
	Guami              *Guami `json:"guami,omitempty"`
	ServingNetwork     PlmnID `json:"servingNetwork"`
	SmContextStatusURI string `json:"smContextStatusUri"`

	AnType           AccessType    `json:"anType"`
	AdditionalAnType AccessType    `json:"additionalAnType,omitempty"`
	RatType          nf.RAT        `json:"ratType,omitempty"`
	UeLocation       *UserLocation `json:"ueLocation,omitempty"`
	PresenceInLadn   PresenceState `json:"presenceInLadn,omitempty"`

	MaRequestInd            bool `json:"maRequestInd,omitempty"`
	MaNwUpgradeInd          bool `json:"maNwUpgradeInd,omitempty"`
	N3gPathSwitchSupportInd bool `json:"n3gPathSwitchSupportInd,omitempty"`
	OnboardingInd           bool `json:"onboardingInd,omitempty"`
	CpCiotEnabled           bool `json:"cpCiotEnabled,omitempty"`
	CpOnlyInd               bool `json:"cpOnlyInd,omitempty"`
}

// SmContextUpdateData is the request of an update.
type SmContextUpdateData struct {
	N1SmMsg      *RefToBinaryData `json:"n1SmMsg,omitempty"`
	N2SmInfo     *RefToBinaryData `json:"n2SmInfo,omitempty"`
	N2SmInfoType nf.N2Type        `json:"n2SmInfoType,omitempty"`

	AnType         AccessType          `json:"anType,omitempty"`
	RatType        nf.RAT              `json:"ratType,omitempty"`
	UeLocation     *UserLocation       `json:"ueLocation,omitempty"`
	PresenceInLadn PresenceState       `json:"presenceInLadn,omitempty"`
	MaRequestInd   bool                `json:"maRequestInd,omitempty"`
	MaNwUpgradeInd bool                `json:"maNwUpgradeInd,omitempty"`
	MaReleaseInd   MaReleaseIndication `json:"maReleaseInd,omitempty"`
	ExemptionInd   *ExemptionInd       `json:"exemptionInd,omitempty"`

	UpCnxState         nf.UserPlaneState `json:"upCnxState,omitempty"`
	HoState            nf.HandoverState  `json:"hoState,omitempty"`
	TargetID           *NgRanTargetID    `json:"targetId,omitempty"`
	ToBeSwitched       bool              `json:"toBeSwitched,omitempty"`
	FailedToBeSwitched bool              `json:"failedToBeSwitched,omitempty"`
	NgApCause          *NgApCause        `json:"ngApCause,omitempty"`

	Release bool            `json:"release,omitempty"`
	Cause   nf.ReleaseCause `json:"cause,omitempty"`
}

// MaReleaseIndication names the access over which an MA PDU session is released.
type MaReleaseIndication string

// NewMaReleaseIndication returns that of an access.
func NewMaReleaseIndication(access nas.Access) MaReleaseIndication {
	if access == nas.AccessNon3GPP {
		return "REL_MAPDU_OVER_N3GPP"
	}
	return "REL_MAPDU_OVER_3GPP"
}

// ExemptionInd names the congestion controls that a message was let through.
type ExemptionInd struct {
	DnnCongestion        bool `json:"dnnCongestion,omitempty"`
	SnssaiDnnCongestion  bool `json:"snssaiDnnCongestion,omitempty"`
	SnssaiOnlyCongestion bool `json:"snssaiOnlyCongestion,omitempty"`
}

// NewExemptionInd returns nil if there was no exemption.
func NewExemptionInd(e nf.Exemption) *ExemptionInd {
	if e == (nf.Exemption{}) {
		return nil
	}
	return &ExemptionInd{DnnCongestion: e.DNN, SnssaiDnnCongestion: e.SNSSAIAndDNN, SnssaiOnlyCongestion: e.SNSSAIOnly}
}

// SmContextUpdatedData is the answer to an update. Without N1SmMsg it is also
// SmContextCreatedData.
type SmContextUpdatedData struct {
	N1SmMsg      *RefToBinaryData  `json:"n1SmMsg,omitempty"`
	N2SmInfo     *RefToBinaryData  `json:"n2SmInfo,omitempty"`
	N2SmInfoType nf.N2Type         `json:"n2SmInfoType,omitempty"`
	UpCnxState   nf.UserPlaneState `json:"upCnxState,omitempty"`
	HoState      nf.HandoverState  `json:"hoState,omitempty"`
	RecoveryTime RecoveryTime      `json:"recoveryTime,omitempty"`
}

// RecoveryTime is the DateTime at which an NF last started.
type RecoveryTime string

// UnmarshalJSON takes what is no string for none, since the rest is of use without it.
func (r *RecoveryTime) UnmarshalJSON(text []byte) error {
	_ = json.Unmarshal(text, (*string)(r))
	return nil
}

// Value returns the zero time for one that is missing or cannot be read, and for
// one before 1970, which is an NF's way to say that it has none.
func (r RecoveryTime) Value() time.Time {
	if r == "" {
		return time.Time{}
	}
	if at, err := time.Parse(time.RFC3339, string(r)); err == nil && at.Unix() > 0 {
		return at
	}
	return time.Time{}
}

// SmContextError is SmContextCreateError and SmContextUpdateError.
type SmContextError struct {
	Error        ErrorDetails     `json:"error"`
	N1SmMsg      *RefToBinaryData `json:"n1SmMsg,omitempty"`
	N2SmInfo     *RefToBinaryData `json:"n2SmInfo,omitempty"`
	N2SmInfoType nf.N2Type        `json:"n2SmInfoType,omitempty"`
}

// ErrorDetails is the ProblemDetails inside another error object.
type ErrorDetails struct {
	Status int    `json:"status,omitempty"`
	Cause  string `json:"cause,omitempty"`
	Detail string `json:"detail,omitempty"`
}

// SmContextReleaseData is the request of a release.
type SmContextReleaseData struct {
	Cause nf.ReleaseCause `json:"cause,omitempty"`
}

// SendMoDataReqData is the request that carries a UE's CIoT user data.
type SendMoDataReqData struct {
	MoData *RefToBinaryData `json:"moData"`
}

// SmContextStatusNotification is an SMF's callback about an SM context.
type SmContextStatusNotification struct {
	StatusInfo StatusInfo `json:"statusInfo"`
}

// StatusInfo says what became of an SM context.
type StatusInfo struct {
	ResourceStatus ResourceStatus `json:"resourceStatus"`
	Cause          string         `json:"cause,omitempty"`
}

// ResourceStatus is the state of an SM context.
type ResourceStatus string

// The states in which an SM context is gone.
const (
	Released    ResourceStatus = "RELEASED"
	Transferred ResourceStatus = "TRANSFERRED"
)
