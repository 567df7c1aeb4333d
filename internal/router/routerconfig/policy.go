package routerconfig

import (
	"slices"
	"strings"
	"time"

	"github.com/amf-router/amf-router/internal/config"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/strict"
	"github.com/amf-router/amf-router/internal/routing"
)

type policySection struct {
	DefaultDNN       nas.DNN       `yaml:"default_dnn" doc:"Used if neither the UE nor its subscription names a DNN. It need not be subscribed."`
	SlicePreference  []nas.SNSSAI  `yaml:"slice_preference" doc:"Decides among several slices when the UE names none."`
	MaxSessionsPerUE int           `yaml:"max_sessions_per_ue" default:"15" min:"1" max:"15" doc:"One more gets #65."`
	BackOff          time.Duration `yaml:"back_off" default:"1m" min:"1ms" doc:"The timer that goes with #22, #67 and #69, unless something else gives one."`

	Emergency  *configurationData `yaml:"emergency" doc:"The emergency configuration data. Left out: emergency requests get #90."`
	Onboarding *configurationData `yaml:"onboarding" doc:"The onboarding configuration data."`

	LADNs                []ladn             `yaml:"ladns" doc:"Local area data networks."`
	ControlPlaneOnlyDNNs []nas.DNN          `yaml:"control_plane_only_dnns" doc:"DNNs whose sessions get no user plane, if the UE supports control_plane_ciot."`
	UASDNNs              []nas.DNN          `yaml:"uas_dnns" doc:"DNNs of UAS services: #79 for a UE that may not use them."`
	UASSNSSAIs           []nas.SNSSAI       `yaml:"uas_snssais" doc:"Slices of UAS services."`
	Congestion           []congestion       `yaml:"congestion" doc:"What is congested: a DNN (#22), both (#67) or a slice (#69)."`
	Slices               []slicePolicy      `yaml:"slices" doc:"Areas of service and replacements of slices."`
	DNNReplacements      []dnnReplacement   `yaml:"dnn_replacement" doc:"For a DNN that would get #91. The first match is used, once."`
	MappedSlices         []sliceReplacement `yaml:"mapped_slice_replacement" doc:"Replaces home networks' slices, for roaming UEs that support replacement."`

	SubscriptionTTL      time.Duration `yaml:"subscription_ttl" default:"1m" doc:"How long what the UDM said is used before it is asked again."`
	AMPolicyAssociation  bool          `yaml:"am_policy_association" default:"true" doc:"Makes an AM policy association at the PCF, which free5GC needs."`
	CheckPRUSubscription bool          `yaml:"check_pru_subscription" doc:"Asks the UDM before each message of a positioning reference unit, and drops it unless the UE is subscribed as one. Else the LMF decides."`
	RejectDuringHandover bool          `yaml:"reject_during_handover" doc:"Answers a transfer during an N2 handover with 409, as TS 29.518 has it, instead of keeping it. Neither free5GC's nor Open5GS's SMF tries again."`
}

type configurationData struct {
	DNN    nas.DNN    `yaml:"dnn" doc:"The DNN of such sessions."`
	SNSSAI nas.SNSSAI `yaml:"snssai" doc:"Their slice."`
	SMF    string     `yaml:"smf" format:"name" doc:"Their SMF. Left out: one that serves the DNN and slice."`
}

type ladn struct {
	DNN  nas.DNN   `yaml:"dnn" required:"true" doc:"The LADN's DNN."`
	TACs []nas.TAC `yaml:"tacs" required:"true" doc:"Its service area."`
}

type congestion struct {
	DNN      nas.DNN       `yaml:"dnn" doc:"The congested DNN."`
	SNSSAI   nas.SNSSAI    `yaml:"snssai" doc:"The congested slice."`
	BackOff  time.Duration `yaml:"back_off" doc:"Left out: policy.back_off."`
	UserData bool          `yaml:"user_data" doc:"Returns the CIoT user data of its sessions too."`
}

type slicePolicy struct {
	SNSSAI          nas.SNSSAI `yaml:"snssai" required:"true" doc:"The slice."`
	ServiceAreaTACs []nas.TAC  `yaml:"service_area_tacs" doc:"Its area of service (NS-AoS). Left out: everywhere."`
	ReplacedBy      nas.SNSSAI `yaml:"replaced_by" doc:"The alternative slice, for UEs that support replacement."`
}

type sliceReplacement struct {
	From nas.SNSSAI `yaml:"from" required:"true" doc:"The mapped S-NSSAI."`
	To   nas.SNSSAI `yaml:"to" required:"true" doc:"Its alternative. The serving slice is the one that maps to it, else it stays."`
}

type dnnReplacement struct {
	From nas.DNN `yaml:"from" format:"DNN or wildcard" required:"true" doc:"The DNN that was asked for."`
	To   nas.DNN `yaml:"to" required:"true" doc:"The DNN to use."`
}

// policy makes the rules' policy, for a configuration that has all else.
func (s *policySection) policy(d *strict.Decoder, c *Config) routing.Policy {
	s.check(d)
	return routing.Policy{
		PLMN:                 c.AMF.PLMN,
		DefaultDNN:           s.DefaultDNN,
		SlicePreference:      s.SlicePreference,
		MaxSessionsPerUE:     s.MaxSessionsPerUE,
		BackOff:              s.BackOff,
		Emergency:            s.Emergency.data(d, "policy.emergency", c),
		Onboarding:           s.Onboarding.data(d, "policy.onboarding", c),
		LADNs:                convert(s.LADNs, func(l ladn) routing.LADN { return routing.LADN(l) }),
		ControlPlaneOnlyDNNs: s.ControlPlaneOnlyDNNs,
		UASDNNs:              s.UASDNNs,
		UASSlices:            s.UASSNSSAIs,
		Congestion: convert(s.Congestion, func(c congestion) uectx.Congestion {
			return uectx.Congestion{DNN: c.DNN, SNSSAI: c.SNSSAI, BackOff: c.BackOff, UserData: c.UserData}
		}),
		Slices:               convert(s.Slices, func(s slicePolicy) routing.SlicePolicy { return routing.SlicePolicy(s) }),
		DNNReplacements:      convert(s.DNNReplacements, func(r dnnReplacement) routing.DNNReplacement { return routing.DNNReplacement(r) }),
		CheckPRUSubscription: s.CheckPRUSubscription,
		ReplaceInPlace:       c.SBI.ReplaceInPlace,
		N1Classes:            nf.N1Classes{SLPP: c.SBI.SLPPClass, UPPCMI: c.SBI.UPPCMIClass},

		MappedSliceReplacements: convert(s.MappedSlices, func(r sliceReplacement) routing.SliceReplacement { return routing.SliceReplacement(r) }),
	}
}

func (s *policySection) check(d *strict.Decoder) {
	config.RefuseRepeats(d, "policy.ladns", s.LADNs, func(l ladn) string { return "DNN " + dnnKey(l.DNN) })
	config.RefuseRepeats(d, "policy.slices", s.Slices, func(s slicePolicy) string { return "slice " + s.SNSSAI.String() })
	config.RefuseRepeats(d, "policy.mapped_slice_replacement", s.MappedSlices, func(r sliceReplacement) string { return "slice " + r.From.String() })
	for i, c := range s.Congestion {
		if c.DNN == "" && c.SNSSAI.IsZero() {
			d.Errorf(strict.Index("policy.congestion", i), "needs dnn, snssai or both")
		}
	}
	for i, slice := range s.Slices {
		path := strict.Index("policy.slices", i)
		config.WarnIfEmpty(d, path+".service_area_tacs", slice.ServiceAreaTACs, "everywhere")
		if !slice.SNSSAI.IsZero() && slice.ReplacedBy == slice.SNSSAI {
			d.Errorf(path+".replaced_by", "slice %s cannot replace itself", slice.SNSSAI)
		}
	}
	wildcard := slices.IndexFunc(s.DNNReplacements, func(r dnnReplacement) bool { return r.From == nas.WildcardDNN })
	if wildcard >= 0 && wildcard+1 < len(s.DNNReplacements) {
		d.Warnf(strict.Index("policy.dnn_replacement", wildcard+1), `never used: the "*" before it matches first`)
	}
}

func (e *configurationData) data(d *strict.Decoder, path string, c *Config) *routing.ConfigurationData {
	if e == nil {
		return nil
	}
	if complaint := c.Undefined(nf.SMF, e.SMF); complaint != "" && !d.Failed("smfs") && !d.Failed("nrf") {
		d.Errorf(path+".smf", "%s", complaint)
	}
	if e.DNN == "" || e.SNSSAI.IsZero() {
		d.Warnf(path, "what is not configured is not sent, and real SMFs insist on both dnn and snssai")
	}
	return (*routing.ConfigurationData)(e)
}

// dnnKey returns the same text for DNNs that are equal.
func dnnKey(dnn nas.DNN) string { return strings.ToLower(string(dnn.NetworkIdentifier())) }

// convert returns f of each member, or nil for none.
func convert[From, To any](list []From, f func(From) To) (converted []To) {
	for _, member := range list {
		converted = append(converted, f(member))
	}
	return converted
}
