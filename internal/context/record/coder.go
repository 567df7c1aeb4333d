package record

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"sync"
)

// A coder reads or writes a body. One function lists a type's fields for both
// directions, so that the two cannot disagree. Writing never changes the value.
type coder struct {
	reading bool
	out     []byte
	in      cursor
	err     error
}

// fields lists the fields of a T, in ascending order of their tags.
type fields[T any] func(*coder, *T)

var coders = sync.Pool{New: func() any { return new(coder) }}

func (c *coder) release() {
	*c = coder{}
	coders.Put(c)
}

func encode[T any](head []byte, value *T, of fields[T]) ([]byte, error) {
	c := coders.Get().(*coder)
	defer c.release()
	c.out = head
	of(c, value)
	if len(c.out) > MaxSize {
		return nil, ErrTooLarge
	}
	return c.out, c.err
}

func decode[T any](body string, value *T, of fields[T]) error {
	if len(body) > MaxSize {
		return ErrTooLarge
	}
	c := coders.Get().(*coder)
	defer c.release()
	c.reading = true
	readBody(c, body, value, of)
	return c.err
}

func (c *coder) fail(format string, args ...any) {
	if c.err == nil {
		c.err = fmt.Errorf("%w: %s", ErrMalformed, fmt.Sprintf(format, args...))
	}
}

// endOfBody is the tag of a cursor that has passed the last field.
const endOfBody = math.MaxUint64

// A cursor stands on one field of a body.
type cursor struct {
	tag    uint64
	sized  bool
	number uint64
	octets string
	rest   string
}

// advance moves to the next field. If that is broken or out of order, it moves
// to the end and returns false.
func (c *cursor) advance() bool {
	previous := c.tag
	c.tag = endOfBody
	if c.rest == "" {
		return true
	}
	key, rest, keyOK := cutVarint(c.rest)
	number, rest, numberOK := cutVarint(rest)
	c.sized = key&1 == 1
	if !keyOK || !numberOK || key>>1 < previous || c.sized && number > uint64(len(rest)) {
		return false
	}
	c.tag, c.number, c.rest = key>>1, number, rest
	if c.sized {
		c.octets, c.rest = rest[:number], rest[number:]
	}
	return true
}

func cutVarint(s string) (value uint64, rest string, ok bool) {
	for i := range min(len(s), binary.MaxVarintLen64) {
		value |= uint64(s[i]&0x7f) << (7 * i)
		if s[i] < 0x80 {
			return value, s[i+1:], true
		}
	}
	return 0, "", false
}

func (c *coder) next() {
	if !c.in.advance() {
		c.fail("a field is cut short or out of order")
	}
}

// at skips unknown fields, and reports whether the cursor then stands on tag.
func (c *coder) at(tag uint64, sized bool) bool {
	return c.in.tag <= tag && c.seek(tag, sized)
}

func (c *coder) seek(tag uint64, sized bool) bool {
	for c.in.tag < tag {
		c.next()
	}
	if c.in.tag == tag && c.in.sized != sized {
		c.fail("field %d is of the wrong kind", tag)
		return false
	}
	return c.in.tag == tag
}

func (c *coder) takeNumber() uint64 {
	number := c.in.number
	c.next()
	return number
}

func (c *coder) takeOctets() string {
	octets := c.in.octets
	c.next()
	return octets
}

func readBody[T any](c *coder, body string, value *T, of fields[T]) {
	outer := c.in
	c.in = cursor{rest: body}
	c.next()
	of(c, value)
	for c.in.tag != endOfBody {
		c.next()
	}
	c.in = outer
}

func (c *coder) putNumber(tag, number uint64) {
	c.out = binary.AppendUvarint(binary.AppendUvarint(c.out, tag<<1), number)
}

func (c *coder) putSize(tag uint64, size int) {
	c.out = binary.AppendUvarint(binary.AppendUvarint(c.out, tag<<1|1), uint64(size))
}

// writeBody writes a nested body, and reports whether it has any field.
func writeBody[T any](c *coder, tag uint64, value *T, of fields[T]) bool {
	c.putSize(tag, 0)
	start := len(c.out)
	of(c, value)
	var scratch [binary.MaxVarintLen64]byte
	size := len(c.out) - start
	c.out = slices.Replace(c.out, start-1, start, binary.AppendUvarint(scratch[:0], uint64(size))...)
	return size > 0
}
