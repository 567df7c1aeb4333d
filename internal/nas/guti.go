package nas

import (
	"fmt"
	"strconv"
)

// AMFID is the 24 bits of an AMF's region, set and pointer (TS 23.003 2.10.1).
type AMFID uint32

// NewAMFID takes a set of 10 bits and a pointer of 6.
func NewAMFID(region uint8, set uint16, pointer uint8) AMFID {
	return AMFID(region)<<16 | AMFID(set&0x3ff)<<6 | AMFID(pointer&0x3f)
}

// ParseAMFID reads six hex digits.
func ParseAMFID(text string) (AMFID, error) {
	id, err := strconv.ParseUint(text, 16, 24)
	if err != nil || len(text) != 6 {
		return 0, fmt.Errorf("AMF ID %q is not six hex digits", text)
	}
	return AMFID(id), nil
}

// Region returns the AMF Region ID.
func (id AMFID) Region() uint8 { return uint8(id >> 16) }

// Set returns the AMF Set ID.
func (id AMFID) Set() uint16 { return uint16(id) >> 6 }

// Pointer returns the AMF Pointer.
func (id AMFID) Pointer() uint8 { return uint8(id) & 0x3f }

func (id AMFID) String() string { return fmt.Sprintf("%06x", uint32(id)) }

// GUAMI names an AMF among all networks.
type GUAMI struct {
	PLMN  PLMN
	AMFID AMFID
}

// TMSI is a 5G-TMSI.
type TMSI uint32

func (t TMSI) String() string { return fmt.Sprintf("%08x", uint32(t)) }

// GUTI is a 5G-GUTI. The zero value is absent.
type GUTI struct {
	GUAMI
	TMSI TMSI
}

// IsZero reports whether the GUTI is absent.
func (g GUTI) IsZero() bool { return g == GUTI{} }

// STMSI returns the short form.
func (g GUTI) STMSI() STMSI { return STMSI{g.AMFID.Set(), g.AMFID.Pointer(), g.TMSI} }

// String returns the form of TS 29.518, as in "5g-guti-99970020040c0000001".
func (g GUTI) String() string {
	return "5g-guti-" + g.PLMN.MCC + g.PLMN.MNC + g.AMFID.String() + g.TMSI.String()
}

// STMSI is a 5G-S-TMSI.
type STMSI struct {
	Set     uint16
	Pointer uint8
	TMSI    TMSI
}

func (s STMSI) String() string {
	return fmt.Sprintf("5g-s-tmsi-%04x%v", uint32(NewAMFID(0, s.Set, s.Pointer)), s.TMSI)
}
