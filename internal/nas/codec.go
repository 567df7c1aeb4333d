package nas

import (
	"fmt"
	mathbits "math/bits"
)

// codec moves the value of an IE into the fields of a message, and out of them.
type codec struct {
	// read gets at least one octet, ignores any surplus, and on an error leaves the fields alone.
	read func([]byte) error
	// write also reports whether an optional IE is there.
	write func() ([]byte, bool)
}

// unread is for an IE that is of no use here, and whose IEI does not tell how to skip it.
var unread = codec{func([]byte) error { return nil }, func() ([]byte, bool) { return nil, false }}

// value binds a field to its two functions. encode gives nothing for an absent value.
func value[T any](field *T, decode func([]byte) (T, error), encode func(T) []byte) codec {
	return codec{
		func(b []byte) error {
			v, err := decode(b)
			if err == nil {
				*field = v
			}
			return err
		},
		func() ([]byte, bool) {
			b := encode(*field)
			return b, len(b) > 0
		},
	}
}

// present lets a field of its own say whether the IE is there.
func present(has *bool, c codec) codec {
	return codec{
		func(b []byte) error {
			err := c.read(b)
			*has = err == nil
			return err
		},
		func() ([]byte, bool) {
			b, _ := c.write()
			return b, *has
		},
	}
}

func atLeast(b []byte, n int) error {
	if len(b) < n {
		return fmt.Errorf("it has %d octets instead of %d", len(b), n)
	}
	return nil
}

// octets keeps the whole value.
func octets[T ~[]byte](field *T, least int) codec {
	return value(field, func(b []byte) (T, error) { return b, atLeast(b, least) }, func(v T) []byte { return v })
}

// exactly keeps the first n octets.
func exactly(field *[]byte, n int) codec {
	return value(field, func(b []byte) ([]byte, error) { return b[:min(n, len(b))], atLeast(b, n) }, func(v []byte) []byte { return v })
}

func octet[T ~uint8](field *T) codec { return packed(bits(field, 0xff)) }

// bitField is a part of an octet.
type bitField struct {
	set func(octet byte)
	get func() byte
}

func bits[T ~uint8](field *T, mask byte) bitField {
	shift := mathbits.TrailingZeros8(mask)
	return bitField{func(o byte) { *field = T(o & mask >> shift) }, func() byte { return byte(*field) << shift & mask }}
}

func flag(field *bool, mask byte) bitField {
	return bitField{func(o byte) { *field = o&mask != 0 }, func() byte { return bit(*field) * mask }}
}

// packed is a value of one octet, which is absent if zero.
func packed(fields ...bitField) codec {
	return codec{
		func(b []byte) error {
			for _, f := range fields {
				f.set(b[0])
			}
			return nil
		},
		func() ([]byte, bool) {
			var o byte
			for _, f := range fields {
				o |= f.get()
			}
			return []byte{o}, o != 0
		},
	}
}
