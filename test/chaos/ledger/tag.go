package ledger

import (
	"bytes"
	"fmt"
	"strconv"
)

// Tag names one payload, and travels in it. Tags rise in the order of sending.
type Tag uint64

const (
	tagPrefix = "chaos-"
	tagDigits = 12
)

// Octets returns the tag as it goes into a payload.
func (t Tag) Octets() []byte { return fmt.Appendf(nil, "%s%0*d", tagPrefix, tagDigits, t) }

// FindTag returns the tag in a message of any format, or zero.
func FindTag(message []byte) Tag {
	_, rest, _ := bytes.Cut(message, []byte(tagPrefix))
	tag, _ := strconv.ParseUint(string(rest[:min(len(rest), tagDigits)]), 10, 64)
	return Tag(tag)
}

func (l *Ledger) newTag() Tag {
	l.lastTag++
	return l.lastTag
}
