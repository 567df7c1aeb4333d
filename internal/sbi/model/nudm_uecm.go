package model

import "github.com/amf-router/amf-router/internal/nf"

// NudmUECM is the root of TS 29.503's UE context management API below a UDM's apiRoot.
const NudmUECM = "/nudm-uecm/v1"

// Amf3GppAccessRegistration names the AMF that serves a UE, and is the answer too.
type Amf3GppAccessRegistration struct {
	AmfInstanceID          string `json:"amfInstanceId"`
	DeregCallbackURI       string `json:"deregCallbackUri"`
	Guami                  *Guami `json:"guami"`
	RatType                nf.RAT `json:"ratType"`
	Pei                    string `json:"pei,omitempty"`
	InitialRegistrationInd bool   `json:"initialRegistrationInd,omitempty"`
}

// Amf3GppAccessRegistrationModification is a merge patch of a registration.
type Amf3GppAccessRegistrationModification struct {
	Guami     *Guami `json:"guami"`
	PurgeFlag bool   `json:"purgeFlag,omitempty"`
}

// DeregistrationData is a UDM's callback to the AMF that served a UE.
type DeregistrationData struct {
	DeregReason nf.DeregistrationReason `json:"deregReason"`
	AccessType  AccessType              `json:"accessType,omitempty"`
}

// Value returns the notice. Without an access it is about 3GPP access.
func (d *DeregistrationData) Value() (nf.DeregistrationNotice, error) {
	access, ok := d.AccessType.Value()
	switch {
	case d.DeregReason == "":
		return nf.DeregistrationNotice{}, Missing("/deregReason")
	case !ok && d.AccessType != "":
		return nf.DeregistrationNotice{}, Incorrect("/accessType", "%.32q is no access type", d.AccessType)
	}
	return nf.DeregistrationNotice{Reason: d.DeregReason, Access: access}, CheckLength("/deregReason", d.DeregReason, MaxNameLength)
}
