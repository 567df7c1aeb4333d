package record

import (
	"time"

	"github.com/amf-router/amf-router/internal/nas"
)

// The kinds of field. Each function reads or writes one.

type unsigned interface {
	~uint8 | ~uint16 | ~uint32 | ~uint64
}

func number[T unsigned](c *coder, tag uint64, value *T) { bounded(c, tag, value, ^T(0)) }

// bounded is a number that is never above highest, since it is used as an index.
func bounded[T unsigned](c *coder, tag uint64, value *T, highest T) {
	n := uint64(*value)
	switch {
	case !c.reading && n != 0:
		c.putNumber(tag, n)
	case c.reading && c.at(tag, false):
		n = c.takeNumber()
		*value = T(n)
	}
	if n > uint64(highest) {
		c.fail("field %d is %d, above %d", tag, n, uint64(highest))
	}
}

func boolean(c *coder, tag uint64, value *bool) {
	switch {
	case !c.reading && *value:
		c.putNumber(tag, 1)
	case c.reading && c.at(tag, false):
		*value = c.takeNumber() != 0
	}
}

func text[T ~string](c *coder, tag uint64, value *T) {
	switch {
	case !c.reading && *value != "":
		c.putSize(tag, len(*value))
		c.out = append(c.out, *value...)
	case c.reading && c.at(tag, true):
		*value = T(c.takeOctets())
	}
}

func octets(c *coder, tag uint64, value *[]byte) {
	switch {
	case !c.reading && len(*value) > 0:
		c.putSize(tag, len(*value))
		c.out = append(c.out, *value...)
	case c.reading && c.at(tag, true):
		*value = append([]byte(nil), c.takeOctets()...)
	}
}

// instant is a time, in milliseconds since 1970.
func instant(c *coder, tag uint64, value *time.Time) {
	switch {
	case !c.reading && !value.IsZero():
		c.putNumber(tag, uint64(value.UnixMilli()))
	case c.reading && c.at(tag, false):
		*value = time.UnixMilli(int64(c.takeNumber()))
	}
}

// duration is in nanoseconds.
func duration(c *coder, tag uint64, value *time.Duration) {
	switch {
	case !c.reading && *value != 0:
		c.putNumber(tag, uint64(*value))
	case c.reading && c.at(tag, false):
		*value = time.Duration(c.takeNumber())
	}
}

// snssai is the SST below the inverted SD, so that a slice without an SD is short.
func snssai(c *coder, tag uint64, value *nas.SNSSAI) {
	switch {
	case !c.reading && !value.IsZero():
		c.putNumber(tag, uint64(value.SD()^nas.NoSD)<<8|uint64(value.SST()))
	case c.reading && c.at(tag, false):
		n := c.takeNumber()
		*value = nas.NewSNSSAI(uint8(n), uint32(n>>8)^nas.NoSD)
	}
}

// nested is a struct, which is left out if all its fields are.
func nested[T any](c *coder, tag uint64, value *T, of fields[T]) {
	switch {
	case !c.reading:
		if start := len(c.out); !writeBody(c, tag, value, of) {
			c.out = c.out[:start]
		}
	case c.at(tag, true):
		readBody(c, c.takeOctets(), value, of)
	}
}

// optional is a struct for which empty and absent differ.
func optional[T any](c *coder, tag uint64, value **T, of fields[T]) {
	switch {
	case !c.reading && *value != nil:
		writeBody(c, tag, *value, of)
	case c.reading && c.at(tag, true):
		*value = new(T)
		readBody(c, c.takeOctets(), *value, of)
	}
}

// list is a body for each member. An empty list reads as nil.
func list[T any](c *coder, tag uint64, values *[]T, of fields[T]) {
	switch {
	case !c.reading:
		for i := range *values {
			writeBody(c, tag, &(*values)[i], of)
		}
	case c.at(tag, true):
		count := 0
		for ahead := c.in; ahead.tag == tag && ahead.sized; ahead.advance() {
			count++
		}
		*values = make([]T, count)
		for i := range *values {
			readBody(c, c.takeOctets(), &(*values)[i], of)
		}
	}
}

// The bodies of list members that are single values.

func textMember(c *coder, value *string)       { text(c, 1, value) }
func dnnMember(c *coder, value *nas.DNN)       { text(c, 1, value) }
func tacMember(c *coder, value *nas.TAC)       { number(c, 1, value) }
func snssaiMember(c *coder, value *nas.SNSSAI) { snssai(c, 1, value) }
