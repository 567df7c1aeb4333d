package config

import (
	"net"
	"net/netip"
	"net/url"
	"strings"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/strict"
)

// check applies the rules that span keys, and fills in the defaults that
// follow from other keys.
func (s *Settings) check(d *strict.Decoder) {
	s.checkListeners(d)
	s.GRPC.check(d)
	s.SBI.check(d)
	s.Redis.check(d)
	if s.SBI.OAuth2 == OAuth2On && !s.Discovers() && !d.Failed("nrf") {
		d.Errorf("sbi.oauth2", "access tokens come from an NRF; set nrf.url")
	}
	if s.Metrics.Pprof && !isLoopback(s.Metrics.Listen) {
		d.Warnf("metrics.pprof", "whoever reaches %s can profile the process", s.Metrics.Listen)
	}
}

func (s *Settings) checkListeners(d *strict.Decoder) {
	listeners := []struct{ key, address string }{
		{"grpc.listen", s.GRPC.Listen}, {"sbi.listen", s.SBI.Listen}, {"metrics.listen", s.Metrics.Listen},
	}
	for i, later := range listeners {
		for _, earlier := range listeners[:i] {
			if collide(earlier.address, later.address) {
				d.Errorf(later.key, "%s is taken by %s (%s)", later.address, earlier.key, earlier.address)
			}
		}
	}
}

func (g *GRPC) check(d *strict.Decoder) {
	g.TLS.check(d, "grpc.tls")
	g.checkTokens(d)
	if len(g.Admin.Names) > 0 && g.TLS.ClientCA == "" {
		d.Errorf("grpc.admin.names", "names come from client certificates; set grpc.tls.client_ca")
	}
	hasTokens := len(g.Nodes) > 0 || !g.Admin.Token.IsZero()
	switch {
	case isLoopback(g.Listen) || g.TLS.ClientCA != "" || d.Failed("grpc"):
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
	type identity struct{ value, file string }
	identify := func(s Secret) identity {
		if s.value != nil {
			return identity{value: *s.value}
		}
		return identity{file: s.file}
	}
	holders := map[identity]string{identify(g.Admin.Token): "grpc.admin"}
	for i, node := range g.Nodes {
		path, id := strict.Index("grpc.nodes", i), identify(node.Token)
		switch holder, taken := holders[id]; {
		case node.Token.IsZero():
			d.Errorf(path, "needs token or token_file")
		case taken:
			d.Errorf(path, "has the same token as %s; each holder needs its own", holder)
		default:
			holders[id] = path
		}
	}
}

func (k KeyPair) check(d *strict.Decoder, path string) {
	if (k.Cert == "") != (k.Key == "") {
		d.Errorf(path, "cert and key go together")
	}
}

func (t ServerTLS) check(d *strict.Decoder, path string) {
	t.KeyPair.check(d, path)
	if t.ClientCA != "" && t.Cert == "" {
		d.Errorf(path, "client_ca needs cert and key: there are no client certificates without TLS")
	}
}

func (s *SBI) check(d *strict.Decoder) {
	s.TLS.check(d, "sbi.tls")
	if s.SCP.DelegatedDiscovery && s.SCP.URL == "" {
		d.Errorf("sbi.scp", "delegated_discovery needs url")
	}
	for key, class := range map[string]nf.N1Class{"sbi.slpp_class": s.SLPPClass, "sbi.upp_cmi_class": s.UPPCMIClass} {
		if class == nf.ClassSM || class == nf.ClassSMS || class == nf.ClassUPDP {
			d.Errorf(key, "%s is not a class that an LMF receives", class)
		}
	}
	if !d.Failed("sbi.listen") && !d.Failed("sbi.advertise") {
		s.settleAdvertise(d)
	}
	if s.FallbackURL != "" && s.FallbackURL == s.Advertise {
		d.Errorf("sbi.fallback_url", "is the router's own address, so requests would go round for ever")
	}
}

func (s *SBI) settleAdvertise(d *strict.Decoder) {
	host, port, _ := net.SplitHostPort(s.Listen)
	switch advertised, _ := url.Parse(s.Advertise); {
	case s.Advertise != "" && isWildcard(advertised.Hostname()):
		d.Errorf("sbi.advertise", "no NF can call the wildcard address %s; name one that reaches the router", advertised.Hostname())
	case s.Advertise != "":
	case isWildcard(host):
		d.Errorf("sbi.listen", "%s is a wildcard, which no NF can call back; set sbi.advertise to a URL that reaches the router", s.Listen)
	case port == "0":
	case s.TLS.Cert != "":
		s.Advertise = (&url.URL{Scheme: "https", Host: s.Listen}).String()
	default:
		s.Advertise = (&url.URL{Scheme: "http", Host: s.Listen}).String()
	}
}

func (r *Redis) check(d *strict.Decoder) {
	if r.TLS != nil {
		r.TLS.check(d, "redis.tls")
	}
	if (r.Sentinel.Master == "") != (len(r.Sentinel.Addresses) == 0) {
		d.Errorf("redis.sentinel", "master and addresses go together")
	}
	if strings.ContainsAny(r.Prefix, "{}*?[]\\ ") {
		d.Errorf("redis.prefix", "%s: spaces, braces and the characters of patterns have a meaning in Redis keys", strict.Quote(r.Prefix))
	}
	hasURL, hasSentinel, hasCluster := !r.URL.IsZero(), len(r.Sentinel.Addresses) > 0, len(r.Cluster.Addresses) > 0
	switch {
	case hasURL && (hasSentinel || hasCluster) || hasSentinel && hasCluster:
		d.Errorf("redis", "give only one of url, sentinel and cluster")
	case r.Configured():
	case r.Username != "" || !r.Password.IsZero() || r.TLS != nil:
		d.Errorf("redis", "names no server; give url, sentinel or cluster")
	default:
		d.Warnf("redis", "not set, so contexts are kept in memory: a restart loses them, and replicas do not share them")
	}
}

func isWildcard(host string) bool {
	ip, err := netip.ParseAddr(host)
	return host == "" || err == nil && ip.Unmap().IsUnspecified()
}

// isLoopback reports whether only this machine can reach a listen address.
func isLoopback(address string) bool {
	host, _, _ := net.SplitHostPort(address)
	ip, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && ip.IsLoopback()
}

// collide reports whether two listen addresses cannot both be bound.
func collide(a, b string) bool {
	hostA, portA, _ := net.SplitHostPort(a)
	hostB, portB, _ := net.SplitHostPort(b)
	return portA == portB && portA != "0" && portA != "" && (hostA == hostB || isWildcard(hostA) || isWildcard(hostB))
}
