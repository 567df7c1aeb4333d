package lab

import (
	"context"
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"time"

	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/router/service"
	"github.com/amf-router/amf-router/internal/tools/amf"
	"github.com/amf-router/amf-router/internal/tools/lab/ran"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

const (
	// NodeName is that of a lab's NGAP node.
	NodeName = "lab"
	// timeout replaces the router's time-outs, so that a busy machine changes no outcome.
	timeout = 30 * time.Second
)

// Options configure a [Lab]. All are optional.
type Options struct {
	// Redis is the router's store. Without it that is memory.
	Redis config.Redis
	// NRF is the URL of the router's NRF.
	NRF string
	// Dialect, if not nil, is what the NFs speak. They are then found at an NRF of the lab's own.
	Dialect *sim.Dialect
	// N2 runs the node of the configuration too, on a packet socket of the lab's own.
	N2 bool

	// OnSBI and OnNode see the exchanges on each side of the router, and Observer hears the router itself.
	OnSBI    func(sim.Exchange)
	OnNode   func(ran.Exchange)
	Observer relay.Observer
	// Wrap puts middleware round each NF.
	Wrap func(http.Handler) http.Handler
}

// Lab is a router with simulators on both sides.
type Lab struct {
	*Core
	Config *routerconfig.Config // as the router has it
	Router *service.Service
	Client *client.Client
	Node   *ran.Node
	N2     string // where gNBs connect, with [Options.N2]

	amf *amf.AMF
	dir string
}

// Start starts a lab on free loopback ports. Of cfg it takes the identity, the
// NFs, the policy and the limits: no address, credential or peer, so that
// nothing outside the lab is called.
func Start(ctx context.Context, cfg *routerconfig.Config, o Options) (_ *Lab, err error) {
	l := &Lab{Config: isolated(cfg, &o)}
	if l.Core, err = StartCoreAnywhere(l.Config, o); err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			err = errors.Join(err, l.Close())
		}
	}()
	if l.Config.NGAP != nil {
		if l.dir, err = os.MkdirTemp("", "amf-router-lab"); err != nil {
			return nil, err
		}
		l.N2 = "unix://" + filepath.Join(l.dir, "n2.sock")
		l.Config.NGAP.Listen = []string{l.N2}
	}
	if l.amf, err = amf.Start(ctx, l.leaveToNRF(l.Config), service.Options{Observer: o.Observer}); err != nil {
		return nil, err
	}
	l.Router = l.amf.Service
	for _, server := range l.All {
		if err := server.SetRouters(l.Router.SBIURL()); err != nil {
			return nil, err
		}
	}
	if l.Client, err = client.Dial(l.Router.GRPCAddr()); err != nil {
		return nil, err
	}
	if l.Node, err = ran.Attach(ctx, l.Client, ran.Options{Name: NodeName, Observe: o.OnNode}); err != nil {
		return nil, err
	}
	return l, nil
}

func isolated(cfg *routerconfig.Config, o *Options) *routerconfig.Config {
	const freePort = Loopback + ":0"
	own := *cfg
	defaults := routerconfig.Default(cfg.Policy.PLMN)
	own.Settings, own.Router = defaults.Settings, defaults.Router
	own.GRPC.Listen, own.SBI.Listen, own.Metrics.Listen, own.SBI.Advertise = freePort, freePort, freePort, ""
	own.Limits, own.Redis, own.NRF.URL, own.SBI.Timeout = cfg.Limits, o.Redis, o.NRF, timeout
	if own.NGAP = nil; o.N2 && cfg.NGAP != nil {
		own.NGAP = new(*cfg.NGAP)
	}
	return &own
}

// Register registers the nth [Subscriber].
func (l *Lab) Register(ctx context.Context, n int) (*ran.UE, error) {
	return l.Node.Register(ctx, Subscriber(l.Config, n))
}

// Close stops everything.
func (l *Lab) Close() (err error) {
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	l.Core.Close()
	if l.Node != nil {
		err = l.Node.Close()
	}
	if l.Client != nil {
		err = errors.Join(err, l.Client.Close())
	}
	if l.amf != nil {
		err = errors.Join(err, l.amf.Shutdown(ctx))
	}
	return errors.Join(err, os.RemoveAll(l.dir))
}
