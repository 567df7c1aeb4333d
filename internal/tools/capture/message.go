package capture

import (
	"time"

	"github.com/amf-router/amf-router/internal/nas"
)

// Direction says which way a message went.
type Direction uint8

// The directions.
const (
	Uplink Direction = iota
	Downlink
)

// String returns "uplink" or "downlink".
func (d Direction) String() string {
	if d == Downlink {
		return "downlink"
	}
	return "uplink"
}

// UE numbers the UEs of a capture from 1, in the order in which they appear.
// A UE is known by its SCTP association and NGAP IDs. It keeps its number through
// a handover, and through idle mode if the capture shows its 5G-TMSI.
type UE int

// Message is one NAS PDU. Its octets belong to the caller.
type Message struct {
	Frame     int // from 1, as in Wireshark; of the fragment that completed it
	Time      time.Time
	Direction Direction

	UE          UE
	RANUENGAPID uint32
	AMFUENGAPID uint64 // zero in an INITIAL UE MESSAGE

	// Where the RAN last said that the UE is.
	Access nas.Access
	TAC    nas.TAC
	HasTAC bool

	// NAS is the message without its security header, or nil if it is Ciphered.
	// A PDU that is no 5GMM message is given as it is.
	NAS      []byte
	Ciphered bool
}
