package doctor

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"go.uber.org/zap"

	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/nrf"
)

const noAcceptEverComes = "; until then SMFs take sessions, but their accepts never arrive"

// checkAdvertised asks whoever answers at the advertised address for its identity.
func (e *checker) checkAdvertised(ctx context.Context) error {
	direct := e.Config.SBI
	about := Finding{Check: CheckAdvertise, Subject: direct.Advertise}
	if direct.Advertise == "" {
		e.add(about.with(Skipped, "sbi.listen has port 0, so only the running router knows its address", ""))
		return nil
	}
	direct.SCP = config.SCP{}
	transport, err := transportTo(direct, direct.Advertise)
	if err != nil {
		return err
	}
	defer transport.Close()

	var identity nrf.Identity
	response, err := askIdentity(ctx, transport, direct.Advertise)
	switch want, store := e.Config.AMF.InstanceID, e.live.status.GetStoreId(); {
	case err != nil && !e.running && isRefused(err):
		e.add(about.with(Warning, "nothing is listening there", "start the router, and ask again"))
	case err != nil:
		e.add(about.with(Failed, whyNoAnswer(err), tlsFix(err, "make sbi.advertise lead to sbi.listen, with https if sbi.tls.cert is set and else http")+noAcceptEverComes))
	case !response.OK() || json.Unmarshal(response.Body, &identity) != nil || identity.NFInstanceID == "":
		e.add(about.with(Failed, fmt.Sprintf("what answers there, with status %d, is no amf-router", response.Status),
			"stop the AMF or other server that has this address, or set sbi.advertise to the router's"+noAcceptEverComes))
	case !strings.EqualFold(identity.NFInstanceID, want):
		e.add(about.with(Failed, fmt.Sprintf("leads to the router %.64q, not to %s", identity.NFInstanceID, want),
			"correct sbi.advertise; or, if plmn or amf has changed, restart the router"))
	case store != "" && identity.StoreID != "" && identity.StoreID != store:
		e.add(about.with(Failed, "leads to another router than the one at "+e.Service.Addr+": it has the same instance ID, but not the same UEs",
			"set sbi.advertise to this router's address; or, if they are to be replicas, give them the same redis"+noAcceptEverComes))
	case store == "" && identity.Listen != "" && identity.Listen != direct.Listen:
		e.add(about.with(Failed, fmt.Sprintf("leads to another router, whose sbi.listen is %.64q, not %s", identity.Listen, direct.Listen),
			"set sbi.advertise to this router's address; or, if that is a replica, give its grpc.listen with --addr"+noAcceptEverComes))
	default:
		e.running, e.advertised = true, true
		e.add(about.ok("leads to this router, from here"))
		if identity.ConfigRefused && e.live.status.GetConfigError() == "" {
			e.add(refusedFile("see its log"))
		}
	}
	return nil
}

// transportTo returns a client that may call one apiRoot.
func transportTo(settings config.SBI, root string) (*sbi.Client, error) {
	settings.Allow = []string{root}
	return settings.NewTransport(zap.NewNop())
}

func askIdentity(ctx context.Context, transport *sbi.Client, root string) (sbi.Response, error) {
	return transport.Do(ctx, &sbi.Request{Method: http.MethodGet, URL: root + nrf.IdentityPath, NFType: "AMF"})
}

// checkLoopback finds what a call from this machine cannot.
func (e *checker) checkLoopback() {
	advertised, hops := e.Config.SBI.Advertise, e.nextHops()
	if i := slices.IndexFunc(hops, func(hop string) bool { return !isLoopback(hop) }); i >= 0 && isLoopback(advertised) {
		e.add(Finding{
			CheckAdvertise, advertised, Warning, "is a loopback address, but " + hops[i] + " is not: an NF on another host cannot call back",
			"set sbi.listen and sbi.advertise to an address that the NFs reach",
		})
	}
}

func isLoopback(root string) bool {
	at, err := url.Parse(root)
	if err != nil {
		return false
	}
	address, _ := netip.ParseAddr(at.Hostname())
	return address.IsLoopback() || strings.EqualFold(at.Hostname(), "localhost")
}
