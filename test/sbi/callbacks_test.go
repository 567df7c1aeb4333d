package sbi

import (
	"net/http"
	"testing"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/tools/lab/ran"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

// callbackSite is a site with Redis and a UAS-NF.
type callbackSite struct {
	*site
	uas *sim.UASNF
}

func newCallbackSite(t *testing.T) callbackSite {
	s := newSite(t, sim.Options{})
	uas, err := sim.StartUASNF(sim.Options{}, 1)
	s.Must(err)
	s.Cleanup(uas.Kill)
	s.config.NFs = s.Configure(`
smfs: [{id: smf, url: %q}]
udms: [{id: udm, url: %q}]
pcfs: [{id: pcf, url: %q}]
uas_nfs: [{id: uas, url: %q}]
`, s.smf.URL(), s.udm.URL(), s.pcf.URL(), uas.URL()).NFs
	s.config.Redis = config.Redis{URL: config.NewSecret(redistest.Plain(t).URL), Timeout: testenv.Timeout}
	return callbackSite{s, uas}
}

// associate has the UDM, the PCF and the UAS-NF given a callback URI.
func (s callbackSite) associate(ue *ran.UE) {
	s.establish(ue, "unsubscribed", nas.CauseDNNNotSupportedOrSubscribed)
	s.Must(ue.AuthenticateUAV(s.ctx))
}

// callPlainURIs acts as one who knows only the SUPI.
func (s callbackSite) callPlainURIs(want int) {
	s.Helper()
	for _, c := range []struct{ name, body string }{
		{"uav-authentication", `{"notifType":"REVOKE"}`},
		{"sdm-change", `{"notifyItems":[{}]}`},
		{"am-policy/update", `{}`},
		{"am-policy/terminate", `{"resourceUri":"x"}`},
	} {
		if status, err := s.post(sbi.Options{}, "/namf-callback/v1/ue-contexts/"+supi+"/"+c.name, c.body); status != want {
			s.Errorf("%s: got %d, %v, want %d", c.name, status, err, want)
		}
	}
}

func (s callbackSite) expectRevoked(want bool) {
	s.Helper()
	found, err := s.Dial().Admin.GetUE(s.ctx, &pb.GetUERequest{UeId: supi})
	s.Must(err)
	if got := found.Record.UasRevoked; got != want {
		s.Errorf("the UE is marked as revoked: %t, want %t", got, want)
	}
}

func TestCallbacksAreOpenOnlyToTheirNF(t *testing.T) {
	s := newCallbackSite(t)
	s.verifyTokens()
	ue := s.start()
	s.callPlainURIs(http.StatusNotFound)
	s.associate(ue)
	s.callPlainURIs(http.StatusNotFound)
	s.expectRevoked(false)

	s.Must(s.udm.Provision(s.ctx, supi, sim.Subscriber{Subscription: nf.Subscription{}}))
	s.Must(s.pcf.Terminate(s.ctx, supi))
	s.Must(s.uas.SetRouters(s.Router.SBIURL()))
	s.Must(s.uas.Revoke(s.ctx, gpsi))
	s.expectRevoked(true)
}

func TestPlainURIsServeThoseWhoWereGivenThem(t *testing.T) {
	t.Run("before tokens were verified", func(t *testing.T) {
		s := newCallbackSite(t)
		s.associate(s.start())
		s.verifyTokens()
		s.startRouter()
		s.callPlainURIs(http.StatusNoContent)
		s.expectRevoked(true)
	})
	t.Run("by the setting", func(t *testing.T) {
		s := newCallbackSite(t)
		s.verifyTokens()
		s.config.SBI.VerifyTokens.PlainCallbacks = true
		ue := s.start()
		s.callPlainURIs(http.StatusNotFound)
		s.associate(ue)
		s.callPlainURIs(http.StatusNoContent)
	})
}
