package amf

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"sync/atomic"

	"go.uber.org/zap"

	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/node"
	"github.com/amf-router/amf-router/internal/platform/logging"
	"github.com/amf-router/amf-router/internal/platform/monitoring"
	"github.com/amf-router/amf-router/internal/platform/version"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/router/service"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/nrf"
)

// NodeOptions is what a configuration does not say. Only Router is required.
type NodeOptions struct {
	// Router stays the caller's to close.
	Router *client.Client
	// Log is where the log goes, as text unless JSONLog is set.
	Log     io.Writer
	JSONLog bool
	// ConfigPath is the file from which log.level and the lists of NFs are reloaded.
	ConfigPath string
	// Reload has that file read at once.
	Reload <-chan os.Signal
}

// Node is an NGAP node that runs alone, in front of routers.
type Node struct {
	config *routerconfig.Config // as it was at the start
	level  zap.AtomicLevel
	parts  service.Shared
	node   *node.Node

	callbackListener, metricsListener net.Listener
	callbacks                         *sbi.Server

	closers  []func()
	stopping atomic.Bool
	failed   chan error // has room for each server
}

// StartNode returns once the listeners are up. Neither a router, Redis nor any
// NF need be. The context bounds only the start; end the node with [Node.Shutdown].
func StartNode(ctx context.Context, cfg *routerconfig.Config, o NodeOptions) (*Node, error) {
	if cfg.NGAP == nil {
		return nil, errors.New("the configuration has no ngap section, so there is no node to run; it needs ngap.listen, ngap.tacs and ngap.slices")
	}
	n := &Node{config: cfg, level: zap.NewAtomicLevel(), failed: make(chan error, 2)}
	n.parts.Log = logging.New(cmp.Or[io.Writer](o.Log, io.Discard), logging.Options{Level: n.level, JSON: o.JSONLog, MaskSUPI: cfg.Log.MaskSUPI})
	if err := n.start(ctx, o); err != nil {
		n.close()
		return nil, err
	}
	return n, nil
}

func (n *Node) start(ctx context.Context, o NodeOptions) error {
	cfg, log, registry := n.config, n.parts.Log, monitoring.NewRegistry(version.String())
	n.parts.Metrics = registry
	name, nameErr := nodeName(&cfg.Config)
	serverTLS, tlsErr := cfg.SBI.TLS.Load("sbi.tls", tls.RequireAndVerifyClientCert, log)
	err := cmp.Or(nameErr, tlsErr, n.listen(), n.connect())
	if err != nil {
		return err
	}
	n.apply(cfg)
	if n.node, err = startNode(ctx, &cfg.Config, name, o.Router, n.parts); err != nil {
		return err
	}

	n.callbacks = sbi.NewServer(below(n.parts.APIRoot, n.node.Handler()), sbi.ServerOptions{TLS: serverTLS, ErrorLog: logging.Standard(log, "callback server")})
	probes := monitoring.NewServer(monitoring.Handler(registry, n.ready, cfg.Metrics.Pprof), logging.Standard(log, "metrics server"))
	n.onClose(func() { _ = probes.Close() })
	go func() {
		n.failed <- fmt.Errorf("the callback server stopped: %w", n.callbacks.Serve(n.callbackListener))
	}()
	go func() { n.failed <- fmt.Errorf("the metrics server stopped: %w", probes.Serve(n.metricsListener)) }()
	if o.ConfigPath != "" {
		watching, stop := context.WithCancel(context.WithoutCancel(ctx))
		n.onClose(stop)
		go cfg.Watch(watching, o.ConfigPath, o.Reload, n.reload)
	}
	log.Info("serving", zap.String("version", version.String()), zap.String("callbacks", n.CallbackURL()), zap.String("metrics", n.MetricsAddr()))
	return nil
}

func (n *Node) listen() (err error) {
	cfg := n.config
	sbiHost, _, _ := net.SplitHostPort(cfg.SBI.Listen)
	if n.callbackListener, err = n.listenAt("node.callback_listen", cmp.Or(cfg.Node.Callback, net.JoinHostPort(sbiHost, "0"))); err != nil {
		return err
	}
	bound := n.callbackListener.Addr().(*net.TCPAddr)
	if bound.IP.IsUnspecified() && cfg.Node.Advertise == "" {
		return fmt.Errorf("the node takes callbacks at the wildcard %s, which no UDM can call; set node.callback_listen, or node.callback_advertise to a URL that reaches it", bound)
	}
	n.parts.APIRoot = cmp.Or(cfg.Node.Advertise, cfg.SBI.APIRoot(bound.String()))
	n.metricsListener, err = n.listenAt("node.metrics_listen", cfg.Node.Metrics)
	return err
}

func (n *Node) listenAt(key, address string) (net.Listener, error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", key, err)
	}
	n.onClose(func() { _ = listener.Close() })
	return listener, nil
}

// connect opens the ways to Redis and the NFs. The routers register the AMF at the NRF.
func (n *Node) connect() (err error) {
	cfg, log := n.config, n.parts.Log
	if n.parts.Redis, err = cfg.Redis.Open(nil, log); err != nil {
		return err
	}
	if n.parts.Redis != nil {
		n.onClose(func() { _ = n.parts.Redis.Close() })
	}
	n.parts.Signer = cfg.SBI.Signer(n.parts.Redis)
	transport, err := cfg.SBI.NewTransport(log)
	if err != nil {
		return err
	}
	n.onClose(transport.Close)
	options := cfg.NRFOptions(log)
	options.DiscoverOnly = true
	if n.parts.NRF, err = nrf.New(transport, options); err != nil {
		return err
	}
	n.onClose(n.parts.NRF.Close)
	return nil
}

// below serves a handler both with and without the path of an apiRoot, which a proxy may have removed.
func below(apiRoot string, handler http.Handler) http.Handler {
	root, err := url.Parse(apiRoot)
	if err != nil || root.Path == "" {
		return handler
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.HasPrefix(r.URL.Path, root.Path+"/") {
			http.StripPrefix(root.Path, handler).ServeHTTP(w, r)
		} else {
			handler.ServeHTTP(w, r)
		}
	})
}

func (n *Node) ready(context.Context) error {
	if n.stopping.Load() {
		return errors.New("the node is stopping")
	}
	return n.node.Ready()
}

// CallbackURL returns the apiRoot that the UDM is given.
func (n *Node) CallbackURL() string { return n.parts.APIRoot }

// MetricsAddr returns the address of /metrics and the probes.
func (n *Node) MetricsAddr() string { return n.metricsListener.Addr().String() }

// N2Addresses returns where gNBs connect, in the form of ngap.listen.
func (n *Node) N2Addresses() []string { return n.node.Addrs() }
