// Package amf puts a process together from a configuration: the router with the
// NGAP node, or the node alone. Neither of the two imports the other.
package amf

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"net/http"
	"os"
	"strings"

	"go.uber.org/zap"

	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/node"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/router/service"
	"github.com/amf-router/amf-router/internal/sbi/model"
	"github.com/amf-router/amf-router/internal/sbi/nfclient"
)

// AMF is a router, and the node in its process if the configuration has one.
type AMF struct{ *service.Service }

// Start is [service.Start] with [BesideRouter]. It returns once N2 listens too.
func Start(ctx context.Context, cfg *routerconfig.Config, o service.Options) (*AMF, error) {
	o.StartNode = BesideRouter(cfg)
	s, err := service.Start(ctx, cfg, o)
	if err != nil {
		return nil, err
	}
	return &AMF{s}, nil
}

// N2Addresses returns where gNBs connect, in the form of ngap.listen.
func (a *AMF) N2Addresses() []string {
	if n, ok := a.Node().(hostedNode); ok {
		return n.Addrs()
	}
	return nil
}

// BesideRouter returns what starts the configuration's node in a router's
// process, or nil if it has none.
func BesideRouter(cfg *routerconfig.Config) service.NodeStarter {
	if cfg.NGAP == nil {
		return nil
	}
	return func(ctx context.Context, shared service.Shared) (service.Node, error) {
		name, err := nameBesideRouter(&cfg.Config)
		if err != nil {
			return nil, err
		}
		router := client.New(shared.API)
		n, err := startNode(ctx, &cfg.Config, name, router, shared)
		if err != nil {
			return nil, errors.Join(err, router.Close())
		}
		return hostedNode{n, router}, nil
	}
}

// nameBesideRouter is the same after a restart, and differs for two AMFs on one
// host, since those cannot share an N2 address.
func nameBesideRouter(cfg *config.Config) (string, error) {
	name, err := nodeName(cfg)
	if err != nil || cfg.Node.Name != "" {
		return name, err
	}
	return fmt.Sprintf("%s-%08x", name, crc32.ChecksumIEEE([]byte(strings.Join(cfg.NGAP.Listen, " ")))), nil
}

func nodeName(cfg *config.Config) (string, error) {
	host, err := os.Hostname()
	if err != nil && cfg.Node.Name == "" {
		return "", fmt.Errorf("set node.name, since the host has none: %w", err)
	}
	return cmp.Or(cfg.Node.Name, host), nil
}

func startNode(ctx context.Context, cfg *config.Config, name string, router *client.Client, parts service.Shared) (*node.Node, error) {
	n, err := node.Start(ctx, node.Options{
		Name: name, Replica: parts.Replica, AMF: cfg.AMF, NGAP: *cfg.NGAP, Router: router, Redis: parts.Redis,
		NFs: nfclient.New(parts.NRF.Transport(), cfg.AMF, parts.APIRoot), Directory: parts.NRF.Directory(),
		CallsPerNF:  (cfg.SBI.MaxRequestsPerNF + 1) / 2, // the router calls the UDM too
		CallbackURL: parts.APIRoot, Signer: parts.Signer, Logger: parts.Log, Metrics: parts.Metrics,
	})
	if err == nil {
		parts.Log.Info("listening for gNBs", zap.Strings("n2", n.Addrs()), zap.String("node", name), zap.Stringer("plmn", cfg.AMF.PLMN))
	}
	return n, err
}

// hostedNode implements [service.Node].
type hostedNode struct {
	*node.Node
	router *client.Client
}

func (n hostedNode) Routes() map[string]http.Handler {
	return map[string]http.Handler{node.CallbackPattern: n.Handler(), model.Signed(node.CallbackPattern): n.Handler()}
}

func (n hostedNode) Shutdown(ctx context.Context) error {
	defer n.router.Close()
	return n.Node.Shutdown(ctx)
}
