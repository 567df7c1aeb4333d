package sim

import (
	"context"
	"fmt"
	"net/http"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

const amfRegistration = "/registrations/amf-3gpp-access"

// subscribedAMBR is every subscriber's UE-AMBR.
var subscribedAMBR = model.Ambr{Uplink: "500 Mbps", Downlink: "1 Gbps"}

// serveAMFs adds what an AMF needs to register a UE.
func (udm *UDM) serveAMFs() {
	udm.route("GET "+model.NudmSDM+"/{ue}/am-data", "GetAMData", udm.read(accessDataOf))
	udm.route("PUT "+model.NudmUECM+"/{ue}"+amfRegistration, "RegisterAMF", withJSON(udm.registerAMF))
	udm.route("PATCH "+model.NudmUECM+"/{ue}"+amfRegistration, "PurgeAMF", withJSON(udm.purgeAMF))
}

func accessDataOf(subscriber *Subscriber) reply {
	data := &model.AccessAndMobilitySubscriptionData{SubscribedUeAmbr: &subscribedAMBR}
	data.Nssai, _ = nssaiOf(subscriber).json.(*model.Nssai) // none without a default slice
	return answer(http.StatusOK, data)
}

func (udm *UDM) registerAMF(r *request, data *model.Amf3GppAccessRegistration) reply {
	if data.AmfInstanceID == "" || data.DeregCallbackURI == "" || data.Guami == nil || data.RatType == "" {
		return malformed(model.Missing("/amfInstanceId, /deregCallbackUri, /guami or /ratType"))
	}
	return udm.read(func(*Subscriber) reply {
		existed, ok := udm.amfs.put(r.UE, callback{data.AmfInstanceID, data.DeregCallbackURI}, udm.options.Capacity)
		switch {
		case !ok:
			return full()
		case existed:
			return answer(http.StatusOK, data)
		}
		rp := answer(http.StatusCreated, data)
		rp.location = udm.URL() + model.NudmUECM + "/" + model.Segment(r.UE) + amfRegistration
		return rp
	})(r)
}

func (udm *UDM) purgeAMF(r *request, data *model.Amf3GppAccessRegistrationModification) reply {
	if !data.PurgeFlag {
		return noContent()
	}
	return udm.amfs.remove(r.UE, nil)
}

// ServingAMF returns the instance ID of the AMF that has registered for a UE, or "".
func (udm *UDM) ServingAMF(ue nf.UEID) string {
	amf, _ := udm.amfs.get(ue)
	return amf.id
}

// Deregister tells a UE's AMF to stop serving it (TS 29.503 5.3.2.3). A node that runs alone
// takes this at an address of its own, which has to be the UDM's router.
func (udm *UDM) Deregister(ctx context.Context, ue nf.UEID, reason nf.DeregistrationReason) error {
	amf, ok := udm.amfs.get(ue)
	if !ok {
		return fmt.Errorf("no AMF has registered for the UE: %w", ErrNoContext)
	}
	udm.amfs.remove(ue, func(current callback) bool { return current == amf })
	data := &model.DeregistrationData{DeregReason: reason, AccessType: model.NewAccessType(nas.Access3GPP)}
	return udm.notify(ctx, call{operation: "DeregistrationNotify", uri: amf.uri, ue: ue, message: message{json: data}})
}
