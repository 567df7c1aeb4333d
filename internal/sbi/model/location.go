package model

import (
	"cmp"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// What NFs are told when the NGAP node has not said where a UE is. Some SMFs
// refuse a session without a tracking area and a cell.
const (
	UnknownTAC    nas.TAC = 0 // reserved for "no valid TAI" by TS 23.003
	DefaultCellID uint64  = 0x10
)

// Tai is a tracking area.
type Tai struct {
	PlmnID PlmnID `json:"plmnId"`
	TAC    string `json:"tac"`
}

// NewTai returns a tracking area of a network.
func NewTai(plmn nas.PLMN, tac nas.TAC) Tai { return Tai{PlmnID(plmn), hexDigits(uint64(tac), 6)} }

// Ncgi is an NR cell.
type Ncgi struct {
	PlmnID   PlmnID `json:"plmnId"`
	NrCellID string `json:"nrCellId"`
}

// Ecgi is an E-UTRA cell.
type Ecgi struct {
	PlmnID      PlmnID `json:"plmnId"`
	EutraCellID string `json:"eutraCellId"`
}

// UserLocation says where a UE is.
type UserLocation struct {
	NrLocation    *NrLocation    `json:"nrLocation,omitempty"`
	EutraLocation *EutraLocation `json:"eutraLocation,omitempty"`
	N3gaLocation  *N3gaLocation  `json:"n3gaLocation,omitempty"`
}

// NrLocation is a place in NR.
type NrLocation struct {
	Tai  Tai  `json:"tai"`
	Ncgi Ncgi `json:"ncgi"`
}

// EutraLocation is a place in E-UTRA.
type EutraLocation struct {
	Tai  Tai  `json:"tai"`
	Ecgi Ecgi `json:"ecgi"`
}

// N3gaLocation is a place in non-3GPP access.
type N3gaLocation struct {
	N3gppTai *Tai `json:"n3gppTai,omitempty"`
}

// NewUserLocation returns a subscriber's location. It has an nrLocation beside
// that of any other access or RAT, since Open5GS reads no other.
func NewUserLocation(plmn nas.PLMN, s *nf.Subscriber) *UserLocation {
	tac := UnknownTAC
	if s.Location.HasTAC {
		tac = s.Location.TAC
	}
	tai, cell := NewTai(plmn, tac), cmp.Or(s.Location.CellID, DefaultCellID)
	location := &UserLocation{NrLocation: &NrLocation{tai, Ncgi{tai.PlmnID, hexDigits(cell, 9)}}}
	switch rat := s.Location.RAT; {
	case s.Access == nas.AccessNon3GPP:
		location.N3gaLocation = &N3gaLocation{&location.NrLocation.Tai}
	case rat == nf.EUTRA, rat == nf.NBIoT, rat == nf.LTEM:
		location.EutraLocation = &EutraLocation{tai, Ecgi{tai.PlmnID, hexDigits(cell, 7)}}
	}
	return location
}

// ratVirtual is a non-3GPP access whose technology is not known.
const ratVirtual nf.RAT = "VIRTUAL"

// NewRatType returns the RAT of the access that a subscriber uses. A UE has one
// location, so on its other access the RAT stored there does not apply.
func NewRatType(s *nf.Subscriber) nf.RAT {
	switch rat := s.Location.RAT; {
	case s.Access == nas.AccessNon3GPP && rat != nf.WLAN:
		return ratVirtual
	case s.Access == nas.Access3GPP && rat == nf.WLAN:
		return nf.NR
	default:
		return cmp.Or(rat, nf.NR)
	}
}

// NgRanTargetID is the node that a handover leads to.
type NgRanTargetID struct {
	RanNodeID GlobalRanNodeID `json:"ranNodeId"`
	Tai       Tai             `json:"tai"`
}

// GlobalRanNodeID names a gNB.
type GlobalRanNodeID struct {
	PlmnID PlmnID `json:"plmnId"`
	GNbID  GNbID  `json:"gNbId"`
}

// GNbID is a gNB's identifier within its network.
type GNbID struct {
	BitLength uint8  `json:"bitLength"`
	GNBValue  string `json:"gNBValue"`
}

// NewNgRanTargetID returns nil if there is no target.
func NewNgRanTargetID(plmn nas.PLMN, target nf.HandoverTarget) *NgRanTargetID {
	if target.GNBIDBits == 0 {
		return nil
	}
	digits := min(max(int(target.GNBIDBits)+3, 24), 32) / 4
	id := GNbID{target.GNBIDBits, hexDigits(uint64(target.GNBID), digits)}
	return &NgRanTargetID{GlobalRanNodeID{PlmnID(plmn), id}, NewTai(plmn, target.TAC)}
}
