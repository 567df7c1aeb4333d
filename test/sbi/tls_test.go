package sbi

import (
	"crypto/tls"
	"net/http"
	"os"
	"strings"
	"testing"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/tlsfile"
	"github.com/amf-router/amf-router/internal/platform/tlsfile/tlstest"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

// newMutualSite wants a certificate of ca on every connection. It returns the router's files.
func newMutualSite(t *testing.T, ca *tlstest.CA) (*site, tlsfile.Files) {
	nfs := ca.Source(t, "nf")
	serverTLS, err := nfs.Server(tls.RequireAndVerifyClientCert)
	if err != nil {
		t.Fatal(err)
	}
	s, files := newSite(t, sim.Options{ServerTLS: serverTLS, ClientTLS: nfs.Client()}), ca.Issue(t, "router")
	s.config.GRPC.TLS = config.ServerTLS{KeyPair: config.KeyPair{Cert: files.Cert, Key: files.Key}, ClientCA: files.CA}
	s.config.SBI.TLS = config.SBITLS{ServerTLS: s.config.GRPC.TLS, CA: files.CA}
	return s, files
}

// trusting returns the TLS of a client that shows holder's certificate, if it has one.
func (s *site) trusting(ca *tlstest.CA, holder tlsfile.Files) func() *tls.Config {
	holder.CA = ca.File
	source, err := tlsfile.Load(holder, nil)
	s.Must(err)
	return source.Client
}

func TestSessionOverMutualTLS(t *testing.T) {
	for name, engine := range map[string]config.Engine{"framer": config.EngineFramer, "standard library": config.EngineNetHTTP} {
		t.Run(name, func(t *testing.T) {
			ca := tlstest.NewCA(t)
			s, _ := newMutualSite(t, ca)
			s.config.SBI.Engine = engine
			ue := s.start(client.WithTLS(ca.Source(t, "node").Client()))
			id := s.establish(ue, "internet", 0)
			s.Must(ue.Modify(s.ctx, id))
			s.Must(ue.Release(s.ctx, id))
		})
	}
}

func TestCallersNeedACertificateOfTheAuthority(t *testing.T) {
	ca := tlstest.NewCA(t)
	s, _ := newMutualSite(t, ca)
	s.start(client.WithTLS(ca.Source(t, "node").Client()))
	for name, holder := range map[string]tlsfile.Files{"known": ca.Issue(t, "node"), "none": {}, "foreign": tlstest.NewCA(t).Issue(t, "node")} {
		clientTLS := s.trusting(ca, holder)
		status, sbiErr := s.post(sbi.Options{TLS: clientTLS}, subscriptionsPath, callingBack(s.pcf.URL()))
		_, grpcErr := s.Dial(client.WithTLS(clientTLS())).PutUE(s.ctx, &pb.PutUERequest{Ue: &pb.UE{Supi: "imsi-001010000000002"}})
		if want := name == "known"; (status == http.StatusCreated) != want || (grpcErr == nil) != want {
			t.Errorf("certificate %s: the SBI gave %d, %v and gRPC %v", name, status, sbiErr, grpcErr)
		}
	}
}

func TestNFWithAForeignCertificateGetsNothing(t *testing.T) {
	ca := tlstest.NewCA(t)
	s, _ := newMutualSite(t, ca)
	s.config.SBI.TLS.CA = tlstest.NewCA(t).File
	s.establish(s.start(client.WithTLS(ca.Source(t, "node").Client())), "internet", nas.CausePayloadNotForwarded)
	s.awaitLog("certificate signed by unknown authority")
}

func TestCertificatesAndAuthoritiesReload(t *testing.T) {
	old, next := tlstest.NewCA(t), tlstest.NewCA(t)
	s, files := newMutualSite(t, old)
	s.startRouter()
	node := next.Source(t, "node")
	expectAccepted := func(want bool) {
		t.Helper()
		_, sbiErr := s.post(sbi.Options{TLS: node.Client}, subscriptionsPath, callingBack(s.pcf.URL()))
		_, grpcErr := s.Dial(client.WithTLS(node.Client())).PutUE(s.ctx, &pb.PutUERequest{Ue: &pb.UE{Supi: supi}})
		if (sbiErr == nil) != want || (grpcErr == nil) != want {
			t.Errorf("the SBI gave %v and gRPC %v, want accepted to be %t", sbiErr, grpcErr, want)
		}
	}
	expectAccepted(false)

	renewed := next.Issue(t, "router")
	for from, to := range map[string]string{renewed.Cert: files.Cert, renewed.Key: files.Key, renewed.CA: files.CA} {
		data, err := os.ReadFile(from)
		s.Must(err)
		s.Must(os.WriteFile(to, data, 0o600))
	}
	expectAccepted(true)

	key, err := os.ReadFile(files.Key)
	s.Must(err)
	s.Must(os.WriteFile(files.Key, key[:len(key)/2], 0o600))
	expectAccepted(true)
	s.awaitLog("the old ones stay")
	s.expectNotLogged(strings.Split(string(key), "\n")[1])
}
