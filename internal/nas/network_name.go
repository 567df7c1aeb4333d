package nas

import (
	"encoding/binary"
	"slices"
	"unicode/utf16"
)

// MaxNetworkNameLength is the most characters of a network name that are sent.
const MaxNetworkNameLength = 63

// The first octet of a Network name IE (TS 24.008 10.5.3.5a), less its count of spare bits.
const (
	nameInGSM  = 0x80
	nameInUCS2 = 0x90
)

// gsmAlphabet is the default alphabet of TS 23.038 6.2.1, less its extension table.
var gsmAlphabet = []rune("@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞ\u00a0ÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?" +
	"¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà")

const gsmEscape = 0x1b

// encodeNetworkName uses the default alphabet if that has every character, and else UCS2.
func encodeNetworkName(name string) []byte {
	if name == "" {
		return nil
	}
	runes := []rune(name)
	runes = runes[:min(len(runes), MaxNetworkNameLength)]
	b := make([]byte, 1+(7*len(runes)+7)/8)
	b[0] = nameInGSM | byte(8*(len(b)-1)-7*len(runes))
	for i, r := range runes {
		septet := slices.Index(gsmAlphabet, r)
		if septet < 0 || septet == gsmEscape {
			return encodeUCS2Name(runes)
		}
		at, shift := 1+7*i/8, 7*i%8
		if b[at] |= byte(septet << shift); shift > 1 {
			b[at+1] = byte(septet >> (8 - shift))
		}
	}
	return b
}

func encodeUCS2Name(runes []rune) []byte {
	b := []byte{nameInUCS2}
	for _, unit := range utf16.Encode(runes) {
		b = binary.BigEndian.AppendUint16(b, unit)
	}
	return b
}

func decodeNetworkName(b []byte) (string, error) {
	var runes []rune
	switch scheme, spare, text := b[0]>>4&0b111, int(b[0]&0b111), b[1:]; scheme {
	case nameInGSM >> 4 & 0b111:
		for i := range (8*len(text) - spare) / 7 {
			at, shift := 7*i/8, 7*i%8
			septet := text[at] >> shift
			if shift > 1 {
				septet |= text[at+1] << (8 - shift)
			}
			runes = append(runes, gsmAlphabet[septet&0x7f])
		}
	case nameInUCS2 >> 4 & 0b111:
		units := make([]uint16, len(text)/2)
		for i := range units {
			units[i] = binary.BigEndian.Uint16(text[2*i:])
		}
		runes = utf16.Decode(units)
	default:
		return "", reservedValue(scheme)
	}
	return string(runes[:min(len(runes), MaxNetworkNameLength)]), nil
}
