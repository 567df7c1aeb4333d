package lab

import (
	"errors"
	"fmt"
	"maps"
	"net"
	"net/netip"
	"net/url"
	"syscall"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/tlsfile"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

// essential lists the NFs that a core needs for a registration and a session.
var essential = []nf.Type{nf.SMF, nf.UDM, nf.PCF, nf.AUSF}

func (c *Core) startNRF(o sim.Options) (err error) {
	o.Controlled = true
	if c.NRF, err = sim.StartNRF(o); err == nil {
		c.All = append(c.All, c.NRF.Server)
	}
	return err
}

// startNRFOf starts the NRF of a configuration. If that lists no SMF, it adds the
// essential NFs on free ports, and cfg gains them.
func (c *Core) startNRFOf(cfg *routerconfig.Config, host string, files *tlsfile.Source, credentials sim.Credentials, network *sim.Network) error {
	// The cores' samples give each NF a loopback address of its own.
	root, _ := url.Parse(cfg.NRF.URL) // the configuration has been checked
	if address, err := netip.ParseAddr(root.Hostname()); err == nil && address.IsLoopback() && host == Loopback {
		host = address.String()
	}
	o, err := placeOf(&nf.Instance{URL: cfg.NRF.URL}, host, files)
	if o.Network = network; err == nil {
		err = c.startNRF(o)
	}
	switch {
	case errors.Is(err, syscall.EADDRINUSE), err == nil && len(c.SMFs) > 0:
		return nil
	case err != nil:
		return fmt.Errorf("nrf.url: %w", err)
	}
	cfg.NFs = maps.Clone(cfg.NFs)
	for _, t := range essential {
		if len(cfg.NFs[t]) > 0 {
			continue
		}
		instance := &nf.Instance{Type: t}
		cfg.NFs[t] = []*nf.Instance{instance}
		o := sim.Options{Listen: net.JoinHostPort(host, "0"), Routers: []string{cfg.SBI.Advertise}, ClientTLS: files.Client()}
		o.Network, o.Controlled = network, true
		if err := c.start(t, o, subscribers{cfg.Policy.PLMN, credentials, Subscription(cfg)}); err != nil {
			return err
		}
		started := c.All[len(c.All)-1]
		instance.ID, instance.URL = started.ID(), started.URL()
	}
	return nil
}

// leaveToNRF returns a configuration without the essential NFs, if the core has an NRF.
func (c *Core) leaveToNRF(cfg *routerconfig.Config) *routerconfig.Config {
	if c.NRF == nil {
		return cfg
	}
	own := *cfg
	own.NFs = maps.Clone(cfg.NFs)
	for _, t := range essential {
		delete(own.NFs, t)
	}
	return &own
}
