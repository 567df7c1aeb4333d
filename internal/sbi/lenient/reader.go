package lenient

import "sync"

// A Deviation is a form that is not the specification's, but is understood.
type Deviation string

// The deviations, with the cores that are known for them.
const (
	BareReference    Deviation = "a resource is named by its ID alone, not by a URI"             // SD-Core
	NoScheme         Deviation = "a URI has no scheme"                                           // OAI
	UnspecifiedHost  Deviation = "a URI has the address that the NF listens on, not its own"     // any, when bound to 0.0.0.0
	MisnamedLink     Deviation = "the only link of a challenge has another name than its method" // SD-Core, OAI
	DecimalSD        Deviation = "an SD is in decimal"                                           // OAI
	IrregularHex     Deviation = "an SD or a TAC is not padded to its length, or begins with 0x"
	BareIMSI         Deviation = "a SUPI lacks its prefix imsi-"                     // OAI
	SUCIAsSUPI       Deviation = "an unconcealed SUCI stands where a SUPI should be" // OAI
	BooleanResult    Deviation = "authResult is a boolean"                           // OAI
	TwoContentTypes  Deviation = "a multipart request has a second Content-Type"     // OAI
	SDMVersion1      Deviation = "Nudm_SDM is served as v1 only"                     // OAI
	PLMNAsDigitsOnly Deviation = "plmn-id is understood only as digits, not as JSON" // SD-Core
)

// A Reader reads by the rule of the package, and is safe for concurrent use.
// A nil one warns of nothing.
type Reader struct {
	warn   func(Deviation)
	warned sync.Map // by Deviation
}

// NewReader returns a reader that calls warn once for each deviation. It is not
// told the value, which may name a subscriber.
func NewReader(warn func(Deviation)) *Reader { return &Reader{warn: warn} }

// Tolerate records that a peer has deviated.
func (r *Reader) Tolerate(d Deviation) {
	if r == nil {
		return
	}
	if _, before := r.warned.LoadOrStore(d, true); !before {
		r.warn(d)
	}
}
