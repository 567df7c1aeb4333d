package routing

import (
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
