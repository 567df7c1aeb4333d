package sim

import (
	"net/http"
	"strings"

	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

// open5GS is release 2.7.7, as it was seen to run. None of its errors has a cause.
var open5GS = Dialect{
	counterReferences: true, newInstanceIDs: true,
	quirks: map[string]quirk{
		"CreateSMContext": func(s *Server, r *request, usual func(*request) reply) reply {
			missing := r.lacks("supi", "pduSessionId", "dnn", "sNssai", "servingNfId", "guami", "servingNetwork",
				"anType", "ratType", "ueLocation", "smContextStatusUri", "n1SmMsg")
			data, served := s.readCreate(r)
			switch {
			case missing != "":
				return open5GSError(http.StatusBadRequest, "No "+missing)
			case data.UeLocation == nil || data.UeLocation.NrLocation == nil:
				return open5GSError(http.StatusBadRequest, "No nrLocation")
			case !served: // with nothing for the UE
				return open5GSError(http.StatusBadRequest, "HTTP response error")
			}
			return s.createByNRF(r, &data, usual)
		},
		updateOperation: func(_ *Server, r *request, usual func(*request) reply) reply {
			switch rp := usual(r); {
			case rp.status == http.StatusNotFound:
				return text(rp.status, `{"error":{"status":404,"title":"Not found"}}`)
			case rp.status == http.StatusNoContent && len(r.members()) == 0:
				return text(http.StatusBadRequest, `{"error":{"status":400,"title":"No UpdateData","detail":%q}}`, r.UE)
			case r.members()["release"] == true: // with nothing for the RAN
				return noContent()
			default:
				return rp
			}
		},
		"GetSMFSelectionData": open5GSRead,
		"GetAMData":           open5GSRead,
		"RegisterAMF": func(_ *Server, r *request, usual func(*request) reply) reply {
			if pei, given := r.members()["pei"].(string); given && !strings.HasPrefix(pei, "imeisv-") {
				return reply{} // its UDR aborts
			}
			return usual(r)
		},
		"UpdateAMPolicy": always(open5GSError(http.StatusBadRequest, "Invalid HTTP method")),
		"Authenticate": after(func(rp *reply) {
			switch rp.status {
			case http.StatusNotFound, http.StatusNotImplemented: // an unknown SUPI or SUCI key
				*rp = open5GSError(http.StatusNotFound, "HTTP response error")
			case http.StatusForbidden: // a wrong AUTS
				*rp = open5GSError(http.StatusUnauthorized, "HTTP response error")
			}
		}),
		"Confirm5GAKA": after(func(rp *reply) {
			if rp.members()["authResult"] == string(model.AuthenticationFailure) {
				*rp = open5GSError(http.StatusBadRequest, "HTTP response error")
			}
		}),
		registerOperation: after(func(rp *reply) { rp.location = rp.location[max(strings.Index(rp.location, nfInstances), 0):] }),
		heartbeatOperation: after(func(rp *reply) {
			if rp.status == http.StatusOK {
				*rp = noContent()
			}
		}),
	},
	transfer: func(data *model.N1N2MessageTransferReqData) {
		if n2 := data.N2InfoContainer; n2 != nil {
			n2.SmInfo.SNssai = nil
		}
	},
}

func open5GSError(status int, title string) reply {
	return answer(status, &sbi.ProblemDetails{Status: status, Title: title})
}

func open5GSRead(_ *Server, r *request, usual func(*request) reply) reply {
	if rp := usual(r); rp.status != http.StatusNotFound {
		return rp
	}
	return open5GSError(http.StatusBadRequest, "HTTP response error")
}
