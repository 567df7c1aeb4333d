package sbi

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"strconv"
	"strings"
)

// maxURL bounds a URL, in octets.
const maxURL = 8 << 10

// Origin returns the scheme, host and port of an http or https URL in the one
// spelling that a [Guard] sees: lower case, and always with the port, as in
// "http://smf.example.org:80". A URL with user information is an error.
func Origin(rawURL string) (string, error) {
	prefix, _ := splitURL(rawURL)
	o, err := parseOrigin(prefix)
	return o.text, err
}

// An origin is where a URL leads.
type origin struct {
	text      string // as Origin gives it
	secure    bool
	host      string     // without brackets or port
	ip        netip.Addr // valid if host is an address
	addr      string     // host and port, to dial
	authority string     // addr, less a port that is the scheme's own
}

// splitURL cuts a URL after its authority, and checks nothing.
func splitURL(rawURL string) (prefix, rest string) {
	start := strings.Index(rawURL, "://")
	if start < 0 || rawURL[0] == '/' {
		return "", rawURL
	}
	for i := start + len("://"); i < len(rawURL); i++ {
		if c := rawURL[i]; c == '/' || c == '?' || c == '#' {
			return rawURL[:i], rawURL[i:]
		}
	}
	return rawURL, ""
}

// parseOrigin reads a prefix that splitURL gave. Its errors never repeat user
// information.
func parseOrigin(prefix string) (origin, error) {
	if strings.Contains(prefix, "@") {
		return origin{}, errors.New("the URL has user information")
	}
	u, err := url.Parse(prefix)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" {
		return origin{}, errors.New("the URL does not begin with http:// or https:// and a host")
	}
	o := origin{secure: u.Scheme == "https", host: strings.ToLower(u.Hostname())}
	if ip, err := netip.ParseAddr(o.host); err == nil && ip.Zone() == "" {
		o.ip = ip.Unmap()
		o.host = o.ip.String()
	} else if !isHostName(o.host) {
		return origin{}, fmt.Errorf("the URL's host %.64q is neither a name nor an address", o.host)
	}

	usual := uint64(80)
	if o.secure {
		usual = 443
	}
	port := usual
	if u.Port() != "" {
		if port, err = strconv.ParseUint(u.Port(), 10, 16); err != nil || port == 0 {
			return origin{}, fmt.Errorf("the URL's port %.16q is not between 1 and 65535", u.Port())
		}
	}
	o.addr = net.JoinHostPort(o.host, strconv.FormatUint(port, 10))
	o.text, o.authority = u.Scheme+"://"+o.addr, o.addr
	if port == usual {
		o.authority = o.addr[:strings.LastIndexByte(o.addr, ':')]
	}
	return o, nil
}

// isHostName takes lower case. It allows "_", as container names have it.
func isHostName(host string) bool {
	const maxHostName = 253
	return host != "" && len(host) <= maxHostName && host[0] != '.' &&
		strings.Trim(host, "abcdefghijklmnopqrstuvwxyz0123456789-._") == ""
}

// requestPath turns the rest of a URL into the :path of a request.
func requestPath(rest string) (string, error) {
	if len(rest) > maxURL {
		return "", fmt.Errorf("the URL is longer than %d octets", maxURL)
	}
	rest, _, _ = strings.Cut(rest, "#")
	for i := range len(rest) {
		if c := rest[i]; c <= ' ' || c >= 0x7f {
			return "", fmt.Errorf("the URL has the unescaped octet %#02x", c)
		}
	}
	if rest == "" || rest[0] != '/' {
		return "/" + rest, nil
	}
	return rest, nil
}

// resolve makes a Location absolute. One that cannot be read is returned as it
// is, and refused if somebody follows it.
func resolve(base, location string) string {
	if location == "" || strings.HasPrefix(location, "http://") || strings.HasPrefix(location, "https://") {
		return location
	}
	u, err := url.Parse(base)
	if err == nil {
		u, err = u.Parse(location)
	}
	if err != nil {
		return location
	}
	return u.String()
}

func (o *origin) scheme() string {
	scheme, _, _ := strings.Cut(o.text, ":")
	return scheme
}
