package config

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"regexp"
	"strconv"
	"strings"

	"github.com/amf-router/amf-router/internal/platform/strict"
	"github.com/amf-router/amf-router/internal/sbi"
)

// networkFormats are addresses. Their errors do not repeat one that may hold a password.
var networkFormats = []strict.Format{
	strict.NewTextFormat("address", textSchema(`:[0-9]{1,5}$`), parseAddress).ByName(),
	strict.NewTextFormat("URL", textSchema(`^https?://`), parseAPIRoot).ByName(),
	strict.NewTextFormat("callback URL", textSchema(`^https?://`), parseCallbackURL).ByName(),
	strict.NewTextFormat("destination", textSchema(""), parseDestination).ByName(),
	strict.NewTextFormat("Redis URL", textSchema(`^(rediss?|unix)://`), parseRedisURL).ByName(),
}

// quoteAddress is [strict.Quote] for text that may start with credentials.
func quoteAddress(text string) string {
	if at := strings.LastIndexByte(text, '@'); at >= 0 {
		text = redacted + text[at:]
	}
	return strict.Quote(text)
}

var hostName = regexp.MustCompile(`^[A-Za-z0-9_]([A-Za-z0-9_.-]{0,252})$`)

func isHost(text string) bool {
	_, err := netip.ParseAddr(text)
	return err == nil || hostName.MatchString(text) && strings.Trim(text, "0123456789.") != ""
}

func parseAddress(text string) (string, error) {
	host, portText, err := net.SplitHostPort(text)
	if err != nil || host != "" && !isHost(host) || strings.Contains(portText, "/") {
		return "", fmt.Errorf("%s is not an address: want HOST:PORT, such as 127.0.0.1:7777 or [::1]:7777", quoteAddress(text))
	}
	port, err := strconv.ParseUint(portText, 10, 16)
	if err != nil {
		return "", fmt.Errorf("%s: want a port from 0 to 65535", quoteAddress(text))
	}
	return net.JoinHostPort(host, strconv.FormatUint(port, 10)), nil
}

func hasValidPort(u *url.URL) bool {
	port, err := strconv.ParseUint(u.Port(), 10, 16)
	return u.Port() == "" || err == nil && port > 0
}

func parseCallbackURL(text string) (string, error) {
	u, err := url.Parse(text)
	switch {
	case err != nil || u.Scheme != "http" && u.Scheme != "https" || !isHost(u.Hostname()):
		return "", fmt.Errorf("%s is not a URL such as http://HOST:PORT or https://HOST:PORT", quoteAddress(text))
	case u.User != nil:
		return "", errors.New("the URL of an NF cannot hold a user or a password")
	case !hasValidPort(u):
		return "", fmt.Errorf("%s: want a port from 1 to 65535", quoteAddress(text))
	}
	return u.String(), nil
}

// parseAPIRoot reads a URL to which paths will be appended.
func parseAPIRoot(text string) (string, error) {
	if strings.ContainsAny(text, "?#") {
		return "", errors.New("an apiRoot has no query and no fragment")
	}
	root, err := parseCallbackURL(text)
	return strings.TrimRight(root, "/"), err
}

// parseDestination reads an entry of an [sbi.AllowList]. It refuses a path,
// which would seem to narrow the entry and does not.
func parseDestination(text string) (string, error) {
	_, rest, isOrigin := strings.Cut(strings.TrimRight(text, "/"), "://")
	if isOrigin && strings.Contains(rest, "/") {
		return "", fmt.Errorf("%s: an origin has no path", quoteAddress(text))
	}
	if _, err := sbi.ParseAllowList(text); err != nil {
		return "", fmt.Errorf("%s is not an origin (http://smf:8000), a host, *.DOMAIN or a network (10.0.0.0/8)", quoteAddress(text))
	}
	return text, nil
}

func parseRedisURL(text string) (Secret, error) {
	u, err := url.Parse(text)
	switch {
	case err != nil:
	case u.Scheme == "unix" && u.Path != "":
		return NewSecret(text), nil
	case (u.Scheme == "redis" || u.Scheme == "rediss") && isHost(u.Hostname()) && hasValidPort(u) &&
		u.Fragment == "" && strings.Trim(u.Path, "/0123456789") == "":
		return NewSecret(text), nil
	}
	return Secret{}, errors.New("want redis://[USER:PASSWORD@]HOST:PORT[/DB], the same with rediss://, or unix:///PATH; " +
		"percent-encode a password in it, or give it as redis.password")
}
