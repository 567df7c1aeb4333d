package nas

const bcdFiller = 0xf

// appendBCD packs digits two to an octet, the first in the low nibble, and fills up the last.
func appendBCD(dst []byte, digits string) []byte {
	for i := 0; i < len(digits); i += 2 {
		second := byte(bcdFiller)
		if i+1 < len(digits) {
			second = digits[i+1] - '0'
		}
		dst = append(dst, second<<4|(digits[i]-'0'))
	}
	return dst
}

// decodeBCD returns the leading digits, and whether only fillers follow them.
func decodeBCD(b []byte) (digits string, ok bool) {
	text, ok := make([]byte, 0, 2*len(b)), true
	for i := range 2 * len(b) {
		switch nibble := b[i/2] >> (i % 2 * 4) & lowNibble; {
		case nibble <= 9 && len(text) == i:
			text = append(text, '0'+nibble)
		case nibble != bcdFiller:
			ok = false
		}
	}
	return string(text), ok
}
