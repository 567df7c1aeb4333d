package doctor_test

import (
	"maps"
	"net"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/service"
	"github.com/amf-router/amf-router/internal/tools/doctor"
	"github.com/amf-router/amf-router/internal/tools/lab/labtest"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
	"github.com/amf-router/amf-router/internal/tools/remote"
)

const supi = "imsi-001010000000001"

// A rig has an SMF for "internet" in slice 1, a UDM that subscribes everybody
// to that, and the configuration of a router that is not running yet.
type rig struct {
	*labtest.Site
	doctor.Options
	smf *sim.SMF
	udm *sim.UDM
}

func newRig(t *testing.T) *rig {
	c := &rig{Site: labtest.NewSite(t)}
	c.smf, c.udm = c.StartSMF(sim.Options{}), c.StartUDM(sim.Options{})
	cfg := c.Configure(`
smfs: [{id: smf-a, url: %q, slices: [{snssai: 1, dnns: [internet]}]}]
udms: [{id: udm-a, url: %q}]`, c.smf.URL(), c.udm.URL())
	cfg.Warnings = nil // that it has no Redis
	cfg.SBI.Timeout, cfg.Redis.Timeout = testenv.Timeout, testenv.Timeout
	c.Options = doctor.Options{Config: cfg, Service: remote.Endpoint{Addr: c.closedAddr()}, Now: time.Now()}
	return c
}

// closedAddr refuses connections, and stays the test's own: it is the near end of one.
func (c *rig) closedAddr() string {
	conn, err := net.Dial("tcp", strings.TrimPrefix(c.udm.URL(), "http://"))
	c.Must(err)
	c.Cleanup(func() { _ = conn.Close() })
	return conn.LocalAddr().String()
}

func answering(status int) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(status) })
}

// startRouter runs the configuration as it is now.
func (c *rig) startRouter() *client.Client {
	c.StartRouter(c.Config, service.Options{})
	own := *c.Config // a test goes on to change it, and the router to read its own
	own.NFs = maps.Clone(own.NFs)
	for t, instances := range own.NFs {
		own.NFs[t] = nil
		for _, instance := range instances {
			own.NFs[t] = append(own.NFs[t], new(*instance))
		}
	}
	c.Config = &own
	c.Service.Addr, c.Config.SBI.Advertise = c.Router.GRPCAddr(), c.Router.SBIURL()
	api, err := c.Service.Dial()
	c.Must(err)
	c.Cleanup(func() { _ = api.Close() })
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
