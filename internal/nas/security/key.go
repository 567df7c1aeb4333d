package security

import (
	"encoding/hex"
	"fmt"
	"io"
	"strings"
)

// Key is a key of 256 bits, such as K_SEAF, K_AMF or K_gNB. It never prints: slice it for its octets.
type Key [32]byte

// Key128 is a key of 128 bits, such as K, OPc or CK. It never prints: slice it for its octets.
type Key128 [16]byte

const secret = "[secret]"

func (Key) String() string    { return secret }
func (Key128) String() string { return secret }

// Format hides the key from every verb, %x and %#v included.
func (Key) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, secret) }

// Format hides the key from every verb, %x and %#v included.
func (Key128) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, secret) }

// MarshalText hides the key from JSON and YAML.
func (Key) MarshalText() ([]byte, error) { return []byte(secret), nil }

// MarshalText hides the key from JSON and YAML.
func (Key128) MarshalText() ([]byte, error) { return []byte(secret), nil }

// ParseKey reads 64 hexadecimal digits. Its error does not repeat them.
func ParseKey(digits string) (Key, error) {
	var k Key
	err := parseHex(k[:], digits)
	return k, err
}

// ParseKey128 reads 32 hexadecimal digits. Its error does not repeat them.
func ParseKey128(digits string) (Key128, error) {
	var k Key128
	err := parseHex(k[:], digits)
	return k, err
}

// parseHex allows blanks between the digits, as subscriber databases show keys.
func parseHex(key []byte, digits string) error {
	digits = strings.TrimPrefix(strings.ToLower(strings.Join(strings.Fields(digits), "")), "0x")
	if len(digits) != 2*len(key) {
		return fmt.Errorf("a key has %d hexadecimal digits, not %d", 2*len(key), len(digits))
	}
	if _, err := hex.Decode(key, []byte(digits)); err != nil {
		clear(key)
		return fmt.Errorf("a key has %d hexadecimal digits, and no other characters", 2*len(key))
	}
	return nil
}
