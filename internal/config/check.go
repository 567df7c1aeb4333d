package config

import (
	"net"
	"net/netip"
	"net/url"
	"strings"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/strict"
)

func (s *Settings) check(d *strict.Decoder) {
	s.Node.check(d)
	s.SBI.check(d)
	s.Redis.check(d)
	if s.Metrics.Pprof && !IsLoopback(s.Metrics.Listen) {
		d.Warnf("metrics.pprof", "whoever reaches %s can profile the process", s.Metrics.Listen)
	}
}

// Listener is a key whose value is an address to listen on.
type Listener struct{ Key, Address string }

// CheckListeners records an error for each address that an earlier one has taken.
func CheckListeners(d *strict.Decoder, listeners ...Listener) {
	for i, later := range listeners {
		for _, earlier := range listeners[:i] {
			if collide(earlier.Address, later.Address) {
				d.Errorf(later.Key, "%s is taken by %s (%s)", later.Address, earlier.Key, earlier.Address)
			}
		}
	}
}

func (k KeyPair) check(d *strict.Decoder, path string) {
	if (k.Cert == "") != (k.Key == "") {
		d.Errorf(path, "cert and key go together")
	}
}

// Check applies the rules that span the keys below path.
func (t ServerTLS) Check(d *strict.Decoder, path string) {
	t.check(d, path)
	if t.ClientCA != "" && t.Cert == "" {
		d.Errorf(path, "client_ca needs cert and key: there are no client certificates without TLS")
	}
}

func (s *SBI) check(d *strict.Decoder) {
	s.TLS.Check(d, "sbi.tls")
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
	default:
		s.Advertise = s.APIRoot(s.Listen)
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
	case r.Username != "" || !r.Password.IsZero() || r.TLS != nil || r.Durability != Durability{}:
		d.Errorf("redis", "names no server; give url, sentinel or cluster")
	default:
		d.Warnf("redis", "not set, so contexts are kept in memory: a restart loses them, and replicas do not share them")
	}
}

func isWildcard(host string) bool {
	ip, err := netip.ParseAddr(host)
	return host == "" || err == nil && ip.Unmap().IsUnspecified()
}

// IsLoopback reports whether only this machine can reach a listen address.
func IsLoopback(address string) bool {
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

// RefuseRepeats records an error for each member of a list that has the name of an earlier one.
func RefuseRepeats[T any](d *strict.Decoder, path string, list []T, name func(T) string) {
	first := map[string]int{}
	for i, member := range list {
		if earlier, seen := first[name(member)]; seen {
			d.Errorf(strict.Index(path, i), "duplicate: %s is already in %s", name(member), strict.Index(path, earlier))
		} else {
			first[name(member)] = i
		}
	}
}

// WarnIfEmpty points out a [] that could be taken to mean "none".
func WarnIfEmpty[T any](d *strict.Decoder, path string, list []T, meaning string) {
	if list != nil && len(list) == 0 {
		d.Warnf(path, "an empty list is read as left out, which means %s", meaning)
	}
}
