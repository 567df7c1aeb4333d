package sbi

import (
	"net/http"
	"strings"
	"testing"

	"github.com/alicebob/miniredis/v2"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

func TestGRPCTokensAreCheckedAndNotLogged(t *testing.T) {
	const node, admin, wrong = "secret-of-the-node", "secret-of-the-admin", "secret-that-is-wrong"
	s := newSite(t, sim.Options{})
	s.config.GRPC.Nodes = []routerconfig.NodeToken{{Node: "node", Token: config.NewSecret(node)}}
	s.config.GRPC.Admin.Token = config.NewSecret(admin)
	s.establish(s.start(client.WithToken(node)), "internet", 0)
	for _, token := range []string{node, admin, wrong} {
		if _, err := s.Dial(client.WithToken(token)).Admin.GetUE(s.ctx, &pb.GetUERequest{UeId: supi}); (err == nil) != (token == admin) {
			t.Errorf("an admin call with the %s got %v", token, err)
		}
	}
	s.awaitLog("the bearer token is not known")
	s.expectNotLogged(node, admin, wrong)
}

func TestRedisPasswordIsNotLogged(t *testing.T) {
	const password = "secret-of-redis"
	s, server := newSite(t, sim.Options{}), miniredis.RunT(t)
	server.RequireAuth("another")
	s.config.Redis.URL = config.NewSecret("redis://:" + password + "@" + server.Addr())
	s.startRouter()
	s.awaitLog("Redis does not answer")
	s.expectNotLogged(password)
}

func TestSUPIsCanBeMasked(t *testing.T) {
	for name, mask := range map[string]bool{"masked": true, "plain": false} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, sim.Options{})
			s.config.Log.MaskSUPI = mask
			ue := s.start()
			s.establish(ue, "internet", 0)
			s.establish(ue, "other", nas.CauseDNNNotSupportedOrSubscribed)
			s.smf.SetFault(sim.Fault{Status: http.StatusInternalServerError, Cause: "NO_" + supi})
			s.establish(ue, "internet", nas.CausePayloadNotForwarded)
			s.Must(ue.Deregister(s.ctx))
			_, err := s.post(sbi.Options{}, subscriptionsPath, callingBack(s.pcf.URL()))
			s.Must(err)

			if !mask {
				s.awaitLog(supi)
				return
			}
			s.awaitLog("imsi-***098")
			s.expectNotLogged(strings.TrimPrefix(supi, "imsi-00101"))
		})
	}
}
