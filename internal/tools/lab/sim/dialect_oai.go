package sim

import (
	"math"
	"net/http"
	"strconv"
	"strings"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

const oaiSDM = "/nudm-sdm/v1"

// oai follows the source of OpenAirInterface's oai-cn5g NFs, and the captures in oai-cn5g-fed.
var oai = Dialect{
	counterReferences: true,
	quirks: map[string]quirk{
		"CreateSMContext": func(s *Server, r *request, usual func(*request) reply) reply {
			data, served := s.readCreate(r)
			switch {
			case r.members()["requestType"] != "INITIAL_REQUEST": // it waits for itself, and gives up
				return reply{status: http.StatusRequestTimeout}
			case !served:
				return rejectCreate(r, &data, "DNN_DENIED", payload.UnknownDNN)
			}
			rp := usual(r)
			if rp.status == http.StatusCreated {
				rp.location, rp.json = withoutScheme(rp.location), object{"cause": 0}
			}
			return rp
		},
		updateOperation: after(func(rp *reply) {
			if rp.status == http.StatusNoContent {
				rp.status, rp.json = http.StatusOK, object{"cause": 255}
			}
		}),
		"ReleaseSMContext":      after(func(rp *reply) { rp.json = nil }),
		"SendMOData":            always(reply{status: http.StatusMethodNotAllowed}),
		"GetAMData":             neverAnswer,
		"GetUEContextInSMFData": neverAnswer,
		"Subscribe":             after(func(rp *reply) { rp.location = strings.Replace(rp.location, model.NudmSDM, oaiSDM, 1) }),
		"Authenticate": after(func(rp *reply) {
			if rp.status == http.StatusCreated {
				renameLink(rp, func(_ string, link any) (string, any) { return "5G_AKA", link })
			} else {
				*rp = problem(http.StatusNotFound, contextNotFound)
			}
		}),
		"Confirm5GAKA": after(func(rp *reply) {
			if members := rp.members(); members["authResult"] == string(model.AuthenticationSuccess) {
				supi, _ := members["supi"].(string)
				members["authResult"], members["supi"] = true, strings.TrimPrefix(supi, "imsi-")
			} else {
				*rp = problem(http.StatusForbidden, "AUTHENTICATION_REJECTED")
			}
		}),
		registerOperation: after(func(rp *reply) { rp.location = withoutScheme(rp.location) }),
	},
	// Its UDM serves Nudm_SDM as v1, and no Nudm_UECM.
	wrap: func(t nf.Type, next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if t == nf.UDM && !strings.Contains(r.URL.Path, oaiSDM+"/") {
				sbi.Write(w, http.StatusNotFound, "text/html", []byte("<h1>404 Not Found</h1>"))
				return
			}
			r.URL.Path, r.URL.RawPath = strings.Replace(r.URL.Path, oaiSDM, model.NudmSDM, 1), ""
			next.ServeHTTP(w, r)
		})
	},
	transfer: func(data *model.N1N2MessageTransferReqData) {
		data.N1N2FailureTxfNotifURI = withoutScheme(data.N1N2FailureTxfNotifURI)
		if n2 := data.N2InfoContainer; n2 != nil && n2.SmInfo.SNssai != nil {
			n2.SmInfo.SNssai.SD = decimalSD(n2.SmInfo.SNssai.SD)
		}
	},
	profile: func(p object, s *Server) {
		p["nfInstanceName"], p["json_data"] = "OAI-"+string(s.nfType), nil
		if info, ok := p["smfInfo"].(object); ok {
			for _, entry := range info["sNssaiSmfInfoList"].([]object) { //nolint:forcetypeassert // profileOf makes it
				slice := entry["sNssai"].(*model.Snssai) //nolint:forcetypeassert // likewise
				slice.SD = decimalSD(slice.SD)
			}
		}
	},
}

func withoutScheme(uri string) string {
	_, rest, _ := strings.Cut(uri, "://")
	return rest
}

// decimalSD writes even "no SD" as a number.
func decimalSD(inHex string) string {
	sd, err := strconv.ParseUint(inHex, 16, 24)
	if err != nil {
		sd = nas.NoSD
	}
	return strconv.FormatUint(sd, 10)
}

func neverAnswer(_ *Server, r *request, _ func(*request) reply) reply {
	pause(r.http.Context(), math.MaxInt64, nil)
	return reply{}
}
