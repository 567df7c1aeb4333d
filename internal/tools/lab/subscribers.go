package lab

import (
	"cmp"
	"fmt"
	"slices"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

// The K and OPc of the lab's subscribers unless they are given others. They are those of
// UERANSIM's and Open5GS's samples, and no secret.
const (
	SampleK   = "465B5CE8B199B49FAA5F0A2EE238A6BC"
	SampleOPc = "E8ED289DEBA952E4283B54E88E6183CA"
)

// SampleCredentials are [SampleK] and [SampleOPc].
var SampleCredentials = sim.Credentials{K: sampleKey(SampleK), OPc: sampleKey(SampleOPc)}

// SampleUSIM has them.
var SampleUSIM = security.NewMilenage(SampleCredentials.K, SampleCredentials.OPc)

func sampleKey(digits string) security.Key128 {
	key, _ := security.ParseKey128(digits) // a constant
	return key
}

// Subscription returns what the lab's UDMs give everyone: each slice and DNN that
// an SMF serves, but those for emergencies and onboarding. The first slice is the
// default, and so is the first DNN of each, or policy.default_dnn.
func Subscription(cfg *routerconfig.Config) (subscription nf.Subscription) {
	policy := &cfg.Policy
	for _, served := range servedSlices(cfg) {
		for _, dnn := range ordinaryDNNs(served.DNNs, policy) {
			at := slices.IndexFunc(subscription.Slices, func(s nf.SubscribedSlice) bool { return s.SNSSAI == served.SNSSAI })
			if at < 0 {
				at = len(subscription.Slices)
				subscription.Slices = append(subscription.Slices, nf.SubscribedSlice{SNSSAI: served.SNSSAI, Default: at == 0, DefaultDNN: dnn})
			}
			slice := &subscription.Slices[at]
			if !slices.ContainsFunc(slice.DNNs, dnn.Equal) {
				slice.DNNs = append(slice.DNNs, dnn)
			}
			if dnn == policy.DefaultDNN {
				slice.DefaultDNN = dnn
			}
		}
	}
	return subscription
}

// servedSlices gives those that the SMFs list, and then the node's others. Without
// a node, an SMF that serves every slice is taken to serve slice 1.
func servedSlices(cfg *routerconfig.Config) (served []nf.SliceCoverage) {
	for _, smf := range cfg.NFs[nf.SMF] {
		if cfg.NGAP == nil && (len(smf.Coverage) == 0 || len(smf.Coverage[0].Slices) == 0) {
			served = append(served, nf.SliceCoverage{SNSSAI: nas.NewSNSSAI(1, nas.NoSD)})
		}
		for _, block := range smf.Coverage {
			served = append(served, block.Slices...)
		}
	}
	if cfg.NGAP != nil {
		for _, snssai := range cfg.NGAP.Slices {
			if !slices.ContainsFunc(served, func(s nf.SliceCoverage) bool { return s.SNSSAI == snssai }) {
				served = append(served, nf.SliceCoverage{SNSSAI: snssai})
			}
		}
	}
	return served
}

// ordinaryDNNs takes an SMF that serves every DNN to serve the default one.
func ordinaryDNNs(served []nas.DNN, policy *routing.Policy) []nas.DNN {
	if len(served) == 0 || slices.Contains(served, nas.WildcardDNN) {
		return []nas.DNN{cmp.Or(policy.DefaultDNN, "internet")}
	}
	return slices.DeleteFunc(slices.Clone(served), func(dnn nas.DNN) bool {
		reserves := func(data *routing.ConfigurationData) bool { return data != nil && data.DNN.Equal(dnn) }
		return reserves(policy.Emergency) || reserves(policy.Onboarding)
	})
}

// SUPI returns that of the lab's nth UE, from 1.
func SUPI(cfg *routerconfig.Config, n int) string {
	const imsiDigits = 15
	plmn := cfg.Policy.PLMN.MCC + cfg.Policy.PLMN.MNC
	return fmt.Sprintf("imsi-%s%0*d", plmn, imsiDigits-len(plmn), n)
}

// Subscriber returns the MM context of the lab's nth UE, from 1. It is connected in the
// first SMF's area, may use all of [Subscription], and has the first SMSF and
// PCF, and a UAV ID of the first UAS-NF.
func Subscriber(cfg *routerconfig.Config, n int) uectx.MMContext {
	const firstCell = 0x1001
	mm := uectx.MMContext{
		Identity: nf.Identity{SUPI: SUPI(cfg, n), GPSI: fmt.Sprintf("msisdn-1555%07d", n)},
		Location: nf.Location{TAC: 1, HasTAC: true, CellID: firstCell},
		Supports: uectx.MultiplePayloads | uectx.EventNotification,
		SMSF:     first(cfg.NFs[nf.SMSF]).ID, PCF: first(cfg.NFs[nf.PCF]).ID,
		UAVID: fmt.Sprintf("%s%04d", append(slices.Clone(first(cfg.NFs[nf.UASNF]).UAVIDPrefixes), "UAV-")[0], n),
	}
	if coverage := first(cfg.NFs[nf.SMF]).Coverage; len(coverage) > 0 && len(coverage[0].Area.TACs) > 0 {
		mm.Location.TAC = nas.TAC(coverage[0].Area.TACs[0].First)
	}
	subscription, access := Subscription(cfg), &mm.Accesses[nas.Access3GPP]
	access.CM = uectx.Connected
	for _, slice := range subscription.Slices[:min(len(subscription.Slices), maxAllowedSlices)] {
		access.AllowedNSSAI = append(access.AllowedNSSAI, uectx.AllowedSlice{SNSSAI: slice.SNSSAI})
	}
	if len(cfg.NFs[nf.UDM]) == 0 {
		mm.Subscription, mm.HasStoredSMFs = &subscription, true
	}
	return mm
}

// maxAllowedSlices is the size of an allowed NSSAI (TS 24.501 9.11.3.37).
const maxAllowedSlices = 8

func first(instances []*nf.Instance) *nf.Instance {
	if len(instances) == 0 {
		return new(nf.Instance)
	}
	return instances[0]
}
