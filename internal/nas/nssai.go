package nas

// The most S-NSSAIs in an allowed or rejected NSSAI, and in any other (9.11.3.37).
const (
	MaxAllowedSlices    = 8
	MaxConfiguredSlices = 16
)

// RejectedSNSSAI is a member of a rejected NSSAI (9.11.3.46).
type RejectedSNSSAI struct {
	SNSSAI SNSSAI
	Cause  RejectionCause
}

// RejectionCause says where a rejected slice is not available.
type RejectionCause uint8

// The causes of a slice's rejection.
const (
	NotInPLMN RejectionCause = iota
	NotInRegistrationArea
)

// decodeNSSAI keeps the slices of the serving network, not those that they map to.
func decodeNSSAI(b []byte) (list []SNSSAI, err error) {
	for len(b) > 0 && len(list) < MaxConfiguredSlices {
		var s SNSSAI
		if s, b, err = cutSNSSAI(b[1:], b[0]); err != nil {
			return nil, err
		}
		list = append(list, s)
	}
	return list, nil
}

func decodeRejectedNSSAI(b []byte) (list []RejectedSNSSAI, err error) {
	for len(b) > 0 && len(list) < MaxAllowedSlices {
		r := RejectedSNSSAI{Cause: RejectionCause(b[0] & lowNibble)}
		if r.SNSSAI, b, err = cutSNSSAI(b[1:], b[0]>>4); err != nil {
			return nil, err
		}
		list = append(list, r)
	}
	return list, nil
}

func cutSNSSAI(b []byte, length byte) (s SNSSAI, rest []byte, err error) {
	if int(length) > len(b) {
		return s, nil, errCutShort
	}
	s, _, err = decodeSNSSAI(b[:length])
	return s, b[length:], err
}

func encodeNSSAI(list []SNSSAI) (b []byte) {
	for _, s := range list {
		fields := s.appendFields(nil, s.HasSD())
		b = append(append(b, byte(len(fields))), fields...)
	}
	return b
}

func encodeRejectedNSSAI(list []RejectedSNSSAI) (b []byte) {
	for _, r := range list {
		fields := r.SNSSAI.appendFields(nil, r.SNSSAI.HasSD())
		b = append(append(b, byte(len(fields))<<4|byte(r.Cause)), fields...)
	}
	return b
}
