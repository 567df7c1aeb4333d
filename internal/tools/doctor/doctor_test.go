package doctor_test

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/tools/doctor"
)

func TestHealthyRouterIsLeftAsItWas(t *testing.T) {
	c := newRig(t)
	c.startRouter()
	c.SUPI = supi
	report := c.expect(doctor.CheckSession, doctor.OK, "goes to SMF smf-a")
	for _, check := range []doctor.Check{doctor.CheckService, doctor.CheckAdvertise, "SMF", "UDM", doctor.CheckSubscription} {
		c.expectIn(report, check, doctor.OK)
	}
	if !report.Healthy || report.Count(doctor.OK) != len(report.Findings) {
		t.Errorf("got %q, want nothing but ok", report.Findings)
	}
	if left := append(c.smf.Resources(), c.udm.Resources()...); len(left) > 0 {
		t.Errorf("the NFs were left with %v", left)
	}
}

func TestRouterNeedNotRunUnlessItIsAskedFor(t *testing.T) {
	c := newRig(t)
	c.Config.SBI.Advertise = "http://" + c.closedAddr()
	report := c.expect(doctor.CheckService, doctor.Warning, "nothing is listening")
	c.expectIn(report, doctor.CheckAdvertise, doctor.Warning, "start the router")
	if !report.Healthy {
		t.Errorf("got %q, want no failure", report.Findings)
	}
	c.ServiceRequired = true
	c.expect(doctor.CheckService, doctor.Failed, "--addr")
}

func TestAdvertisedAddress(t *testing.T) {
	c, other := newRig(t), newRig(t)
	other.Config.AMF.InstanceID = "0b6d6c1e-52f0-4c5e-9a41-0d3c2f9e8b01"
	other.startRouter()
	c.startRouter()
	for advertise, want := range map[string]string{
		"http://" + c.closedAddr(): "make sbi.advertise lead to sbi.listen",
		c.smf.URL():                "is no amf-router",
		other.Config.SBI.Advertise: `leads to the router "0b6d6c1e`,
	} {
		c.Config.SBI.Advertise = advertise
		c.expect(doctor.CheckAdvertise, doctor.Failed, want)
	}
}

func TestNFThatDoesNotWork(t *testing.T) {
	c := newRig(t)
	c.SUPI = supi
	for addr, want := range map[string]string{
		c.closedAddr(): "start what should be listening there, or correct its url",
		c.Serve(answering(http.StatusUnauthorized), nil):       "sbi.oauth2",
		c.Serve(answering(http.StatusServiceUnavailable), nil): "answered 503",
	} {
		c.Config.NFs[nf.SMF][0].URL = "http://" + addr
		report := c.expect("SMF", doctor.Failed, "smf-a", want)
		c.expectIn(report, doctor.CheckSession, doctor.Failed, "no SMF that serves it answers")
	}
}

func TestHungNFIsGivenUp(t *testing.T) {
	c := newRig(t)
	c.Config.SBI.Timeout = 50 * time.Millisecond
	c.Config.NFs[nf.SMF][0].URL = "http://" + c.Serve(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }), nil)
	c.expect("SMF", doctor.Failed, "no answer within sbi.timeout")
}

func TestMissingNFs(t *testing.T) {
	c := newRig(t)
	c.Config.NFs, c.SUPI = nil, supi
	report := c.expect("SMF", doctor.Failed, "there is none")
	c.expectIn(report, "UDM", doctor.Warning, "there is none")
	c.expectIn(report, doctor.CheckSubscription, doctor.Failed, "no UDM answers")
}

func TestNFsAreCalledThroughTheSCP(t *testing.T) {
	c := newRig(t)
	var delegated atomic.Int32
	c.Config.SBI.SCP.DelegatedDiscovery = true
	c.Config.SBI.SCP.URL = "http://" + c.Serve(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("3gpp-Sbi-Target-apiRoot") != "" {
			w.WriteHeader(http.StatusInternalServerError)
			return
		}
		if target := r.Header.Get("3gpp-Sbi-Discovery-target-nf-type"); target != "" && target != "NRF" {
			delegated.Add(1)
			w.WriteHeader(http.StatusBadRequest) // as Open5GS's SMF answers at its API's root
			return
		}
		w.WriteHeader(http.StatusNotFound)
	}), nil)
	report := c.expect("SMF", doctor.Failed, "smf-a", "the SCP's log")
	c.expectIn(report, "SMF", doctor.OK, "of the SCP's choice")
	if got := delegated.Load(); got != 2 {
		t.Errorf("the SCP was asked to choose %d times, want an SMF and a UDM", got)
	}
}

func TestLoopbackIsNoAddressForRemoteNFs(t *testing.T) {
	c := newRig(t)
	c.startRouter()
	// No NF is called: a URL that is too long is refused before its host is looked up.
	c.Config.NFs[nf.SMF][0].URL = "http://smf.invalid/" + strings.Repeat("x", 10<<10)
	c.expect(doctor.CheckAdvertise, doctor.Warning, "is a loopback address, but http://smf.invalid:80 is not")
}
