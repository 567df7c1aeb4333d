package nf

import (
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
)

// Type is a kind of network function.
type Type string

// The network functions that the router and the NGAP node talk to.
const (
	SMF   Type = "SMF"
	SMSF  Type = "SMSF"
	LMF   Type = "LMF"
	UDM   Type = "UDM"
	PCF   Type = "PCF"
	UASNF Type = "UAS-NF"
	AUSF  Type = "AUSF"
	NRF   Type = "NRF"
)

// Targets lists the types that can receive a payload.
var Targets = []Type{SMF, SMSF, LMF, UDM, PCF, UASNF}

// Source says how the router came to know an instance.
type Source uint8

// The sources of an instance.
const (
	Configured Source = iota
	Discovered
	// Delegated stands for whichever instance the SCP picks. It has no URL.
	Delegated
)

// Instance is one network function. It is immutable once it is shared.
type Instance struct {
	ID         string // the configured name, else the instance ID
	InstanceID string // NF instance ID, if known
	Type       Type
	Source     Source
	URL        string // apiRoot
	FQDN       string // an SMF's PGW FQDN, by which a UDM may name it
	Priority   uint16 // lower is preferred
	Capacity   uint16 // weight among equal priorities; zero counts as DefaultCapacity

	// RecoveryTime is when it last started, if the NRF says.
	RecoveryTime time.Time

	// Coverage is what an SMF serves. Without any, it serves everything.
	Coverage []Coverage
	// Drained keeps new sessions away from an SMF.
	Drained bool

	// RoutingIDs are the octets of Additional information that lead to an LMF.
	RoutingIDs []string
	// N1NotifyURIs are default callbacks for N1 messages; class "" is any class.
	N1NotifyURIs map[N1Class]string
	// UAVIDPrefixes are the UAV IDs of a UAS-NF. Without any, it takes all.
	UAVIDPrefixes []string
}

// DefaultCapacity is the weight of an instance that states none.
const DefaultCapacity = 100

// Coverage is one smfInfo block: slices and DNNs, served in an area.
type Coverage struct {
	Slices []SliceCoverage // none: every slice and DNN
	Area   Area
	// Priority, when set, replaces that of the instance for this block.
	Priority *uint16
}

// SliceCoverage is the DNNs that an SMF serves in a slice, or in a range of slices.
type SliceCoverage struct {
	SNSSAI   nas.SNSSAI
	AnySD    bool
	SDRanges []Range
	DNNs     []nas.DNN // none, or the wildcard: every DNN
}

// Range is an inclusive range of SDs or TACs.
type Range struct{ First, Last uint32 }

// Area is a set of tracking areas. Without members it is everywhere.
type Area struct {
	TACs     []Range
	Patterns []*regexp.Regexp // for the TAC as hex digits
}

// IsNamed reports whether name is the instance's ID, instance ID or FQDN.
func (i *Instance) IsNamed(name string) bool {
	return name != "" && (name == i.ID || strings.EqualFold(name, i.InstanceID) || strings.EqualFold(name, i.FQDN))
}

// Find returns the instance with that name, or nil.
func Find(instances []*Instance, name string) *Instance {
	if i := slices.IndexFunc(instances, func(i *Instance) bool { return i.IsNamed(name) }); i >= 0 {
		return instances[i]
	}
	return nil
}

// MarkDrained returns a copy of the list in which the SMFs with those names are drained.
func MarkDrained(smfs []*Instance, names []string) []*Instance {
	smfs = slices.Clone(smfs)
	for i, smf := range smfs {
		if slices.ContainsFunc(names, smf.IsNamed) {
			drained := *smf
			drained.Drained = true
			smfs[i] = &drained
		}
	}
	return smfs
}

// Lookup is the result of asking an NF for something. The zero value has not
// been asked for yet.
type Lookup[T any] struct {
	Value   T
	Settled bool  // asking again will not help
	Err     error // why it could not be had; Value may still hold a part
}

// Known returns a settled lookup.
func Known[T any](value T) Lookup[T] { return Lookup[T]{Value: value, Settled: true} }

// Directory lists the NFs that are known now, without I/O.
type Directory interface {
	// Instances returns those of one type, configured ones first and in a
	// stable order. Until discovery has run it is unsettled, and holds only the
	// configured ones.
	Instances(Type) Lookup[[]*Instance]
}

// Static is a directory that never changes.
type Static map[Type][]*Instance

// Instances implements [Directory].
func (s Static) Instances(t Type) Lookup[[]*Instance] { return Known(s[t]) }
