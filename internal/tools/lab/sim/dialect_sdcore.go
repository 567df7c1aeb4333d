package sim

import (
	"net/http"
	"path"
	"strings"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

// sdCore follows the source of the omec-project's smf 1e5637e, nrf 097300c,
// udm 2ada9fc and ausf b87b508.
var sdCore = Dialect{
	referencePrefix: urnUUID, keepsReleased: true,
	quirks: map[string]quirk{
		"CreateSMContext": func(s *Server, r *request, usual func(*request) reply) reply {
			data, served := s.readCreate(r)
			switch {
			case !served:
				return rejectCreate(r, &data, "DNN_NOT_SUPPORTED", payload.UnknownDNN)
			case !s.options.Network.hasAMF(data.ServingNfID):
				return rejectCreate(r, &data, "REQUEST_REJECTED", payload.InsufficientResources)
			}
			rp := usual(r)
			if rp.status == http.StatusCreated {
				rp.location, rp.json = path.Base(rp.location), object{"sNssai": data.SNssai}
			}
			return rp
		},
		updateOperation: func(_ *Server, r *request, usual func(*request) reply) reply {
			rp := usual(r)
			switch {
			case rp.status == http.StatusNotFound:
				return sdCoreLostContext
			case rp.status == http.StatusNoContent, r.carriesSM(nas.SMModificationRequest): // which it ignores
				return reply{status: http.StatusOK, message: message{json: object{}}, then: rp.then}
			}
			return rp
		},
		"ReleaseSMContext": after(func(rp *reply) {
			if rp.status == http.StatusNotFound {
				*rp = sdCoreLostContext
			}
		}),
		"SendMOData":          always(problem(http.StatusNotImplemented, "")),
		"GetSMFSelectionData": sdCoreRead,
		"GetNSSAI":            sdCoreRead,
		"GetAMData":           sdCoreRead,
		"Authenticate": after(func(rp *reply) {
			if rp.status == http.StatusCreated {
				renameLink(rp, func(_ string, link any) (string, any) { return "link", link })
			} else if rp.cause() != "SERVING_NETWORK_NOT_AUTHORIZED" { // whatever its UDM has said
				*rp = problem(http.StatusInternalServerError, "AV_GENERATION_PROBLEM")
			}
		}),
		heartbeatOperation: after(func(rp *reply) {
			if rp.status == http.StatusNotFound {
				*rp = problem(http.StatusInternalServerError, "SYSTEM_FAILURE")
			}
		}),
	},
	profile: func(p object, s *Server) {
		for _, service := range servicesOf(p) {
			service["apiPrefix"] = s.URL()
			delete(service, "ipEndPoints")
		}
	},
}

// sdCoreLostContext comes in place of a 404, whose condition never holds.
var sdCoreLostContext = text(http.StatusInternalServerError, `{"status":500,"cause":"SYSTEM_FAILURE"}`)

// sdCoreRead finds data only under a plmn-id of digits, and calls every failure a success.
func sdCoreRead(_ *Server, r *request, usual func(*request) reply) reply {
	plmn := r.http.FormValue("plmn-id")
	if rp := usual(r); rp.status == http.StatusOK && plmn != "" && strings.Trim(plmn, "0123456789") == "" {
		return rp
	}
	return text(http.StatusOK, `null`)
}
