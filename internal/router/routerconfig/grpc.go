package routerconfig

import (
	"slices"

	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/platform/strict"
)

// GRPC is the listener for NGAP nodes and operators.
type GRPC struct {
	Listen   string           `yaml:"listen" format:"address" default:"127.0.0.1:50051" doc:"Port 0 picks a free port."`
	Insecure bool             `yaml:"insecure" default:"false" doc:"Allows callers without a credential beyond loopback."`
	TLS      config.ServerTLS `yaml:"tls" doc:"TLS of the listener."`
	Nodes    []NodeToken      `yaml:"nodes" doc:"Bearer tokens of NGAP nodes."`
	Admin    Admin            `yaml:"admin" doc:"Who may make admin calls."`
}

// AnyNode is the name in a [NodeToken] that lets its holder act as every node.
const AnyNode = "*"

// NodeToken is the credential of an NGAP node. Token is never zero.
type NodeToken struct {
	Node      string        `yaml:"node" format:"name" required:"true" doc:"The node that the token's holder may act as; \"*\" is any node."`
	Token     config.Secret `yaml:"token" doc:"The token."`
	TokenFile string        `yaml:"token_file" format:"path" doc:"A file that holds the token."`
}

// Admin is the credentials for admin calls.
type Admin struct {
	Token     config.Secret `yaml:"token" doc:"The bearer token of operators."`
	TokenFile string        `yaml:"token_file" format:"path" doc:"A file that holds the token."`
	Names     []string      `yaml:"names" format:"name" doc:"Names in the client certificates of operators."`
}

func (g *GRPC) check(d *strict.Decoder) {
	g.TLS.Check(d, "grpc.tls")
	g.checkTokens(d)
	if len(g.Admin.Names) > 0 && g.TLS.ClientCA == "" {
		d.Errorf("grpc.admin.names", "names come from client certificates; set grpc.tls.client_ca")
	}
	hasTokens := len(g.Nodes) > 0 || !g.Admin.Token.IsZero()
	switch {
	case config.IsLoopback(g.Listen) || g.TLS.ClientCA != "" || d.Failed("grpc"):
	case hasTokens && g.TLS.Cert == "":
		d.Warnf("grpc.listen", "tokens cross the network in the clear; set grpc.tls")
	case hasTokens:
	case g.Insecure:
		d.Warnf("grpc.insecure", "whoever reaches %s can act for any UE", g.Listen)
	default:
		d.Errorf("grpc.listen", "%s is beyond loopback, so callers need a credential: "+
			"set grpc.tls.client_ca or a token in grpc.nodes, or write grpc.insecure: true", g.Listen)
	}
}

// checkTokens makes sure that a token tells who its holder is.
func (g *GRPC) checkTokens(d *strict.Decoder) {
	for i, node := range g.Nodes {
		path := strict.Index("grpc.nodes", i)
		switch first := slices.IndexFunc(g.Nodes, func(n NodeToken) bool { return n.Token.Equal(node.Token) }); {
		case node.Token.IsZero():
			d.Errorf(path, "needs token or token_file")
		case node.Token.Equal(g.Admin.Token):
			d.Errorf(path, "has the same token as grpc.admin; each holder needs its own")
		case first < i:
			d.Errorf(path, "has the same token as %s; each holder needs its own", strict.Index("grpc.nodes", first))
		}
	}
}

func (g *GRPC) fileKeys() config.FileKeys {
	keys := config.FileKeys{
		Paths:   []*string{&g.TLS.Cert, &g.TLS.Key, &g.TLS.ClientCA},
		Secrets: []config.SecretKey{{Key: "grpc.admin.token", Secret: &g.Admin.Token, File: &g.Admin.TokenFile}},
	}
	for i := range g.Nodes {
		node := &g.Nodes[i]
		keys.Secrets = append(keys.Secrets, config.SecretKey{Key: strict.Index("grpc.nodes", i) + ".token", Secret: &node.Token, File: &node.TokenFile})
	}
	return keys
}
