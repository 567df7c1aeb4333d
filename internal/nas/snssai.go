package nas

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// NoSD is the slice differentiator that stands for none (TS 23.003 28.4.2).
const NoSD = 0xffffff

// SNSSAI names a network slice (9.11.2.8). Values compare with ==, and the
// zero value is an absent S-NSSAI, which differs from SST 0.
type SNSSAI struct{ bits uint64 }

const snssaiPresent = 1 << 32

// NewSNSSAI returns the slice with that SST and the low 24 bits of sd.
func NewSNSSAI(sst uint8, sd uint32) SNSSAI {
	return SNSSAI{snssaiPresent | uint64(sst)<<24 | uint64(sd&NoSD)}
}

// ParseSNSSAI reads "1" or "1-00000a": a decimal SST and six hex digits of SD.
func ParseSNSSAI(text string) (SNSSAI, error) {
	sstText, sdText, hasSD := strings.Cut(text, "-")
	sst, err := strconv.ParseUint(sstText, 10, 8)
	if err != nil {
		return SNSSAI{}, fmt.Errorf("SST %q is not a number from 0 to 255", sstText)
	}
	if !hasSD {
		return NewSNSSAI(uint8(sst), NoSD), nil
	}
	sd, err := strconv.ParseUint(sdText, 16, 24)
	if err != nil || len(sdText) != 6 {
		return SNSSAI{}, fmt.Errorf("SD %q is not six hex digits", sdText)
	}
	return NewSNSSAI(uint8(sst), uint32(sd)), nil
}

// IsZero reports whether the S-NSSAI is absent.
func (s SNSSAI) IsZero() bool { return s.bits == 0 }

// SST returns the slice/service type.
func (s SNSSAI) SST() uint8 { return uint8(s.bits >> 24) }

// SD returns the slice differentiator, or [NoSD].
func (s SNSSAI) SD() uint32 { return uint32(s.bits & NoSD) }

// HasSD reports whether the slice has a differentiator.
func (s SNSSAI) HasSD() bool { return !s.IsZero() && s.SD() != NoSD }

// String returns the form that [ParseSNSSAI] reads, or "" when absent.
func (s SNSSAI) String() string {
	switch {
	case s.IsZero():
		return ""
	case s.HasSD():
		return fmt.Sprintf("%d-%06x", s.SST(), s.SD())
	}
	return strconv.Itoa(int(s.SST()))
}

// MarshalText writes the form of [SNSSAI.String].
func (s SNSSAI) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads what [SNSSAI.MarshalText] writes.
func (s *SNSSAI) UnmarshalText(text []byte) (err error) {
	if len(text) == 0 {
		*s = SNSSAI{}
		return nil
	}
	*s, err = ParseSNSSAI(string(text))
	return err
}

// decodeSNSSAI reads the value of an S-NSSAI IE, whose length says which fields it has.
func decodeSNSSAI(v []byte) (serving, mapped SNSSAI, err error) {
	switch len(v) {
	case 1:
		return NewSNSSAI(v[0], NoSD), SNSSAI{}, nil
	case 2:
		return NewSNSSAI(v[0], NoSD), NewSNSSAI(v[1], NoSD), nil
	case 4:
		return NewSNSSAI(v[0], uint24(v[1:])), SNSSAI{}, nil
	case 5:
		return NewSNSSAI(v[0], uint24(v[1:])), NewSNSSAI(v[4], NoSD), nil
	case 8:
		return NewSNSSAI(v[0], uint24(v[1:])), NewSNSSAI(v[4], uint24(v[5:])), nil
	}
	return SNSSAI{}, SNSSAI{}, fmt.Errorf("a length of %d is reserved", len(v))
}

// appendSNSSAI appends the shortest value that says both; nothing for an absent slice.
func appendSNSSAI(dst []byte, serving, mapped SNSSAI) []byte {
	dst = serving.appendFields(dst, serving.HasSD() || mapped.HasSD())
	return mapped.appendFields(dst, mapped.HasSD())
}

func (s SNSSAI) appendFields(dst []byte, withSD bool) []byte {
	switch {
	case s.IsZero():
		return dst
	case withSD:
		return appendUint24(append(dst, s.SST()), s.SD())
	}
	return append(dst, s.SST())
}

func validateMapping(serving, mapped SNSSAI) error {
	if serving.IsZero() && !mapped.IsZero() {
		return errors.New("a mapped S-NSSAI comes without the S-NSSAI that it maps")
	}
	return nil
}
