package sbi

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/client"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/router/service"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/tools/lab/labtest"
	"github.com/amf-router/amf-router/internal/tools/lab/ran"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

const (
	supi    = "imsi-001017654321098"
	anyPort = "127.0.0.1:0"
)

var slice = nas.NewSNSSAI(1, nas.NoSD)

func subscription(dnns ...nas.DNN) nf.Subscription {
	return nf.Subscription{Slices: []nf.SubscribedSlice{{SNSSAI: slice, Default: true, DNNs: dnns}}}
}

// A site is an SMF, a UDM, a PCF and a router. A test adjusts the configuration,
// and then starts the router.
type site struct {
	*testing.T
	ctx context.Context
	smf *sim.SMF
	udm *sim.UDM
	pcf *sim.PCF

	config  *routerconfig.Config
	router  *service.Service
	logFile *os.File
}

func newSite(t *testing.T, nfs sim.Options) *site {
	t.Parallel()
	s := &site{T: t, ctx: labtest.Context(t)}
	var err error
	s.smf, err = sim.StartSMF(nfs, sim.SMFPolicy{})
	s.must(err)
	t.Cleanup(s.smf.Kill)
	s.udm, err = sim.StartUDM(nfs, subscription("internet"))
	s.must(err)
	t.Cleanup(s.udm.Kill)
	s.pcf, err = sim.StartPCF(nfs)
	s.must(err)
	t.Cleanup(s.pcf.Kill)
	s.config, err = routerconfig.Parse("site.yaml", fmt.Appendf(nil, `
plmn: {mcc: "001", mnc: "01"}
grpc: {listen: %[1]q}
metrics: {listen: %[1]q}
sbi: {listen: %[1]q, timeout: %[2]v}
log: {level: debug}
policy: {subscription_ttl: 1h}
smfs: [{id: smf, url: %[3]q}]
udms: [{id: udm, url: %[4]q}]
pcfs: [{id: pcf, url: %[5]q}]
`, anyPort, testenv.Timeout, s.smf.URL(), s.udm.URL(), s.pcf.URL()))
	s.must(err)
	return s
}

// start runs the router, and registers a UE through a node that dials so.
func (s *site) start(options ...client.Option) *ran.UE {
	s.Helper()
	s.startRouter()
	node, err := ran.Attach(s.ctx, s.dial(options...), ran.Options{Name: "node"})
	s.must(err)
	s.Cleanup(func() { s.must(node.Close()) })
	facts := uectx.MMContext{Identity: nf.Identity{SUPI: supi}}
	facts.Accesses[nas.Access3GPP] = uectx.AccessState{CM: uectx.Connected, AllowedNSSAI: []uectx.AllowedSlice{{SNSSAI: slice}}}
	ue, err := node.Register(s.ctx, facts)
	s.must(err)
	return ue
}

func (s *site) startRouter() {
	s.Helper()
	var err error
	s.logFile, err = os.Create(filepath.Join(s.TempDir(), "log"))
	s.must(err)
	s.Cleanup(func() { s.must(s.logFile.Close()) })
	s.router, err = service.Start(s.ctx, s.config, service.Options{Log: s.logFile})
	s.must(err)
	s.Cleanup(func() {
		for _, server := range s.servers() {
			server.Kill() // so that no connection keeps the router waiting
		}
		s.must(s.router.Shutdown(context.Background()))
	})
	for _, server := range s.servers() {
		s.must(server.SetRouters(s.router.SBIURL()))
	}
}

func (s *site) servers() []*sim.Server {
	return []*sim.Server{s.smf.Server, s.udm.Server, s.pcf.Server}
}

func (s *site) dial(options ...client.Option) *client.Client {
	c, err := client.Dial(s.router.GRPCAddr(), options...)
	s.must(err)
	s.Cleanup(func() { _ = c.Close() })
	return c
}

func (s *site) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

// establish asks for a session, and wants that 5GMM cause; or, with 0, the accept.
func (s *site) establish(ue *ran.UE, dnn nas.DNN, want nas.Cause) nas.PDUSessionID {
	s.Helper()
	id, err := ue.Establish(s.ctx, ran.Request{DNN: dnn})
	if ran.CauseOf(err) != want || want == 0 && err != nil {
		s.Fatalf("%s: got %v, want cause #%d", dnn, err, want)
	}
	return id
}

func (s *site) serve(handler http.Handler) (url string) {
	listener, err := net.Listen("tcp", anyPort)
	s.must(err)
	server := sbi.NewServer(handler, sbi.ServerOptions{})
	go func() { _ = server.Serve(listener) }()
	s.Cleanup(func() { _ = server.Close() })
	return "http://" + listener.Addr().String()
}

// post calls the router as an NF would, on a new connection.
func (s *site) post(o sbi.Options, path, body string, header ...sbi.Param) (status int, err error) {
	o.Timeout = testenv.Timeout
	caller, err := sbi.NewClient(o)
	s.must(err)
	defer caller.Close()
	response, err := caller.Do(s.ctx, &sbi.Request{
		Method: http.MethodPost, URL: s.router.SBIURL() + path, ContentType: sbi.MediaJSON, Body: []byte(body), Header: header,
	})
	return response.Status, err
}

const subscriptionsPath = "/namf-comm/v1/ue-contexts/" + supi + "/n1-n2-messages/subscriptions"

// callingBack returns the body of an N1N2MessageSubscribe.
func callingBack(root string) string {
	return fmt.Sprintf(`{"n1MessageClass":"UPDP","n1NotifyCallbackUri":"%s/notify"}`, root)
}

func (s *site) writeFile(data []byte) (path string) {
	path = filepath.Join(s.TempDir(), "file")
	s.must(os.WriteFile(path, data, 0o600))
	return path
}

func (s *site) awaitLog(text string) {
	s.Helper()
	testenv.Eventually(s, "the log to have "+text, func() bool { return strings.Contains(s.log(), text) })
}

func (s *site) expectNotLogged(secrets ...string) {
	s.Helper()
	for line := range strings.Lines(s.log()) {
		for _, secret := range secrets {
			if strings.Contains(line, secret) {
				s.Errorf("%q is logged: %s", secret, line)
			}
		}
	}
}

func (s *site) log() string {
	text, err := os.ReadFile(s.logFile.Name())
	s.must(err)
	return string(text)
}
