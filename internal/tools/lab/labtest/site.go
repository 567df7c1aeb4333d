package labtest

import (
	"context"
	"crypto/tls"
	"fmt"
	"net"
	"net/http"
	"testing"

	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/router/service"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

// AnyPort is a loopback address with a port of the kernel's choice.
const AnyPort = "127.0.0.1:0"

// Slice is the one slice of a [Subscription].
var Slice = nas.NewSNSSAI(1, nas.NoSD)

// Subscription returns one with these DNNs.
func Subscription(dnns ...nas.DNN) nf.Subscription {
	return nf.Subscription{Slices: []nf.SubscribedSlice{{SNSSAI: Slice, Default: true, DNNs: dnns}}}
}

// Site is a lab that a test puts together itself, to try settings that [Start]
// leaves out: first the NFs, then the configuration, then the router. Each part
// stops with the test.
type Site struct {
	*testing.T
	Router *service.Service // once it is started
	nfs    []*sim.Server
}

// NewSite returns a site with nothing in it.
func NewSite(t *testing.T) *Site { return &Site{T: t} }

// Must ends the test on an error.
func (s *Site) Must(err error) {
	s.Helper()
	testenv.Must(s.T, err)
}

func (s *Site) add(server *sim.Server) {
	s.nfs = append(s.nfs, server)
	s.Cleanup(server.Kill)
}

// StartSMF starts an SMF that accepts every session.
func (s *Site) StartSMF(o sim.Options) *sim.SMF {
	smf, err := sim.StartSMF(o, sim.SMFPolicy{})
	s.Must(err)
	s.add(smf.Server)
	return smf
}

// StartUDM starts a UDM that subscribes everybody to the DNN "internet".
func (s *Site) StartUDM(o sim.Options) *sim.UDM {
	udm, err := sim.StartUDM(o, Subscription("internet"))
	s.Must(err)
	s.add(udm.Server)
	return udm
}

// StartPCF starts a PCF.
func (s *Site) StartPCF(o sim.Options) *sim.PCF {
	pcf, err := sim.StartPCF(o)
	s.Must(err)
	s.add(pcf.Server)
	return pcf
}

// Serve has a handler play an NF, with TLS unless that is nil, and returns its HOST:PORT.
func (s *Site) Serve(handler http.Handler, serverTLS *tls.Config) string {
	listener, err := net.Listen("tcp", AnyPort)
	s.Must(err)
	server := sbi.NewServer(handler, sbi.ServerOptions{TLS: serverTLS})
	go func() { _ = server.Serve(listener) }()
	s.Cleanup(func() { _ = server.Close() })
	return listener.Addr().String()
}

// Configure returns the configuration of PLMN 001-01 with further sections, on free ports.
func (s *Site) Configure(format string, args ...any) *routerconfig.Config {
	s.Helper()
	cfg, err := routerconfig.Parse("site.yaml", fmt.Appendf([]byte(`plmn: {mcc: "001", mnc: "01"}`+"\n"), format, args...))
	s.Must(err)
	cfg.GRPC.Listen, cfg.SBI.Listen, cfg.Metrics.Listen, cfg.SBI.Advertise = AnyPort, AnyPort, AnyPort, ""
	return cfg
}

// StartRouter runs a configuration as it is now. The NFs call the router only
// after [Site.AnnounceRouter].
func (s *Site) StartRouter(cfg *routerconfig.Config, o service.Options) {
	s.Helper()
	running := *cfg
	router, err := service.Start(Context(s), &running, o)
	s.Must(err)
	s.Router = router
	s.Cleanup(func() {
		for _, server := range s.nfs {
			server.Kill() // so that none keeps the router waiting
		}
		s.Must(router.Shutdown(context.Background()))
	})
}

// AnnounceRouter tells the NFs where to send their transfers.
func (s *Site) AnnounceRouter() {
	for _, server := range s.nfs {
		s.Must(server.SetRouters(s.Router.SBIURL()))
	}
}

// Dial returns a client of the router.
func (s *Site) Dial(options ...client.Option) *client.Client {
	c, err := client.Dial(s.Router.GRPCAddr(), options...)
	s.Must(err)
	s.Cleanup(func() { _ = c.Close() })
	return c
}
