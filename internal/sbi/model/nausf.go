package model

import (
	"encoding/hex"
	"encoding/json"
	"errors"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi/lenient"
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

// UnmarshalJSON keeps a boolean as its text, for [AuthenticationResult.Normalize].
func (a *AuthenticationResult) UnmarshalJSON(text []byte) error {
	if value := AuthenticationResult(text); value == "true" || value == "false" {
		*a = value
		return nil
	}
	return json.Unmarshal(text, (*string)(a))
}

// Normalize returns the result that a boolean stands for.
func (a AuthenticationResult) Normalize(read *lenient.Reader) AuthenticationResult {
	result, isBoolean := map[AuthenticationResult]AuthenticationResult{"true": AuthenticationSuccess, "false": AuthenticationFailure}[a]
	if !isBoolean {
		return a
	}
	read.Tolerate(lenient.BooleanResult)
	return result
}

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
	Links              Links           `json:"_links"`
	ServingNetworkName string          `json:"servingNetworkName,omitempty"`
}

// Av5gAka is the serving network's part of a vector, in hex.
type Av5gAka struct {
	Rand      string `json:"rand"`
	HxresStar string `json:"hxresStar"`
	Autn      string `json:"autn"`
}

// Links are the links of an answer, by name.
type Links map[string]Link

// Href returns the link of that name, else the only one, else "".
func (l Links) Href(read *lenient.Reader, name string) string {
	if _, named := l[name]; !named && len(l) == 1 {
		read.Tolerate(lenient.MisnamedLink)
		for _, only := range l {
			return only.Href
		}
	}
	return l[name].Href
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
func (c *UEAuthenticationCtx) Value(read *lenient.Reader) (nf.Challenge, error) {
	if c.AuthType != AuthType5GAKA {
		challenge := nf.Challenge{URI: c.Links.Href(read, LinkEAPSession)}
		if json.Unmarshal(c.AuthData, &challenge.EAP) != nil {
			return nf.Challenge{}, Incorrect("/5gAuthData", "is no EAP packet in base64, though authType is %.32q", c.AuthType)
		}
		return challenge, CheckEAP("/5gAuthData", challenge.EAP)
	}
	var vector Av5gAka
	if json.Unmarshal(c.AuthData, &vector) != nil {
		return nf.Challenge{}, Incorrect("/5gAuthData", "is no vector of 5G-AKA")
	}
	challenge := nf.Challenge{URI: c.Links.Href(read, Link5GAKA)}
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
	Links      Links                `json:"_links,omitempty"`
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
