package sim

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

const (
	nfInstances     = "/nnrf-nfm/v1/nf-instances/"
	nfSubscriptions = "/nnrf-nfm/v1/subscriptions"

	registerOperation  = "NFRegister"
	heartbeatOperation = "NFUpdate"

	// heartbeat is the timer that the NRF sets. A profile lapses after two.
	heartbeat = 10 * time.Second
	// validity is that of a search result. It is short, since no notifications are sent.
	validity = 5 * time.Second
)

// NRF serves Nnrf_NFManagement, Nnrf_NFDiscovery and Nnrf_AccessToken. It takes
// registrations, and lists those SMFs, SMSFs, UDMs, PCFs and AUSFs of its
// network that are alive. It takes subscriptions, but notifies nobody.
type NRF struct {
	*Server
	profiles table[string, registration]
}

type registration struct {
	profile object
	heard   time.Time
}

// StartNRF returns an NRF that is listening.
func StartNRF(o Options) (*NRF, error) {
	nrf := new(NRF)
	server, listener, err := newServer(nf.NRF, o, nrf)
	if err != nil {
		return nil, err
	}
	nrf.Server = server
	nrf.route("PUT "+nfInstances+"{id}", registerOperation, withJSON(nrf.register))
	for _, route := range []struct {
		pattern, operation string
		serve              func(*request) reply
	}{
		{"PATCH " + nfInstances + "{id}", heartbeatOperation, nrf.retrieve},
		{"GET " + nfInstances + "{id}", "NFProfileRetrieval", nrf.retrieve},
		{"GET " + strings.TrimSuffix(nfInstances, "/"), "NFListRetrieval", nrf.list},
		{"DELETE " + nfInstances + "{id}", "NFDeregister", func(r *request) reply { return nrf.profiles.remove(r.http.PathValue("id"), nil) }},
		{"POST " + nfSubscriptions, "NFStatusSubscribe", withJSON(nrf.subscribe)},
		{"PATCH " + nfSubscriptions + "/{id}", "NFStatusSubscribe", func(*request) reply { return noContent() }},
		{"DELETE " + nfSubscriptions + "/{id}", "NFStatusUnsubscribe", func(*request) reply { return noContent() }},
		{"GET /nnrf-disc/v1/nf-instances", "NFDiscover", nrf.discover},
	} {
		nrf.route(route.pattern, route.operation, nrf.authorized(route.serve))
	}
	nrf.route("POST /oauth2/token", "AccessToken", nrf.issueToken)
	return nrf, nrf.serve(listener)
}

// Registered reports whether the NRF has a profile that has not lapsed.
func (nrf *NRF) Registered(instanceID string) bool {
	r, ok := nrf.profiles.get(instanceID)
	return ok && (nrf.dialect().keepsProfiles || time.Since(r.heard) < 2*heartbeat)
}

// Resources lists the registrations, each under its instance ID.
func (nrf *NRF) Resources() []Resource {
	return nrf.profiles.resources(func(id string, _ registration) Resource { return Resource{Kind: "nf_profile", UE: nf.UEID(id)} })
}

func (nrf *NRF) forget() { nrf.profiles.clear() }

func (nrf *NRF) register(r *request, data *object) reply {
	id, profile := r.http.PathValue("id"), *data
	if profile["nfInstanceId"] != id {
		return malformed(model.Incorrect("/nfInstanceId", "is not that of the path"))
	}
	if profile["heartBeatTimer"] = heartbeat.Seconds(); nrf.dialect().wantsTokens {
		profile["customInfo"] = object{"oauth2": true}
	}
	existed, ok := nrf.profiles.put(id, registration{profile, time.Now()}, nrf.options.Capacity)
	switch {
	case !ok:
		return full()
	case existed:
		return answer(http.StatusOK, maps.Clone(profile))
	}
	rp := answer(http.StatusCreated, maps.Clone(profile))
	rp.location = nrf.URL() + nfInstances + model.Segment(id)
	return rp
}

// retrieve takes a PATCH as a heartbeat, whatever it says.
func (nrf *NRF) retrieve(r *request) reply {
	id := r.http.PathValue("id")
	for _, s := range nrf.simulators() {
		if s.InstanceID() == id && r.Method == http.MethodGet {
			return answer(http.StatusOK, profileOf(s))
		}
	}
	held, _ := nrf.profiles.get(id)
	if !nrf.Registered(id) {
		return problem(http.StatusNotFound, "")
	}
	if r.Method == http.MethodPatch {
		nrf.profiles.put(id, registration{held.profile, time.Now()}, nrf.options.Capacity)
	}
	return answer(http.StatusOK, held.profile)
}

func (nrf *NRF) subscribe(r *request, _ *struct{}) reply {
	id, subscription := strings.ReplaceAll(uuid.NewString(), "-", ""), object{}
	maps.Copy(subscription, r.members())
	subscription["subscriptionId"] = id
	rp := answer(http.StatusCreated, subscription)
	rp.location = nrf.URL() + nfSubscriptions + "/" + id
	return rp
}

// simulators returns the NFs of the network that the NRF lists.
func (nrf *NRF) simulators() []*Server {
	return slices.DeleteFunc(nrf.options.Network.all(), func(s *Server) bool { return services[s.nfType] == nil || !s.Alive() })
}

// list links to the simulators. Open5GS's AMF learns its SMFs so, and without any asks an NSSF.
func (nrf *NRF) list(*request) reply {
	links := object{"self": model.Link{Href: nrf.URL() + strings.TrimSuffix(nfInstances, "/")}}
	var items []model.Link
	for _, s := range nrf.simulators() {
		items = append(items, model.Link{Href: nrf.URL() + nfInstances + s.InstanceID()})
	}
	if items != nil {
		links["item"] = items
	}
	rp := answer(http.StatusOK, object{"_links": links, "totalItemCount": len(items)})
	rp.mediaType = sbi.MediaHAL
	return rp
}

// discover reads no filter but the type.
func (nrf *NRF) discover(r *request) reply {
	wanted := nf.Type(r.http.FormValue("target-nf-type"))
	if wanted == "" || r.http.FormValue("requester-nf-type") == "" {
		return problem(http.StatusBadRequest, "MANDATORY_QUERY_PARAM_MISSING")
	}
	found := []object{}
	for _, s := range nrf.simulators() {
		if s.nfType == wanted {
			found = append(found, profileOf(s))
		}
	}
	for id, held := range nrf.profiles.snapshot() {
		if held.profile["nfType"] == string(wanted) && nrf.Registered(id) {
			found = append(found, held.profile)
		}
	}
	return answer(http.StatusOK, object{"validityPeriod": validity.Seconds(), "nfInstances": found})
}

// tokenFor returns a token that anybody could make: the lab has no secrets.
func tokenFor(service string) string { return "lab." + service }

func (nrf *NRF) issueToken(r *request) reply {
	form, _ := url.ParseQuery(string(r.Request.Body)) // what is malformed names no client
	if !nrf.Registered(form.Get("nfInstanceId")) {
		return text(http.StatusBadRequest, `{"error":"invalid_client"}`)
	}
	return answer(http.StatusOK, object{"access_token": tokenFor(form.Get("scope")), "token_type": "Bearer", "expires_in": 1000})
}

func (nrf *NRF) authorized(serve func(*request) reply) func(*request) reply {
	return func(r *request) reply {
		service := strings.Split(r.http.URL.Path, "/")[1]
		if nrf.dialect().wantsTokens && r.http.Header.Get("Authorization") != "Bearer "+tokenFor(service) {
			return text(http.StatusUnauthorized, `{"error":"no valid token"}`)
		}
		return serve(r)
	}
}
