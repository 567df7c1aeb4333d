package nas

// PDUSessionID is a PDU session identity (9.11.3.41).
type PDUSessionID uint8

// MaxPDUSessionID is the highest identity that a UE may use.
const MaxPDUSessionID PDUSessionID = 15

// Valid reports whether the identity is neither unassigned nor reserved.
func (id PDUSessionID) Valid() bool { return id >= 1 && id <= MaxPDUSessionID }
