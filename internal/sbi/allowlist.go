package sbi

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
)

// An AllowList is a set of places that may be called. It never changes, and a
// nil one is empty.
type AllowList struct {
	origins  map[string]bool
	hosts    map[string]bool
	suffixes []string // ".example.org"
	networks []netip.Prefix
}

// ParseAllowList reads entries of these forms:
//
//	http://smf.example.org:8000   that origin; a path is ignored
//	smf.example.org               that host, with any scheme and port
//	*.example.org                 every host below that domain
//	10.0.0.7, 10.0.0.0/24         URLs written with such an address
//
// Names are not resolved, so a network covers no URL that is written with a name.
func ParseAllowList(entries ...string) (*AllowList, error) {
	l := &AllowList{origins: map[string]bool{}, hosts: map[string]bool{}}
	for i, entry := range entries {
		if err := l.add(strings.ToLower(strings.TrimSpace(entry))); err != nil {
			return nil, fmt.Errorf("allow-list entry %d: %w", i+1, err)
		}
	}
	return l, nil
}

func (l *AllowList) add(entry string) error {
	if strings.Contains(entry, "://") || strings.Contains(entry, "@") {
		text, err := Origin(entry)
		l.origins[text] = true
		return err
	}
	if network, err := netip.ParsePrefix(entry); err == nil {
		l.networks = append(l.networks, network)
	} else if ip, err := netip.ParseAddr(entry); err == nil {
		l.hosts[ip.Unmap().String()] = true
	} else if domain, ok := strings.CutPrefix(entry, "*."); ok && isHostName(domain) {
		l.suffixes = append(l.suffixes, "."+domain)
	} else if isHostName(entry) {
		l.hosts[entry] = true
	} else {
		return fmt.Errorf("%q is none of http://host:port, host, *.domain, an address or a CIDR network", entry)
	}
	return nil
}

// Contains reports whether the list covers a URL.
func (l *AllowList) Contains(rawURL string) bool {
	prefix, _ := splitURL(rawURL)
	o, err := parseOrigin(prefix)
	return err == nil && l.covers(&o)
}

func (l *AllowList) covers(o *origin) bool {
	switch {
	case l == nil:
		return false
	case l.origins[o.text] || l.hosts[o.host]:
		return true
	case o.ip.IsValid():
		return slices.ContainsFunc(l.networks, func(n netip.Prefix) bool { return n.Contains(o.ip) })
	}
	return slices.ContainsFunc(l.suffixes, func(s string) bool { return strings.HasSuffix(o.host, s) })
}
