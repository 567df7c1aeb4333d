package nas

// NgKSI is a NAS key set identifier (9.11.3.32): three bits of value, and a
// fourth for a context that is mapped from EPS.
type NgKSI uint8

// NoKey is the identifier of a UE that has no key. Those below it name native contexts.
const NoKey NgKSI = 7

const minCapabilityLength = 2

// SecurityCapability is the value of a UE security capability IE (9.11.3.54), as
// the UE sent it: a bit for each 5G ciphering algorithm, 5G integrity algorithm,
// and perhaps EPS algorithm of either kind, an octet each.
type SecurityCapability []byte

// Ciphers reports whether the UE has the 5G ciphering algorithm of that number.
func (c SecurityCapability) Ciphers(algorithm uint8) bool { return hasBit(c, 0, 0x80>>algorithm) }

// Protects reports whether the UE has the 5G integrity algorithm of that number.
func (c SecurityCapability) Protects(algorithm uint8) bool { return hasBit(c, 1, 0x80>>algorithm) }

// MMCapability is the value of a 5GMM capability IE (9.11.3.1).
type MMCapability []byte

// ServiceGapControl reports the SGC bit.
func (c MMCapability) ServiceGapControl() bool { return hasBit(c, 0, 0x80) }

func hasBit(b []byte, octet int, mask byte) bool { return octet < len(b) && b[octet]&mask != 0 }
