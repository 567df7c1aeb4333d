package doctor_test

import (
	"context"
	"crypto/tls"
	"net"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/router/service"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/tools/doctor"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
	"github.com/amf-router/amf-router/internal/tools/remote"
)

const supi = "imsi-001010000000001"

var slice1 = nas.NewSNSSAI(1, nas.NoSD)

// A rig has an SMF for "internet" in slice 1, a UDM that subscribes everybody
// to that, and the configuration of a router that is not running yet.
type rig struct {
	*testing.T
	doctor.Options
	smf *sim.SMF
	udm *sim.UDM
}

func newRig(t *testing.T) *rig {
	c := &rig{T: t}
	var err error
	c.smf, err = sim.StartSMF(sim.Options{}, sim.SMFPolicy{})
	c.must(err)
	t.Cleanup(c.smf.Kill)
	c.udm, err = sim.StartUDM(sim.Options{}, subscription("internet"))
	c.must(err)
	t.Cleanup(c.udm.Kill)

	cfg := routerconfig.Default(nas.PLMN{MCC: "001", MNC: "01"})
	cfg.GRPC.Listen, cfg.SBI.Listen, cfg.Metrics.Listen, cfg.SBI.Advertise = anyPort, anyPort, anyPort, ""
	cfg.SBI.Timeout, cfg.Redis.Timeout = testenv.Timeout, testenv.Timeout
	served := []nf.Coverage{{Slices: []nf.SliceCoverage{{SNSSAI: slice1, DNNs: []nas.DNN{"internet"}}}}}
	cfg.NFs = nf.Static{
		nf.SMF: {{ID: "smf-a", Type: nf.SMF, URL: c.smf.URL(), Coverage: served}},
		nf.UDM: {{ID: "udm-a", Type: nf.UDM, URL: c.udm.URL()}},
	}
	c.Options = doctor.Options{Config: cfg, Service: remote.Endpoint{Addr: c.closedAddr()}, Now: time.Now()}
	return c
}

func subscription(dnns ...nas.DNN) nf.Subscription {
	return nf.Subscription{Slices: []nf.SubscribedSlice{{SNSSAI: slice1, Default: true, DNNs: dnns}}}
}

func (c *rig) must(err error) {
	c.Helper()
	if err != nil {
		c.Fatal(err)
	}
}

const anyPort = "127.0.0.1:0"

// closedAddr refuses connections, and stays the test's own: it is the near end of one.
func (c *rig) closedAddr() string {
	conn, err := net.Dial("tcp", strings.TrimPrefix(c.udm.URL(), "http://"))
	c.must(err)
	c.Cleanup(func() { _ = conn.Close() })
	return conn.LocalAddr().String()
}

func (c *rig) serve(handler http.Handler, serverTLS *tls.Config) (addr string) {
	listener, err := net.Listen("tcp", anyPort)
	c.must(err)
	server := sbi.NewServer(handler, sbi.ServerOptions{TLS: serverTLS})
	go func() { _ = server.Serve(listener) }()
	c.Cleanup(func() { _ = server.Close() })
	return listener.Addr().String()
}

func answering(status int) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(status) })
}

// startRouter runs the configuration as it is now.
func (c *rig) startRouter() *client.Client {
	running := *c.Config
	router, err := service.Start(c.Context(), &running, service.Options{})
	c.must(err)
	c.Service.Addr, c.Config.SBI.Advertise = router.GRPCAddr(), router.SBIURL()
	api, err := c.Service.Dial()
	c.must(err)
	c.Cleanup(func() {
		_ = api.Close()
		c.must(router.Shutdown(context.Background()))
	})
	return api
}

// expect examines, and wants a finding of that check and status whose text has
// all the words. It returns the report.
func (c *rig) expect(check doctor.Check, status doctor.Status, words ...string) doctor.Report {
	c.Helper()
	report := doctor.Run(c.Context(), c.Options)
	c.expectIn(report, check, status, words...)
	for _, f := range report.Findings {
		if f.Status == doctor.Failed && (f.Fix == "" || report.Healthy) {
			c.Errorf("a failure needs a fix, and is not healthy: %+v", f)
		}
	}
	return report
}

func (c *rig) expectIn(report doctor.Report, check doctor.Check, status doctor.Status, words ...string) {
	c.Helper()
	if !slices.ContainsFunc(report.Findings, func(f doctor.Finding) bool {
		lacks := func(word string) bool { return !strings.Contains(f.Subject+"\n"+f.Detail+"\n"+f.Fix, word) }
		return f.Check == check && f.Status == status && !slices.ContainsFunc(words, lacks)
	}) {
		c.Errorf("want a finding %s, %s with %q among\n%q", check, status, words, report.Findings)
	}
}
