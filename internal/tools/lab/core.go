// Package lab puts simulators round the router. A [Core] is a simulator for each
// NF that a configuration lists, and a [Lab] is that with the router and an NGAP
// node, all in one process and talking over real sockets.
package lab

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/url"
	"slices"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/tlsfile"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

// Loopback is where simulators listen unless they are told otherwise.
const Loopback = "127.0.0.1"

// uavRounds is how many challenges a UAS-NF sets.
const uavRounds = 1

// simulated lists the types of NF that a lab plays.
var simulated = append(slices.Clone(nf.Targets), nf.AUSF)

// Core is the simulated NFs, each list in the order of the configuration.
type Core struct {
	SMFs   []*sim.SMF
	SMSFs  []*sim.SMSF
	LMFs   []*sim.LMF
	UDMs   []*sim.UDM
	PCFs   []*sim.PCF
	UASNFs []*sim.UASNF
	AUSFs  []*sim.AUSF
	NRF    *sim.NRF // may be nil
	// All has the server of each.
	All []*sim.Server
}

// StartCore starts each NF on host and the port of its URL. They call the router
// at sbi.advertise. With https, both sides use the files of sbi.tls. The NRF of
// nrf.url is started too, unless its port is taken: then there is a real one.
func StartCore(cfg *routerconfig.Config, host string, credentials sim.Credentials, dialect sim.Dialect) (*Core, error) {
	if cfg.SBI.Advertise == "" {
		return nil, errors.New("the simulators cannot know where the router is: give sbi.listen a fixed port, or set sbi.advertise")
	}
	files, err := loadTLS(cfg)
	if err != nil {
		return nil, err
	}
	network := sim.NewNetwork(dialect)
	places, owners := map[*nf.Instance]sim.Options{}, map[string]string{}
	for _, t := range simulated {
		for _, instance := range cfg.NFs[t] {
			o, err := placeOf(instance, host, files)
			if other := owners[o.Listen]; err == nil && other != "" {
				err = fmt.Errorf("%s would listen at %s too, and each simulator needs a port of its own", other, o.Listen)
			}
			if err != nil {
				return nil, fmt.Errorf("%s %s: %w", t, instance.ID, err)
			}
			o.Routers, o.Network = []string{cfg.SBI.Advertise}, network
			places[instance], owners[o.Listen] = o, instance.ID
		}
	}
	core, err := startCore(cfg, credentials, func(instance *nf.Instance) sim.Options { return places[instance] })
	if err != nil || cfg.NRF.URL == "" {
		return core, err
	}
	if err := core.startNRFOf(cfg, host, files, credentials, network); err != nil {
		core.Close()
		return nil, err
	}
	return core, nil
}

// placeOf returns how to serve an NF's URL on host.
func placeOf(instance *nf.Instance, host string, files *tlsfile.Source) (o sim.Options, err error) {
	root, err := url.Parse(instance.URL)
	if err != nil {
		return o, err
	}
	port := cmp.Or(root.Port(), "80")
	if root.Scheme == "https" {
		port = cmp.Or(root.Port(), "443")
		if o.ServerTLS, err = files.Server(tls.NoClientCert); err != nil {
			return o, fmt.Errorf("an https URL needs sbi.tls.cert and sbi.tls.key: %w", err)
		}
	}
	o.Listen, o.URL, o.ClientTLS = net.JoinHostPort(host, port), instance.URL, files.Client()
	return o, nil
}

// loadTLS returns the certificate and the authorities that simulators use.
func loadTLS(cfg *routerconfig.Config) (*tlsfile.Source, error) {
	files, err := tlsfile.Load(tlsfile.Files{Cert: cfg.SBI.TLS.Cert, Key: cfg.SBI.TLS.Key, CA: cfg.SBI.TLS.CA}, nil)
	if err != nil {
		return nil, fmt.Errorf("sbi.tls: %w", err)
	}
	return files, nil
}

// StartCoreAnywhere starts the NFs on free loopback ports, and gives cfg their URLs.
func StartCoreAnywhere(cfg *routerconfig.Config, o Options) (*Core, error) {
	place := sim.Options{Observe: o.OnSBI, Wrap: o.Wrap}
	if o.Dialect != nil {
		place.Network = sim.NewNetwork(*o.Dialect)
	}
	core, err := startCore(cfg, SampleCredentials, func(*nf.Instance) sim.Options { return place })
	if err != nil {
		return nil, err
	}
	moved := nf.Static{}
	for _, server := range core.All {
		t := server.Type()
		instance := *cfg.NFs[t][len(moved[t])]
		instance.URL, instance.InstanceID = server.URL(), server.InstanceID()
		if instance.N1NotifyURIs != nil {
			instance.N1NotifyURIs = map[nf.N1Class]string{"": server.URL() + sim.NotifyPath}
		}
		moved[t] = append(moved[t], &instance)
	}
	cfg.NFs = moved
	if o.Dialect != nil {
		if err := core.startNRF(place); err != nil {
			core.Close()
			return nil, err
		}
		cfg.NRF.URL = core.NRF.URL()
	}
	return core, nil
}

func startCore(cfg *routerconfig.Config, credentials sim.Credentials, place func(*nf.Instance) sim.Options) (*Core, error) {
	core, subscription := new(Core), Subscription(cfg)
	for _, t := range simulated {
		for _, instance := range cfg.NFs[t] {
			o := place(instance)
			o.ID, o.InstanceID, o.Controlled = instance.ID, instance.InstanceID, true
			for _, block := range instance.Coverage {
				o.Slices = append(o.Slices, block.Slices...)
			}
			if err := core.start(t, o, subscribers{cfg.Policy.PLMN, credentials, subscription}); err != nil {
				core.Close()
				return nil, err
			}
		}
	}
	return core, nil
}

// subscribers is what all have in common.
type subscribers struct {
	plmn         nas.PLMN
	credentials  sim.Credentials
	subscription nf.Subscription
}

func (c *Core) start(t nf.Type, o sim.Options, all subscribers) error {
	switch t {
	case nf.SMF:
		return enlist(c, &c.SMFs)(sim.StartSMF(o, sim.SMFPolicy{EchoData: true}))
	case nf.SMSF:
		return enlist(c, &c.SMSFs)(sim.StartSMSF(o))
	case nf.LMF:
		return enlist(c, &c.LMFs)(sim.StartLMF(o))
	case nf.UDM:
		return enlist(c, &c.UDMs)(sim.StartUDM(o, all.subscription))
	case nf.AUSF:
		return enlist(c, &c.AUSFs)(sim.StartAUSF(o, all.plmn, all.credentials))
	case nf.PCF:
		return enlist(c, &c.PCFs)(sim.StartPCF(o))
	default:
		return enlist(c, &c.UASNFs)(sim.StartUASNF(o, uavRounds))
	}
}

// enlist returns what adds an NF to its list, if it has started.
func enlist[NF sim.NF](c *Core, list *[]NF) func(NF, error) error {
	return func(started NF, err error) error {
		if err == nil {
			*list, c.All = append(*list, started), append(c.All, started.Base())
		}
		return err
	}
}

// Named returns the NF with an ID, or nil.
func Named[NF sim.NF](list []NF, id string) (found NF) {
	if i := slices.IndexFunc(list, func(n NF) bool { return n.Base().ID() == id }); i >= 0 {
		return list[i]
	}
	return found
}

// SMFOf returns the SMF that has a session, or nil.
func (c *Core) SMFOf(ue nf.UEID, session nas.PDUSessionID) *sim.SMF {
	for _, smf := range c.SMFs {
		if _, has := smf.Context(ue, session); has {
			return smf
		}
	}
	return nil
}

// Settle waits until no NF is serving a request or following one up.
func (c *Core) Settle(ctx context.Context) error {
	for slices.ContainsFunc(c.All, (*sim.Server).Busy) {
		select {
		case <-time.After(time.Millisecond):
		case <-ctx.Done():
			return fmt.Errorf("the simulators are still busy: %w", ctx.Err())
		}
	}
	return nil
}

// Close stops all NFs.
func (c *Core) Close() {
	for _, server := range c.All {
		server.Kill()
	}
}
