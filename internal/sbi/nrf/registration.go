package nrf

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strconv"
	"sync/atomic"
	"time"

	"go.uber.org/zap"

	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

// maxHeartbeat bounds the NRF's heartbeat timer: a heartbeat is also how the
// router learns that the NRF has restarted.
const maxHeartbeat = time.Minute

// A registration keeps the router's profile at the NRF.
type registration struct {
	nrf       *endpoint
	tokens    *tokens
	options   *Options
	state     atomic.Pointer[State]
	attempted latch // opens once the first attempt has ended

	// Only run uses these.
	at        *url.URL // the origin that is advertised
	addresses []netip.Addr
	timer     time.Duration
}

// answeredProfile is what matters in the NRF's copy of the profile.
type answeredProfile struct {
	HeartBeatTimer int64      `json:"heartBeatTimer"`
	CustomInfo     customInfo `json:"customInfo"`
}

func newRegistration(nrf *endpoint, tokens *tokens, o *Options) *registration {
	r := &registration{nrf: nrf, tokens: tokens, options: o, attempted: newLatch()}
	origin, _ := sbi.Origin(o.Advertise) // checked by New
	r.at, _ = url.Parse(origin)
	r.state.Store(&State{HasNRF: true})
	return r
}

// run calls again after each registration but an immediate first one, since the
// NRF may have lost more than the profile.
func (r *registration) run(ctx context.Context, again func()) {
	retries := newRetries(lastRetry)
	r.resolve(ctx)
	for first := true; ctx.Err() == nil; first = false {
		err := r.register(ctx)
		r.setState(ctx, err)
		r.attempted.open()
		if err != nil {
			sleep(ctx, retries.NextBackOff(), nil)
			r.resolve(ctx)
			continue
		}
		retries.Reset()
		if !first {
			again()
		}
		r.sendHeartbeats(ctx)
	}
}

func (r *registration) setState(ctx context.Context, err error) {
	if ctx.Err() != nil {
		return
	}
	before := r.state.Swap(&State{HasNRF: true, Registered: err == nil, Err: err})
	switch log := r.options.Logger; {
	case err == nil:
		log.Info("registered at the NRF", zap.String("instance_id", r.options.AMF.InstanceID),
			zap.Duration("heartbeat", r.timer), zap.Bool("oauth2", r.tokens.everywhere()))
	case before.Err == nil:
		log.Warn("cannot register at the NRF, so SMFs may not find the router; retrying", zap.Error(err))
	}
}

func instancePath(id string) string { return instancesPath + model.Segment(id) }

func (r *registration) path() string { return instancePath(r.options.AMF.InstanceID) }

// register shows a token only if it has to: an NRF issues none to an unregistered NF.
func (r *registration) register(ctx context.Context) error {
	var answer answeredProfile
	request := sbi.Request{Method: http.MethodPut, URL: r.path()}
	response, err := r.nrf.send(ctx, request, r.profile(), &answer)
	if response.Status == http.StatusUnauthorized {
		request.Service = management
		_, err = r.nrf.send(ctx, request, r.profile(), &answer)
	}
	if err != nil {
		return err
	}
	r.timer = min(r.options.Heartbeat, maxHeartbeat)
	r.setTimer(answer)
	r.tokens.registered(answer.CustomInfo.wantsTokens())
	return nil
}

func (r *registration) setTimer(answer answeredProfile) {
	if answer.HeartBeatTimer > 0 {
		r.timer = seconds(answer.HeartBeatTimer, time.Second, maxHeartbeat)
	}
}

// sendHeartbeats sends heartbeats until the profile has to be sent again. Any failure is
// a reason: a restarted NRF answers 404, but may refuse the token before that.
func (r *registration) sendHeartbeats(ctx context.Context) {
	for sleep(ctx, renewalTime(r.timer), nil) {
		var answer answeredProfile
		if _, err := r.nrf.replace(ctx, r.path(), "nfStatus", registered, &answer); err != nil {
			if !errors.Is(err, context.Canceled) {
				r.options.Logger.Warn("heartbeat failed; registering again", zap.Error(err))
			}
			return
		}
		r.setTimer(answer)
		if r.resolve(ctx) {
			return
		}
	}
}

// resolve reports whether the advertised host has other addresses than before.
// A failed look-up changes nothing.
func (r *registration) resolve(ctx context.Context) (changed bool) {
	if address, err := netip.ParseAddr(r.at.Hostname()); err == nil {
		r.addresses = []netip.Addr{address.Unmap()}
		return false
	}
	ctx, cancel := context.WithTimeout(ctx, registrationWait/2)
	defer cancel()
	addresses := addressesOf(ctx, r.options.Resolver, r.at.Hostname())
	if len(addresses) == 0 || slices.Equal(addresses, r.addresses) {
		return false
	}
	r.addresses = addresses
	return true
}

// profile says everything in both ways: free5GC's SMF reads only the array of
// services and its apiPrefix, and Open5GS's needs ipEndPoints.
func (r *registration) profile() *nfProfile {
	amf := r.options.AMF
	id, _ := strconv.ParseUint(amf.ID, 16, 24)
	p := &nfProfile{
		NFInstanceID: amf.InstanceID, NFType: ownType, NFStatus: registered,
		HeartBeatTimer: int64(max(r.options.Heartbeat/time.Second, 1)),
		PLMNList:       []model.PlmnID{model.PlmnID(amf.PLMN)},
		AMFInfo: &amfInfo{
			AMFRegionID: fmt.Sprintf("%02x", id>>16), AMFSetID: fmt.Sprintf("%03x", id>>6&0x3ff),
			GUAMIList: []*model.Guami{model.NewGuami(amf)},
		},
	}
	service := nfService{
		ServiceInstanceID: communication, ServiceName: communication, NFServiceStatus: registered,
		Versions: []serviceVersion{{APIVersionInURI: "v1", APIFullVersion: "1.0.0"}},
		Scheme:   r.at.Scheme, APIPrefix: r.options.Advertise,
	}
	if host := r.at.Hostname(); !isAddress(host) {
		p.FQDN, service.FQDN = host, host
	}
	port, _ := strconv.ParseUint(r.at.Port(), 10, 16)
	for _, address := range r.addresses {
		point := ipEndPoint{Transport: "TCP", Port: uint16(port)}
		if text := address.String(); address.Is4() {
			point.IPv4Address, p.IPv4Addresses = text, append(p.IPv4Addresses, text)
		} else {
			point.IPv6Address, p.IPv6Addresses = text, append(p.IPv6Addresses, text)
		}
		service.IPEndPoints = append(service.IPEndPoints, point)
	}
	if len(r.addresses) == 0 { // the name still needs its port
		service.IPEndPoints = []ipEndPoint{{Transport: "TCP", Port: uint16(port)}}
	}
	p.NFServices, p.NFServiceList = []nfService{service}, map[string]nfService{service.ServiceInstanceID: service}
	return p
}
