package sbi

import (
	"context"
	"fmt"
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

const supi, gpsi = "imsi-001017654321098", "msisdn-15550100"

// A site is an SMF, a UDM, a PCF and a router. A test adjusts the configuration,
// and then starts the router.
type site struct {
	*labtest.Site
	ctx context.Context
	smf *sim.SMF
	udm *sim.UDM
	pcf *sim.PCF

	config  *routerconfig.Config
	logFile *os.File
}

func newSite(t *testing.T, nfs sim.Options) *site {
	t.Parallel()
	s := &site{Site: labtest.NewSite(t), ctx: labtest.Context(t)}
	s.smf, s.udm, s.pcf = s.StartSMF(nfs), s.StartUDM(nfs), s.StartPCF(nfs)
	s.config = s.Configure(`
sbi: {timeout: %v}
log: {level: debug}
policy: {subscription_ttl: 1h}
smfs: [{id: smf, url: %q}]
udms: [{id: udm, url: %q}]
pcfs: [{id: pcf, url: %q}]
`, testenv.Timeout, s.smf.URL(), s.udm.URL(), s.pcf.URL())
	return s
}

// start runs the router, and registers a UE through a node that dials so.
func (s *site) start(options ...client.Option) *ran.UE {
	s.Helper()
	s.startRouter()
	node, err := ran.Attach(s.ctx, s.Dial(options...), ran.Options{Name: "node"})
	s.Must(err)
	s.Cleanup(func() { s.Must(node.Close()) })
	mm := uectx.MMContext{Identity: nf.Identity{SUPI: supi, GPSI: gpsi}, UAVID: "FI-1"}
	mm.Accesses[nas.Access3GPP] = uectx.AccessState{CM: uectx.Connected, AllowedNSSAI: []uectx.AllowedSlice{{SNSSAI: labtest.Slice}}}
	ue, err := node.Register(s.ctx, mm)
	s.Must(err)
	return ue
}

func (s *site) startRouter() {
	s.Helper()
	logFile, err := os.Create(filepath.Join(s.TempDir(), "log"))
	s.Must(err)
	s.logFile = logFile
	s.Cleanup(func() { s.Must(logFile.Close()) })
	s.StartRouter(s.config, service.Options{Log: s.logFile})
	s.AnnounceRouter()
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
	return "http://" + s.Serve(handler, nil)
}

// post calls the router as an NF would, on a new connection.
func (s *site) post(o sbi.Options, path, body string, header ...sbi.Param) (status int, err error) {
	o.Timeout = testenv.Timeout
	caller, err := sbi.NewClient(o)
	s.Must(err)
	defer caller.Close()
	response, err := caller.Do(s.ctx, &sbi.Request{
		Method: http.MethodPost, URL: s.Router.SBIURL() + path, ContentType: sbi.MediaJSON, Body: []byte(body), Header: header,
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
	s.Must(os.WriteFile(path, data, 0o600))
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
	s.Must(err)
	return string(text)
}
