package nas

import (
	"errors"
	"fmt"
	"time"
)

// The Time zone and time IE (TS 24.008 10.5.3.9) has the digits of timeLayout in
// UTC, and then two for the zone.
const (
	timeLength   = 7
	timeLayout   = "20060102150405"
	century      = "20"
	zoneStep     = 15 * 60 // seconds
	zoneNegative = 0x08
)

func encodeTime(t time.Time) []byte {
	if t.IsZero() {
		return nil
	}
	_, offset := t.Zone()
	b := appendBCD(nil, fmt.Sprintf("%s%02d", t.UTC().Format(timeLayout)[len(century):], max(offset, -offset)/zoneStep))
	b[timeLength-1] |= bit(offset < 0) * zoneNegative
	return b
}

func decodeTime(b []byte) (time.Time, error) {
	digits, _ := decodeBCD(b[:timeLength-1])
	t, err := time.Parse(timeLayout, century+digits)
	zone := b[timeLength-1]
	if err != nil || zone>>4 > 9 {
		return time.Time{}, errors.New("it is not a time")
	}
	offset := int(zone&0b111*10+zone>>4) * zoneStep
	if zone&zoneNegative != 0 {
		offset = -offset
	}
	return t.In(time.FixedZone("", offset)), nil
}
