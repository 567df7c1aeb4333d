package sim

import (
	"context"
	"fmt"
	"net/http"
	"strconv"
	"sync/atomic"

	"github.com/google/uuid"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

// Subscriber is what a UDM has provisioned for a SUPI. Without slices the SUPI is unknown.
type Subscriber struct {
	nf.Subscription
	// StoredSMFs are named by instance ID, or for a PDN connection, which has
	// no Session, by FQDN. Each needs its PLMN.
	StoredSMFs []nf.StoredSMF
	PRU        nf.PRUType
}

// callback is where the router wants to hear of a resource, and the resource's ID.
type callback struct{ id, uri string }

// UDM serves Nudm_SubscriberDataManagement and Nudm_UEContextManagement. It keeps one
// subscription to changes and one AMF for each SUPI. What is provisioned outlasts a restart.
type UDM struct {
	*Server
	everyone    atomic.Pointer[Subscriber]
	subscribers table[nf.UEID, Subscriber]
	watchers    table[nf.UEID, callback]
	amfs        table[nf.UEID, callback]
}

// StartUDM returns a UDM that is listening, and gives every SUPI that subscription.
func StartUDM(o Options, everyone nf.Subscription) (*UDM, error) {
	udm := new(UDM)
	server, listener, err := newServer(nf.UDM, o, udm)
	if err != nil {
		return nil, err
	}
	udm.Server = server
	udm.SetDefault(everyone)
	const ue = " " + model.NudmSDM + "/{ue}"
	udm.route("GET"+ue+"/nssai", "GetNSSAI", udm.read(nssaiOf))
	udm.route("GET"+ue+"/smf-select-data", "GetSMFSelectionData", udm.read(smfSelectionOf))
	udm.route("GET"+ue+"/ue-context-in-smf-data", "GetUEContextInSMFData", udm.read(storedSMFsOf))
	udm.route("GET"+ue+"/lcs-subscription-data", "GetLCSSubscriptionData", udm.read(func(s *Subscriber) reply {
		return answer(http.StatusOK, &model.LcsSubscriptionData{PruInd: s.PRU})
	}))
	udm.route("POST"+ue+"/sdm-subscriptions", "Subscribe", withJSON(udm.watch))
	udm.route("DELETE"+ue+"/sdm-subscriptions/{id}", "Unsubscribe", func(r *request) reply {
		return udm.watchers.remove(r.UE, func(c callback) bool { return c.id == r.http.PathValue("id") })
	})
	udm.route("PUT"+ue+"/am-data/sor-ack", "SORAck", udm.acknowledged(nas.SOR))
	udm.route("PUT"+ue+"/am-data/upu-ack", "UPUAck", udm.acknowledged(nas.UEParametersUpdate))
	udm.serveAMFs()
	return udm, udm.serve(listener)
}

// SetDefault replaces the subscription of the SUPIs that have none of their own. Nobody is notified.
func (udm *UDM) SetDefault(everyone nf.Subscription) {
	udm.everyone.Store(&Subscriber{Subscription: everyone})
}

// Provision gives a SUPI data of its own, and notifies the router if it has subscribed.
func (udm *UDM) Provision(ctx context.Context, ue nf.UEID, subscriber Subscriber) error {
	if _, ok := udm.subscribers.put(ue, subscriber, udm.options.Capacity); !ok {
		return fmt.Errorf("%s holds %d subscribers, which is its capacity", udm.ID(), udm.options.Capacity)
	}
	watcher, ok := udm.watchers.get(ue)
	if !ok {
		return nil
	}
	return udm.notify(ctx, call{operation: "SDMChangeNotify", uri: watcher.uri, ue: ue, message: message{json: &model.ModificationNotification{
		NotifyItems: []model.NotifyItem{{
			ResourceID: udm.uriOf(ue) + "/smf-select-data",
			Changes:    []model.ChangeItem{{Op: "REPLACE", Path: "/subscribedSnssaiInfos"}},
		}},
	}}})
}

// Resources lists the subscriptions to changes.
func (udm *UDM) Resources() []Resource {
	return udm.watchers.resources(func(ue nf.UEID, _ callback) Resource { return Resource{Kind: "sdm_subscription", UE: ue} })
}

func (udm *UDM) forget() {
	udm.watchers.clear()
	udm.amfs.clear()
}

func (udm *UDM) uriOf(ue nf.UEID) string { return udm.URL() + model.NudmSDM + "/" + model.Segment(ue) }

func (udm *UDM) read(resource func(*Subscriber) reply) func(*request) reply {
	return func(r *request) reply {
		subscriber, own := udm.subscribers.get(r.UE)
		if !own {
			subscriber = *udm.everyone.Load()
		}
		if len(subscriber.Slices) == 0 {
			return problem(http.StatusNotFound, "USER_NOT_FOUND")
		}
		return resource(&subscriber)
	}
}

func nssaiOf(subscriber *Subscriber) reply {
	var nssai model.Nssai
	for _, slice := range subscriber.Slices {
		if slice.Default {
			nssai.DefaultSingleNssais = append(nssai.DefaultSingleNssais, model.NewSnssai(slice.SNSSAI))
		} else {
			nssai.SingleNssais = append(nssai.SingleNssais, model.NewSnssai(slice.SNSSAI))
		}
	}
	if len(nssai.DefaultSingleNssais) == 0 { // the schema asks for one
		return problem(http.StatusNotFound, "DATA_NOT_FOUND")
	}
	return answer(http.StatusOK, &nssai)
}

func smfSelectionOf(subscriber *Subscriber) reply {
	infos := map[string]model.SnssaiInfo{}
	for _, slice := range subscriber.Slices {
		var info model.SnssaiInfo
		for _, dnn := range slice.DNNs {
			entry := model.DnnInfo{Dnn: dnn, DefaultDnnIndicator: dnn == slice.DefaultDNN}
			for _, smf := range slice.SMFs {
				if smf.DNN == dnn {
					entry.SmfList = append(entry.SmfList, smf.InstanceID)
				}
			}
			info.DnnInfos = append(info.DnnInfos, entry)
		}
		if len(info.DnnInfos) > 0 {
			infos[slice.SNSSAI.String()] = info
		}
	}
	return answer(http.StatusOK, &model.SmfSelectionSubscriptionData{SubscribedSnssaiInfos: infos})
}

func storedSMFsOf(subscriber *Subscriber) reply {
	data := model.UeContextInSmfData{PduSessions: map[string]model.PduSession{}}
	for _, s := range subscriber.StoredSMFs {
		switch plmn := new(model.PlmnID(s.PLMN)); {
		case s.Emergency:
			data.EmergencyInfo = &model.EmergencyInfo{SmfInstanceID: s.SMF, PlmnID: plmn}
		case s.Session == 0:
			data.PgwInfo = append(data.PgwInfo, model.PgwInfo{Dnn: s.DNN, PgwFqdn: s.SMF, PlmnID: plmn})
		default:
			data.PduSessions[strconv.Itoa(int(s.Session))] = model.PduSession{
				Dnn: s.DNN, SmfInstanceID: s.SMF, PlmnID: plmn, SingleNssai: model.NewSnssai(s.SNSSAI),
			}
		}
	}
	return answer(http.StatusOK, &data)
}

func (udm *UDM) watch(r *request, data *model.SdmSubscription) reply {
	data.SubscriptionID = uuid.NewString()
	if _, ok := udm.watchers.put(r.UE, callback{data.SubscriptionID, data.CallbackReference}, udm.options.Capacity); !ok {
		return full()
	}
	rp := answer(http.StatusCreated, data)
	rp.location = udm.uriOf(r.UE) + "/sdm-subscriptions/" + data.SubscriptionID
	return rp
}

func (udm *UDM) acknowledged(t nas.PayloadContainerType) func(*request) reply {
	return withJSON(func(r *request, data *model.AcknowledgeInfo) reply {
		r.Request.PayloadType, r.Request.Payload = t, data.SorTransparentContainer
		if t == nas.UEParametersUpdate {
			r.Request.Payload = data.UpuTransparentContainer
		}
		udm.inbox.add(Message{UE: r.UE, Type: t, Payload: r.Request.Payload})
		return noContent()
	})
}
