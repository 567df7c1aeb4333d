package model

import (
	"encoding/hex"
	"encoding/json"
	"errors"

	"github.com/amf-router/amf-router/internal/nf"
)

// NausfAuth is the root of TS 29.509's UE authentication API below an AUSF's apiRoot.
const NausfAuth = "/nausf-auth/v1"

// MaxEAPLength is what the EAP message IE holds, in octets (TS 24.501 9.11.2.2).
const MaxEAPLength = 1500

// The values of authType that an AMF tells apart. Any other is a method of EAP.
const (
	AuthType5GAKA       = "5G_AKA"
	AuthTypeEAPAKAPrime = "EAP_AKA_PRIME"
)

// AuthenticationResult is how an authentication stands.
type AuthenticationResult string

// The results.
const (
	AuthenticationSuccess AuthenticationResult = "AUTHENTICATION_SUCCESS"
	AuthenticationFailure AuthenticationResult = "AUTHENTICATION_FAILURE"
	AuthenticationOngoing AuthenticationResult = "AUTHENTICATION_ONGOING"
)

// The keys of _links.
const (
	Link5GAKA      = "5g-aka"
	LinkEAPSession = "eap-session"
)

// AuthenticationInfo asks for a challenge.
type AuthenticationInfo struct {
	SupiOrSuci            string                 `json:"supiOrSuci"`
	ServingNetworkName    string                 `json:"servingNetworkName"`
	ResynchronizationInfo *ResynchronizationInfo `json:"resynchronizationInfo,omitempty"`
}

// ResynchronizationInfo is in hex.
type ResynchronizationInfo struct {
	Rand string `json:"rand"`
	Auts string `json:"auts"`
}

// UEAuthenticationCtx is a challenge.
type UEAuthenticationCtx struct {
	AuthType string `json:"authType"`
	// AuthData is an [Av5gAka], or an EAP request as a string in base64.
	AuthData           json.RawMessage `json:"5gAuthData"`
	Links              map[string]Link `json:"_links"`
	ServingNetworkName string          `json:"servingNetworkName,omitempty"`
}

// Av5gAka is the serving network's part of a vector, in hex.
type Av5gAka struct {
	Rand      string `json:"rand"`
	HxresStar string `json:"hxresStar"`
	Autn      string `json:"autn"`
}

// Link is a LinksValueSchema: a link, or a list whose first one counts.
type Link struct {
	Href string `json:"href"`
}

// UnmarshalJSON reads both forms: Open5GS sends the first, free5GC the second.
func (l *Link) UnmarshalJSON(text []byte) error {
	type link Link
	var list []link
	if json.Unmarshal(text, &list) == nil && len(list) > 0 {
		*l = Link(list[0])
		return nil
	}
	return json.Unmarshal(text, (*link)(l))
}

// Value returns the challenge, with the link as the AUSF wrote it.
func (c *UEAuthenticationCtx) Value() (nf.Challenge, error) {
	if c.AuthType != AuthType5GAKA {
		challenge := nf.Challenge{URI: c.Links[LinkEAPSession].Href}
		if json.Unmarshal(c.AuthData, &challenge.EAP) != nil {
			return nf.Challenge{}, Incorrect("/5gAuthData", "is no EAP packet in base64, though authType is %.32q", c.AuthType)
		}
		return challenge, CheckEAP("/5gAuthData", challenge.EAP)
	}
	var vector Av5gAka
	if json.Unmarshal(c.AuthData, &vector) != nil {
		return nf.Challenge{}, Incorrect("/5gAuthData", "is no vector of 5G-AKA")
	}
	challenge := nf.Challenge{URI: c.Links[Link5GAKA].Href}
	return challenge, errors.Join(
		DecodeHex("/5gAuthData/rand", challenge.RAND[:], vector.Rand),
		DecodeHex("/5gAuthData/autn", challenge.AUTN[:], vector.Autn),
		DecodeHex("/5gAuthData/hxresStar", challenge.HXRESStar[:], vector.HxresStar),
	)
}

// ConfirmationData is a UE's RES* in hex. Null tells the AUSF of a failure.
type ConfirmationData struct {
	ResStar *string `json:"resStar"`
}

// ConfirmationDataResponse is the verdict on a RES*.
type ConfirmationDataResponse struct {
	AuthResult AuthenticationResult `json:"authResult"`
	Supi       string               `json:"supi,omitempty"`
	Kseaf      string               `json:"kseaf,omitempty"`
}

// EapSession is one EAP packet in either direction.
type EapSession struct {
	EapPayload []byte               `json:"eapPayload"`
	KSeaf      string               `json:"kSeaf,omitempty"`
	Links      map[string]Link      `json:"_links,omitempty"`
	AuthResult AuthenticationResult `json:"authResult,omitempty"`
	Supi       string               `json:"supi,omitempty"`
}

// CheckEAP returns an error if a packet cannot go to a UE.
func CheckEAP(field string, packet []byte) error {
	const header = 4
	if len(packet) < header || len(packet) > MaxEAPLength {
		return Incorrect(field, "has %d octets, but an EAP packet has %d to %d", len(packet), header, MaxEAPLength)
	}
	return nil
}

// DecodeHex fills into with a field's octets. Its error shows no digit, since
// the field may be a key.
func DecodeHex(field string, into []byte, text string) error {
	if text == "" {
		return Missing(field)
	}
	if len(text) == hex.EncodedLen(len(into)) {
		if _, err := hex.Decode(into, []byte(text)); err == nil {
			return nil
		}
	}
	return Incorrect(field, "is not %d hex digits", hex.EncodedLen(len(into)))
}
