package lenient

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"regexp"
	"strings"
)

// MaxURILength bounds a URI that is kept, in bytes.
const MaxURILength = 1024

// authority matches the start of a URI that has lost its scheme: a host with a
// port, an address, or a name before the root of a 3GPP API.
var authority = regexp.MustCompile(`^(([\w.-]+|\[[[:xdigit:]:.]+\]):\d{1,5}/|\d+\.\d+\.\d+\.\d+/|\w[\w.-]*/n[a-z0-9-]+/v\d/)`)

// collectionPath matches the path of a collection of a 3GPP API.
var collectionPath = regexp.MustCompile(`/v\d/.*[a-z]s$`)

// Callback reads a URI that a peer wants to be called at. One without a scheme
// has that by which the peer was reached, or has called.
func (r *Reader) Callback(text, scheme string) string {
	if !authority.MatchString(text) {
		return text
	}
	r.Tolerate(NoScheme)
	return scheme + "://" + text
}

// Resource reads the URI of what a POST to collection has made. The result is
// absolute, and has a path but no query; whether it may be called is left open.
func (r *Reader) Resource(text, collection string) (string, error) {
	uri, err := r.resource(strings.TrimRight(text, "/"), collection)
	if err != nil {
		return "", fmt.Errorf("%.100q %w", text, err)
	}
	return uri, nil
}

func (r *Reader) resource(text, collection string) (string, error) {
	switch {
	case len(text) > MaxURILength:
		return "", fmt.Errorf("has more than %d bytes", MaxURILength)
	case strings.ContainsAny(text, "?#"):
		return "", errors.New("has a query or a fragment")
	case isMemberOf(collection, text):
		return text, nil
	case isID(text):
		r.Tolerate(BareReference)
		return collection + "/" + text, nil
	}
	base, err := url.Parse(collection)
	if err != nil {
		return "", errors.New("has no base")
	}
	uri, err := base.Parse(r.Callback(text, base.Scheme))
	if err != nil || uri.Host == "" {
		return "", errors.New("is no URI")
	}
	if strings.HasPrefix(base.Path, strings.TrimRight(uri.Path, "/")+"/") || uri.Path == base.Path && collectionPath.MatchString(uri.Path) {
		return "", errors.New("names no resource")
	}
	if address, err := netip.ParseAddr(uri.Hostname()); err == nil && address.IsUnspecified() {
		r.Tolerate(UnspecifiedHost)
		uri.Scheme, uri.Host = base.Scheme, base.Host
	}
	return uri.String(), nil
}

// isMemberOf reports the usual form, which needs no parsing: the collection's own URI, and a plain ID.
func isMemberOf(collection, text string) bool {
	id, below := strings.CutPrefix(text, collection+"/")
	isOther := func(r rune) bool { return r != '-' && r != ':' && (r < '0' || r > '9') && (r < 'a' || r > 'z') }
	return below && id != "" && !strings.ContainsFunc(id, isOther)
}

// isID reports one segment of a path, such as "7" or "urn:uuid:...", that is no address.
func isID(text string) bool {
	_, port, err := net.SplitHostPort(text)
	return strings.Trim(text, ".") != "" && (err != nil || strings.Trim(port, "0123456789") != "") &&
		!strings.ContainsFunc(text, func(r rune) bool { return r <= ' ' || r > '~' || r == '/' })
}

// Leftover returns where the resource of a refused URI lies at the NF that has
// made it, so that it can be removed, or "" if that cannot be told.
func Leftover(text, collection string) string {
	if end := strings.IndexAny(text, "?#"); end >= 0 {
		text = text[:end]
	}
	_, id, found := strings.Cut(strings.TrimRight(text, "/"), collection[strings.LastIndexByte(collection, '/')+1:]+"/")
	if !found || !isID(id) {
		return ""
	}
	return collection + "/" + id
}
