package routing

import (
	"slices"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// Policy is the operator's choices. It is immutable once it is shared.
type Policy struct {
	PLMN             nas.PLMN
	DefaultDNN       nas.DNN
	SlicePreference  []nas.SNSSAI
	MaxSessionsPerUE int
	BackOff          time.Duration

	Emergency  *ConfigurationData // nil: not configured
	Onboarding *ConfigurationData

	LADNs           []LADN
	UASDNNs         []nas.DNN
	UASSlices       []nas.SNSSAI
	Congestion      []uectx.Congestion
	Slices          []SlicePolicy
	DNNReplacements []DNNReplacement
	// MappedSliceReplacements are of home networks' slices, for roaming UEs.
	MappedSliceReplacements []SliceReplacement
	N1Classes               nf.N1Classes
	CheckPRUSubscription    bool
	// ReplaceInPlace is that of each [nf.Establishment] with a replacement.
	ReplaceInPlace bool

	// ControlPlaneOnlyDNNs is the local policy of TS 23.501 5.31.4.1.
	ControlPlaneOnlyDNNs []nas.DNN
}

// Names reports whether any key of the policy names a DNN.
func (p *Policy) Names(dnn nas.DNN) bool {
	return slices.ContainsFunc(slices.Concat([]nas.DNN{p.DefaultDNN}, p.UASDNNs, p.ControlPlaneOnlyDNNs), dnn.Equal) ||
		slices.ContainsFunc([]*ConfigurationData{p.Emergency, p.Onboarding}, func(c *ConfigurationData) bool { return c != nil && dnn.Equal(c.DNN) }) ||
		slices.ContainsFunc(p.LADNs, func(l LADN) bool { return dnn.Equal(l.DNN) }) ||
		slices.ContainsFunc(p.Congestion, func(c uectx.Congestion) bool { return dnn.Equal(c.DNN) }) ||
		slices.ContainsFunc(p.DNNReplacements, func(r DNNReplacement) bool { return dnn.Equal(r.From) || dnn.Equal(r.To) })
}

// ConfigurationData is the AMF's emergency or onboarding configuration data.
// Each field is optional.
type ConfigurationData struct {
	DNN    nas.DNN
	SNSSAI nas.SNSSAI
	SMF    string
}

func (c *ConfigurationData) configured() bool { return c != nil && *c != ConfigurationData{} }

// LADN is a DNN that is available in some tracking areas only.
type LADN struct {
	DNN  nas.DNN
	TACs []nas.TAC
}

// SlicePolicy is a slice's area of service (NS-AoS) and its replacement.
type SlicePolicy struct {
	SNSSAI          nas.SNSSAI
	ServiceAreaTACs []nas.TAC  // none: everywhere
	ReplacedBy      nas.SNSSAI // absent: the slice is available
}

// slice returns the policy for a slice; the zero value if there is none.
func (p *Policy) slice(snssai nas.SNSSAI) SlicePolicy {
	for _, s := range p.Slices {
		if s.SNSSAI == snssai {
			return s
		}
	}
	return SlicePolicy{}
}

// SliceReplacement gives a slice its alternative.
type SliceReplacement struct{ From, To nas.SNSSAI }

// DNNReplacement replaces a DNN that would get #91. From may be the wildcard.
type DNNReplacement struct{ From, To nas.DNN }
