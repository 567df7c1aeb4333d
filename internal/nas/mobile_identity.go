package nas

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// IdentityType is a type of 5GS mobile identity (9.11.3.3).
type IdentityType uint8

// The types of identity.
const (
	NoIdentity IdentityType = iota
	IdentitySUCI
	IdentityGUTI
	IdentityIMEI
	IdentitySTMSI
	IdentityIMEISV
	IdentityMAC
	IdentityEUI64
)

func (t IdentityType) String() string {
	return [...]string{"no identity", "SUCI", "5G-GUTI", "IMEI", "5G-S-TMSI", "IMEISV", "MAC address", "EUI-64"}[t&identityTypeMask]
}

const (
	identityTypeMask = 0x07
	oddDigits        = 0x08

	gutiLength, stmsiLength  = 11, 7
	imeiDigits, imeisvDigits = 15, 16
)

// MobileIdentity is a 5GS mobile identity (9.11.3.4). Type says which field
// counts. Of a MAC address or an EUI-64, which only wireline UEs have, the type alone is kept.
type MobileIdentity struct {
	Type   IdentityType
	SUCI   SUCI
	GUTI   GUTI // its PLMN is absent if that was not decimal
	STMSI  STMSI
	Digits string // of an IMEI or IMEISV
}

// PEI returns an IMEI or IMEISV in the form of TS 29.571, and "" for another identity.
func (id MobileIdentity) PEI() string {
	switch id.Type {
	case IdentityIMEI:
		return "imei-" + id.Digits
	case IdentityIMEISV:
		return "imeisv-" + id.Digits
	}
	return ""
}

func (id MobileIdentity) String() string {
	switch id.Type {
	case IdentitySUCI:
		return id.SUCI.String()
	case IdentityGUTI:
		return id.GUTI.String()
	case IdentitySTMSI:
		return id.STMSI.String()
	case IdentityIMEI, IdentityIMEISV:
		return id.PEI()
	}
	return id.Type.String()
}

func identity(field *MobileIdentity) codec {
	c := value(field, decodeIdentity, encodeIdentity)
	return codec{c.read, func() ([]byte, bool) { return encodeIdentity(*field), field.Type != NoIdentity }}
}

func guti(field *GUTI) codec {
	return value(field, func(b []byte) (GUTI, error) {
		id, err := decodeIdentity(b)
		if err == nil && id.Type != IdentityGUTI {
			err = fmt.Errorf("its type is %v", id.Type)
		}
		return id.GUTI, err
	}, func(g GUTI) []byte {
		if g.IsZero() {
			return nil
		}
		return encodeIdentity(MobileIdentity{Type: IdentityGUTI, GUTI: g})
	})
}

func decodeIdentity(b []byte) (id MobileIdentity, err error) {
	switch id.Type = IdentityType(b[0] & identityTypeMask); id.Type {
	case IdentitySUCI:
		id.SUCI, err = decodeSUCI(b)
	case IdentityGUTI:
		if err = atLeast(b, gutiLength); err == nil {
			plmn, _ := DecodePLMN([3]byte(b[1:])) // a GUTI that is not ours, whatever else it is
			id.GUTI = GUTI{GUAMI{plmn, AMFID(uint24(b[4:]))}, TMSI(binary.BigEndian.Uint32(b[7:]))}
		}
	case IdentitySTMSI:
		if err = atLeast(b, stmsiLength); err == nil {
			amf := AMFID(binary.BigEndian.Uint16(b[1:]))
			id.STMSI = STMSI{amf.Set(), amf.Pointer(), TMSI(binary.BigEndian.Uint32(b[3:]))}
		}
	case IdentityIMEI:
		id.Digits, err = decodeEquipmentDigits(b, imeiDigits)
	case IdentityIMEISV:
		id.Digits, err = decodeEquipmentDigits(b, imeisvDigits)
	}
	return id, err
}

// decodeEquipmentDigits reads n digits, of which the first shares an octet with the type.
func decodeEquipmentDigits(b []byte, n int) (string, error) {
	rest, _ := decodeBCD(b[1:])
	if b[0]>>4 > 9 || len(rest) < n-1 {
		return "", errors.New("it has too few digits")
	}
	return string('0'+b[0]>>4) + rest[:n-1], nil
}

func encodeIdentity(id MobileIdentity) []byte {
	first := byte(id.Type)
	switch id.Type {
	case IdentitySUCI:
		return encodeSUCI(id.SUCI)
	case IdentityGUTI:
		plmn := id.GUTI.PLMN.Octets()
		b := appendUint24(append([]byte{highNibble | first}, plmn[:]...), uint32(id.GUTI.AMFID))
		return binary.BigEndian.AppendUint32(b, uint32(id.GUTI.TMSI))
	case IdentitySTMSI:
		b := binary.BigEndian.AppendUint16([]byte{highNibble | first}, uint16(NewAMFID(0, id.STMSI.Set, id.STMSI.Pointer)))
		return binary.BigEndian.AppendUint32(b, uint32(id.STMSI.TMSI))
	case IdentityIMEI, IdentityIMEISV:
		return appendBCD([]byte{(id.Digits[0]-'0')<<4 | byte(len(id.Digits)%2)*oddDigits | first}, id.Digits[1:])
	}
	return []byte{first}
}

func uint24(b []byte) uint32 { return uint32(b[0])<<16 | uint32(b[1])<<8 | uint32(b[2]) }

func appendUint24(dst []byte, v uint32) []byte { return append(dst, byte(v>>16), byte(v>>8), byte(v)) }
