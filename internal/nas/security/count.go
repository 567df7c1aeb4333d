package security

// Direction is that of a message. Its values are those of the algorithms' DIRECTION.
type Direction uint8

// The directions.
const (
	Uplink Direction = iota
	Downlink
)

// Count is a NAS COUNT: an overflow counter of 16 bits, and a sequence number of 8 (TS 24.501 4.4.3.1).
type Count uint32

// MaxCount is the last COUNT that a key may be used with.
const MaxCount Count = 1<<24 - 1

// sqnRange is how many COUNTs share one value of the overflow counter.
const sqnRange = 256

// SQN is the sequence number, the only part of a COUNT that is sent.
func (c Count) SQN() uint8 { return uint8(c) }

// NearWrap reports whether it is time for a new key (TS 24.501 4.4.3.5).
func (c Count) NearWrap() bool { return c > MaxCount-1<<16 }

// estimate returns the first COUNT from c on that has the sequence number.
func (c Count) estimate(sqn uint8) Count { return c + Count(sqn-c.SQN()) }
