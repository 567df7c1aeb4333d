package model

import (
	"fmt"
	"strconv"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi/lenient"
)

// Snssai is a network slice.
type Snssai struct {
	SST uint8  `json:"sst"`
	SD  string `json:"sd,omitempty"`
}

// NewSnssai returns nil for an absent S-NSSAI.
func NewSnssai(s nas.SNSSAI) *Snssai {
	switch {
	case s.IsZero():
		return nil
	case s.HasSD():
		return &Snssai{SST: s.SST(), SD: hexDigits(uint64(s.SD()), 6)}
	}
	return &Snssai{SST: s.SST()}
}

// Normalize rewrites a peer's SD as six hex digits. Its error names field.
func (s *Snssai) Normalize(read *lenient.Reader, field string, writesDecimal bool) error {
	if s == nil || s.SD == "" {
		return nil
	}
	sd, err := read.SD(s.SD, writesDecimal)
	if err != nil {
		return Incorrect(field+"/sd", "%v", err)
	}
	s.SD = hexDigits(uint64(sd), 6)
	return nil
}

// Value returns the slice; nil gives the absent one.
func (s *Snssai) Value() (nas.SNSSAI, error) {
	switch {
	case s == nil:
		return nas.SNSSAI{}, nil
	case s.SD == "":
		return nas.NewSNSSAI(s.SST, nas.NoSD), nil
	}
	sd, err := strconv.ParseUint(s.SD, 16, 24)
	if err != nil {
		return nas.SNSSAI{}, fmt.Errorf("SD %.16q is not six hex digits", s.SD)
	}
	return nas.NewSNSSAI(s.SST, uint32(sd)), nil
}

// ParseSnssaiKey reads an S-NSSAI that is the key of a map: "1" or "1-010203"
// as TS 29.571 has it, or "01" or "01010203", all hex, as free5GC does.
func ParseSnssaiKey(key string) (nas.SNSSAI, error) {
	octets, err := strconv.ParseUint(key, 16, 32)
	switch {
	case err == nil && len(key) == 8:
		return nas.NewSNSSAI(uint8(octets>>24), uint32(octets)), nil
	case err == nil && len(key) == 2 && (key[0] == '0' || key[0] > '9' || key[1] > '9'):
		return nas.NewSNSSAI(uint8(octets), nas.NoSD), nil
	}
	return nas.ParseSNSSAI(key)
}

// PlmnID is a network; it also stands for PlmnIdNid.
type PlmnID struct {
	MCC string `json:"mcc"`
	MNC string `json:"mnc"`
}

// Value returns the network; nil gives the absent one.
func (p *PlmnID) Value() nas.PLMN {
	if p == nil {
		return nas.PLMN{}
	}
	return nas.PLMN(*p)
}

// Guami names an AMF.
type Guami struct {
	PlmnID PlmnID `json:"plmnId"`
	AmfID  string `json:"amfId"`
}

// NewGuami returns the GUAMI of an AMF.
func NewGuami(amf nf.AMF) *Guami { return &Guami{PlmnID(amf.PLMN), amf.ID} }

// AccessType is a closed enumeration.
type AccessType string

// The access types.
const (
	Access3GPP    AccessType = "3GPP_ACCESS"
	AccessNon3GPP AccessType = "NON_3GPP_ACCESS"
)

// NewAccessType returns the name of an access.
func NewAccessType(access nas.Access) AccessType {
	if access == nas.AccessNon3GPP {
		return AccessNon3GPP
	}
	return Access3GPP
}

// Value returns the access, and whether the name is one.
func (a AccessType) Value() (nas.Access, bool) {
	if a == AccessNon3GPP {
		return nas.AccessNon3GPP, true
	}
	return nas.Access3GPP, a == Access3GPP
}

// PresenceState is a UE's presence in an area.
type PresenceState string

// The states of presence.
const (
	InArea          PresenceState = "IN_AREA"
	OutOfArea       PresenceState = "OUT_OF_AREA"
	PresenceUnknown PresenceState = "UNKNOWN"
)

// NewPresenceState returns "" for a DNN that is no LADN.
func NewPresenceState(p nf.Presence) PresenceState {
	switch p {
	case nf.PresenceIn:
		return InArea
	case nf.PresenceOut:
		return OutOfArea
	case nf.PresenceUnknown:
		return PresenceUnknown
	}
	return ""
}

// NgApCause is the RAN's reason for a release or a failure.
type NgApCause struct {
	Group uint32 `json:"group"`
	Value uint32 `json:"value"`
}

// hexDigits returns the low n hex digits of value.
func hexDigits(value uint64, n int) string {
	var digits [16]byte
	for i := n - 1; i >= 0; i-- {
		digits[i] = "0123456789abcdef"[value&0xf]
		value >>= 4
	}
	return string(digits[:n])
}
