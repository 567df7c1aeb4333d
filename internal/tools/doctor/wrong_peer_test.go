package doctor_test

import (
	"context"
	"net/http"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"testing"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/router/service"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/tools/doctor"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

// otherNFs are servers that are neither an SMF nor an NRF.
func (c *rig) otherNFs() []string {
	pcf, err := sim.StartPCF(sim.Options{})
	c.Must(err)
	c.Cleanup(pcf.Kill)
	open5GS := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		sbi.Write(w, http.StatusBadRequest, sbi.MediaProblem, []byte(`{"title":"Invalid API name","status":400}`))
	})
	return []string{pcf.URL(), "http://" + c.Serve(open5GS, nil), "http://" + c.Serve(http.NotFoundHandler(), nil), c.smf.URL() + "/nsmf-pdusession/v1"}
}

func TestURLThatLeadsToAnotherNF(t *testing.T) {
	c := newRig(t)
	for _, other := range c.otherNFs() {
		c.Config.NFs[nf.SMF][0].URL, c.Config.NFs[nf.UDM][0].URL, c.Config.NRF.URL = other, other, other
		report := c.expect("SMF", doctor.Failed, "does not serve nsmf-pdusession", "its url in the configuration")
		c.expectIn(report, "UDM", doctor.Failed, "does not serve nudm-sdm")
		c.expectIn(report, doctor.CheckNRF, doctor.Failed, "is no NRF", "correct nrf.url")
	}
}

func TestAnotherRouterWithTheSameInstanceID(t *testing.T) {
	c, other := newRig(t), newRig(t)
	other.startRouter()
	c.startRouter()
	c.Config.SBI.Advertise = other.Config.SBI.Advertise
	c.expect(doctor.CheckAdvertise, doctor.Failed, "another router", "not the same UEs")

	c.Service.Addr, c.Config.SBI.Listen = c.closedAddr(), "127.0.0.1:7777" // ours does not run
	c.expect(doctor.CheckAdvertise, doctor.Failed, "another router", "not 127.0.0.1:7777")
}

func TestReplicaIsNoOtherRouter(t *testing.T) {
	c, replica, redis := newRig(t), newRig(t), redistest.Mini(t)
	for _, each := range []*rig{c, replica} {
		each.useRedis(redis)
		each.startRouter()
	}
	c.Config.SBI.Advertise = replica.Config.SBI.Advertise
	c.expect(doctor.CheckAdvertise, doctor.OK)
}

func TestRouterThatDoesNotRunItsFile(t *testing.T) {
	const file = "plmn: {mcc: '001', mnc: '01'}\ngrpc: {listen: '127.0.0.1:0'}\nsbi: {listen: '127.0.0.1:0'}\nmetrics: {listen: '127.0.0.1:0'}\n"
	c, path := newRig(t), filepath.Join(t.TempDir(), "router.yaml")
	c.Must(os.WriteFile(path, []byte(file), 0o600))
	running, err := routerconfig.Load(path)
	c.Must(err)
	router, err := service.Start(t.Context(), running, service.Options{ConfigPath: path})
	c.Must(err)
	t.Cleanup(func() { c.Must(router.Shutdown(context.Background())) })
	c.Service.Addr, c.Config.SBI.Advertise = router.GRPCAddr(), router.SBIURL()
	change := func(text string, healthy bool) {
		c.Must(os.WriteFile(path, []byte(text), 0o600))
		testenv.Eventually(t, "the reload", func() bool { return doctor.Run(t.Context(), c.Options).Healthy == healthy })
	}

	change(file+"smfz: []\n", false)
	c.expect(doctor.CheckService, doctor.Failed, "has refused its configuration file", `unknown key "smfz"`)
	c.Service.Addr = c.closedAddr()
	c.expect(doctor.CheckService, doctor.Failed, "has refused its configuration file", "see its log")
	c.Service.Addr = router.GRPCAddr()
	change(file, true)
	change(file+"amf: {id: {region: 2, set: 1}}\n", false)
	c.expect(doctor.CheckService, doctor.Failed, "amf.id", "restart it")
}

func TestSCP(t *testing.T) {
	c := newRig(t)
	c.Config.SBI.SCP.URL = "http://" + c.closedAddr()
	c.expect(doctor.CheckSCP, doctor.Failed, "correct sbi.scp.url")

	cleartext := new(http.Protocols)
	cleartext.SetUnencryptedHTTP2(true)
	transport := &http.Transport{Protocols: cleartext}
	t.Cleanup(transport.CloseIdleConnections)
	c.Config.SBI.SCP.URL = "http://" + c.Serve(&httputil.ReverseProxy{Transport: transport, Rewrite: func(r *httputil.ProxyRequest) {
		target, _ := url.Parse(r.In.Header.Get("3gpp-Sbi-Target-apiRoot"))
		r.SetURL(target)
	}}, nil)
	c.expect(doctor.CheckSCP, doctor.OK, "answers")
	c.startRouter()
	if report := c.expect(doctor.CheckSCP, doctor.OK, "forwards to this router"); !report.Healthy {
		t.Errorf("got %q, want no failure", report.Findings)
	}
	c.Config.SBI.SCP.URL = c.smf.URL()
	c.expect(doctor.CheckSCP, doctor.Failed, "does not forward")
}
