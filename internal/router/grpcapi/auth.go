package grpcapi

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"crypto/tls"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/peer"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
)

// AnyNode is the node of a token whose bearer may act for every node.
const AnyNode = "*"

// NodeToken is the bearer token of an NGAP node.
type NodeToken struct{ Node, Token string }

// caller is what a credential allows.
type caller struct {
	node  string // the only one that it may act for; empty: any
	admin bool
}

// actingAs returns the node for which a request that names one is carried out.
// It is empty if neither the request nor the credential names any.
func (c caller) actingAs(named string) (string, error) {
	if c.node == "" {
		return named, nil
	}
	if named != "" && named != c.node {
		return "", fmt.Errorf("%w: the credential is that of node %q, and cannot act for node %.40q", errNotPermitted, c.node, named)
	}
	return c.node, nil
}

type callerKey struct{}

// callerOf returns what the guard found out. Every handler runs behind the guard.
func callerOf(ctx context.Context) caller { return ctx.Value(callerKey{}).(caller) }

// guard finds out who is calling, and keeps nodes away from AdminService.
type guard struct {
	open       bool // no credential is configured
	tokens     atomic.Pointer[tokenSet]
	adminNames []string
}

// tokenSet is replaced, never changed.
type tokenSet []knownToken

type knownToken struct {
	digest [sha256.Size]byte
	caller caller
}

func newGuard(o *Options) (*guard, error) {
	tokens, err := newTokenSet(o.NodeTokens, o.AdminTokens)
	if err != nil {
		return nil, err
	}
	verifiesClients := o.TLS != nil && o.TLS.ClientAuth >= tls.VerifyClientCertIfGiven
	if len(o.AdminNames) > 0 && !verifiesClients {
		return nil, errors.New("admin certificate names need TLS that verifies client certificates")
	}
	g := &guard{open: len(*tokens) == 0 && !verifiesClients, adminNames: o.AdminNames}
	g.tokens.Store(tokens)
	return g, nil
}

// SetTokens replaces the tokens of [Options] for all later calls, unless they are unusable.
func (s *Server) SetTokens(nodes []NodeToken, admins []string) error {
	tokens, err := newTokenSet(nodes, admins)
	if err == nil {
		s.guard.tokens.Store(tokens)
	}
	return err
}

func newTokenSet(nodes []NodeToken, admins []string) (*tokenSet, error) {
	set := new(tokenSet)
	for _, t := range nodes {
		if t.Node == "" {
			return nil, fmt.Errorf("a node token names no node; %q stands for any", AnyNode)
		}
		bearer := caller{node: t.Node}
		if t.Node == AnyNode {
			bearer.node = ""
		}
		if err := set.add(t.Token, bearer); err != nil {
			return nil, fmt.Errorf("the token of node %q %w", t.Node, err)
		}
	}
	for _, token := range admins {
		if err := set.add(token, caller{admin: true}); err != nil {
			return nil, fmt.Errorf("an admin token %w", err)
		}
	}
	return set, nil
}

func (s *tokenSet) add(token string, bearer caller) error {
	if token == "" {
		return errors.New("is empty")
	}
	if other, known := s.bearerOf(token); known && other != bearer {
		return errors.New("is somebody else's too")
	}
	*s = append(*s, knownToken{sha256.Sum256([]byte(token)), bearer})
	return nil
}

// bearerOf compares digests, and all of them, so that its time tells nothing about a token.
func (s *tokenSet) bearerOf(token string) (bearer caller, known bool) {
	digest := sha256.Sum256([]byte(token))
	for _, t := range *s {
		if subtle.ConstantTimeCompare(digest[:], t.digest[:]) == 1 {
			bearer, known = t.caller, true
		}
	}
	return bearer, known
}

// identify prefers a token to a certificate, and never falls back from a wrong one.
func (g *guard) identify(ctx context.Context) (caller, error) {
	if g.open || ctx.Value(localKey{}) != nil {
		return caller{admin: true}, nil
	}
	if values := metadata.ValueFromIncomingContext(ctx, "authorization"); len(values) > 0 {
		scheme, token, _ := strings.Cut(values[0], " ")
		if bearer, known := g.tokens.Load().bearerOf(token); known && strings.EqualFold(scheme, "Bearer") {
			return bearer, nil
		}
		return caller{}, fmt.Errorf("%w: the bearer token is not known", errNoCredential)
	}
	switch name := certificateName(ctx); {
	case name == "":
		return caller{}, fmt.Errorf("%w: the call needs a bearer token or a client certificate", errNoCredential)
	case slices.Contains(g.adminNames, name):
		return caller{admin: true}, nil
	default:
		return caller{node: name}, nil
	}
}

// certificateName returns the common name of a verified client certificate, else
// its first DNS name, else "".
func certificateName(ctx context.Context) string {
	p, ok := peer.FromContext(ctx)
	if !ok {
		return ""
	}
	info, ok := p.AuthInfo.(credentials.TLSInfo)
	if !ok || len(info.State.VerifiedChains) == 0 {
		return ""
	}
	leaf := info.State.VerifiedChains[0][0]
	if leaf.Subject.CommonName == "" && len(leaf.DNSNames) > 0 {
		return leaf.DNSNames[0]
	}
	return leaf.Subject.CommonName
}

// admit returns the context in which a method may run.
func (g *guard) admit(ctx context.Context, method string) (context.Context, error) {
	service := serviceOf(method)
	if service == healthpb.Health_ServiceDesc.ServiceName {
		return ctx, nil
	}
	who, err := g.identify(ctx)
	if err != nil {
		return nil, err
	}
	if service == pb.AdminService_ServiceDesc.ServiceName && !who.admin {
		return nil, fmt.Errorf("%w: this call needs the admin credential, not that of a node", errNotPermitted)
	}
	return context.WithValue(ctx, callerKey{}, who), nil
}

func serviceOf(method string) string {
	service, _, _ := strings.Cut(strings.TrimPrefix(method, "/"), "/")
	return service
}

// admittedStream is a stream in the context that admit returned.
type admittedStream struct {
	grpc.ServerStream
	ctx context.Context
}

func (s admittedStream) Context() context.Context { return s.ctx }
