package nf

// Callback is a kind of URI at which an NF reports on a UE. An SMF's is not one
// of them: it holds a random number, and needs no signature.
type Callback uint8

// The kinds. Their numbers are stored, and signed.
const (
	UAVCallback Callback = 1 << iota
	SDMCallback
	AMPolicyCallback
	DeregistrationCallback
)

// Callbacks is a set of kinds.
type Callbacks uint8

// Has reports whether a kind is in the set.
func (s Callbacks) Has(kind Callback) bool { return s&Callbacks(kind) != 0 }

// Set puts a kind in the set, or takes it out.
func (s *Callbacks) Set(kind Callback, member bool) {
	if *s &^= Callbacks(kind); member {
		*s |= Callbacks(kind)
	}
}
