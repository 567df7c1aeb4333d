package doctor_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/tools/doctor"
)

// useNRF leaves the SMF to be discovered, beside one that is suspended. The NRF
// has the router at an apiRoot, or not at all.
func (c *rig) useNRF(routerAt string) {
	const profile = `{"nfInstanceId":%q,"nfType":%q,"nfStatus":%q,"nfServices":[{"serviceName":%q,"apiPrefix":%q}]}`
	mux := http.NewServeMux()
	mux.HandleFunc("GET /nnrf-nfm/v1/nf-instances/{id}", func(w http.ResponseWriter, r *http.Request) {
		if routerAt == "" {
			w.WriteHeader(http.StatusNotFound)
			return
		}
		sbi.Write(w, http.StatusOK, sbi.MediaJSON, fmt.Appendf(nil, profile, r.PathValue("id"), "AMF", "REGISTERED", "namf-comm", routerAt))
	})
	mux.HandleFunc("GET /nnrf-disc/v1/nf-instances", func(w http.ResponseWriter, r *http.Request) {
		var found string
		if r.FormValue("target-nf-type") == "SMF" {
			found = fmt.Sprintf(profile+","+profile,
				"found", "SMF", "REGISTERED", "nsmf-pdusession", c.smf.URL(), "resting", "SMF", "SUSPENDED", "nsmf-pdusession", c.smf.URL())
		}
		sbi.Write(w, http.StatusOK, sbi.MediaJSON, []byte(`{"nfInstances":[`+found+`]}`))
	})
	mux.HandleFunc("/", func(_ http.ResponseWriter, r *http.Request) { c.Errorf("the NRF got %s %s", r.Method, r.URL) })
	c.Config.NRF.URL, c.SUPI = "http://"+c.Serve(mux, nil), supi
	c.Config.NFs = nf.Static{nf.UDM: c.Config.NFs[nf.UDM]}
}

func TestDiscoveredNFs(t *testing.T) {
	c := newRig(t)
	c.useNRF("")
	report := c.expect(doctor.CheckNRF, doctor.OK, "will register when it starts")
	c.expectIn(report, "SMF", doctor.OK, "found at "+c.smf.URL())
	c.expectIn(report, "SMF", doctor.Warning, "resting", "SUSPENDED")
	c.expectIn(report, doctor.CheckSession, doctor.OK, "goes to SMF found")
}

func TestProfileOfARunningRouter(t *testing.T) {
	c := newRig(t)
	c.startRouter()
	c.useNRF(c.Config.SBI.Advertise)
	c.expect(doctor.CheckNRF, doctor.OK, "has the router's profile")
	c.useNRF("")
	c.expect(doctor.CheckNRF, doctor.Failed, "does not know the router")
	c.useNRF("http://other.test:7777")
	c.expect(doctor.CheckNRF, doctor.Failed, "at http://other.test:7777, not at sbi.advertise")
}

func TestNRFThatCannotBeAsked(t *testing.T) {
	c := newRig(t)
	c.useNRF("")
	c.Config.NRF.URL = "http://" + c.closedAddr()
	report := c.expect(doctor.CheckNRF, doctor.Failed, "correct nrf.url")
	c.expectIn(report, doctor.CheckSession, doctor.Skipped, "cannot be discovered")

	c.Config.NRF.URL = "http://" + c.Serve(answering(http.StatusUnauthorized), nil)
	c.Config.NFs = nil
	report = c.expect(doctor.CheckNRF, doctor.Warning, "issues tokens only to registered NFs")
	c.expectIn(report, doctor.CheckSubscription, doctor.Skipped, "cannot be discovered")
}
