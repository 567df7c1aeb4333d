package routerconfig

import (
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/platform/strict"
)

// checkLimits refuses what a running service would, so that every command takes the same files.
func (f *ueFile) checkLimits(d *strict.Decoder) {
	upTo := func(path string, count int, unit string, limit int) {
		if count > limit {
			d.Errorf(path, "has %d %s, and the limit is %d", count, unit, limit)
		}
	}
	name := func(path, text string) { upTo(path, len(text), "octets", uectx.MaxNameLength) }
	nssai := func(path string, count int) { upTo(path, count, "members", uectx.MaxSlices) }

	name("supi", f.SUPI)
	name("pei", f.PEI)
	name("gpsi", f.GPSI)
	name("node", f.Node)
	name("smsf", f.SMSF)
	name("pcf", f.PCF)
	name("uav_id", f.UAVID)
	nssai("allowed_nssai", len(f.AllowedNSSAI))
	nssai("allowed_nssai_non_3gpp", len(f.AllowedNSSAINon3GPP))
	nssai("partially_allowed_nssai", len(f.PartiallyAllowed))
	nssai("nssaa_pending", len(f.NSSAAPending))
	nssai("nsac_rejected", len(f.NSACRejected))
	nssai("subscription", len(f.Subscription))
	upTo("stored_smfs", len(f.StoredSMFs), "members", uectx.MaxStoredSMFs)
	for i, stored := range f.StoredSMFs {
		name(strict.Index("stored_smfs", i)+".smf", stored.SMF)
	}
	for i, slice := range f.PartiallyAllowed {
		upTo(strict.Index("partially_allowed_nssai", i)+".tacs", len(slice.TACs), "members", uectx.MaxTACs)
	}
	for i, slice := range f.Subscription {
		upTo(strict.Index("subscription", i)+".dnns", len(slice.DNNs), "members", uectx.MaxDNNs)
	}
	if f.ServiceGap > uectx.MaxDuration {
		d.Errorf("service_gap", "the limit is %v", uectx.MaxDuration)
	}
}
