package sim

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

// free5GC is release 4.2.3, as it was seen to run, with OAuth2 on at its NRF.
var free5GC = Dialect{
	referencePrefix: urnUUID, acceptsFirst: true, wantsTokens: true, keepsProfiles: true,
	quirks: map[string]quirk{
		"CreateSMContext": free5GCCreate,
		updateOperation: after(func(rp *reply) {
			switch rp.status {
			case http.StatusNoContent:
				rp.status, rp.json = http.StatusOK, object{}
			case http.StatusNotFound:
				*rp = text(rp.status, `{"jsonData":{"error":{"status":404,"title":"SMContext Ref is not found"}}}`)
			}
		}),
		"GetSMFSelectionData": func(s *Server, r *request, usual func(*request) reply) reply {
			rp := free5GCRead(s, r, usual)
			if infos, ok := rp.members()["subscribedSnssaiInfos"].(object); ok {
				inHex := object{}
				for key, info := range infos {
					slice, _ := nas.ParseSNSSAI(key) // the UDM has just written it
					_, sd, _ := strings.Cut(key, "-")
					inHex[fmt.Sprintf("%02x%s", slice.SST(), sd)] = info
				}
				rp.members()["subscribedSnssaiInfos"] = inHex
			}
			return rp
		},
		"GetNSSAI":  free5GCRead,
		"GetAMData": free5GCRead,
		"Authenticate": after(func(rp *reply) {
			switch rp.status {
			case http.StatusNotImplemented: // a SUCI that it cannot read
				*rp = problem(http.StatusForbidden, "AUTHENTICATION_REJECTED")
			case http.StatusCreated:
				renameLink(rp, func(name string, link any) (string, any) { return name, []any{link} })
			}
		}),
		"RemoveAuthentication": always(text(http.StatusNotImplemented, `{}`)),
	},
	// Its NFs say GOAWAY as soon as a connection is idle.
	wrap: func(_ nf.Type, next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Connection", "close")
			next.ServeHTTP(w, r)
		})
	},
	profile: func(p object, s *Server) {
		for _, service := range servicesOf(p) {
			if service["apiPrefix"] = s.URL(); s.nfType == nf.SMF {
				service["scheme"] = "https" // whatever it serves
			}
		}
	},
}

const (
	urnUUID = "urn:uuid:"
	// free5GCPartSize is where its SMF cuts off a part, in bytes.
	free5GCPartSize = 1400
)

func free5GCCreate(s *Server, r *request, usual func(*request) reply) reply {
	switch {
	case strings.Contains(r.Request.Type, "type="), len(r.body.JSON) > free5GCPartSize, r.lacks("supi", "servingNetwork", "sNssai", "n1SmMsg") != "":
		return text(http.StatusBadRequest, `{"status":400,"title":"Malformed request syntax"}`)
	case r.lacks("guami") != "":
		return reply{status: http.StatusInternalServerError}
	}
	data, served := s.readCreate(r)
	switch {
	case !served:
		return rejectCreate(r, &data, "DNN_NOT_SUPPORTED", payload.UnknownDNN)
	case !s.options.Network.hasAMPolicy(r.UE):
		return rejectCreate(r, &data, "SUBSCRIPTION_DENIED", payload.AuthenticationFailed)
	}
	rp := s.createByNRF(r, &data, usual)
	if rp.status == http.StatusCreated { // whose Location does not work as it is
		rp.location, rp.json = strings.Replace(rp.location, urnUUID, "", 1), object{"jsonData": object{"sNssai": data.SNssai}}
	}
	return rp
}

// free5GCRead wants plmn-id, and as JSON.
func free5GCRead(_ *Server, r *request, usual func(*request) reply) reply {
	plmn := r.http.FormValue("plmn-id")
	if plmn != "" && json.Unmarshal([]byte(plmn), &object{}) != nil {
		return text(http.StatusBadRequest, `{"status":400,"title":"Invalid Parameter"}`)
	}
	if rp := usual(r); plmn != "" && rp.status != http.StatusNotFound {
		return rp
	}
	return text(http.StatusNotFound, `{"status":404,"cause":"DATA_NOT_FOUND"}`)
}
