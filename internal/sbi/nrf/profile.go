package nrf

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"maps"
	"net"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

// maxAddresses bounds the services, endpoints and origins read from one profile.
const maxAddresses = 64

// A target is a type of NF as the NRF knows it.
type target struct {
	nf.Type
	nrfType string
	service string // the one that the router calls; none for an LMF, which has only callbacks
}

var targets = []target{
	{nf.SMF, "SMF", "nsmf-pdusession"},
	{nf.SMSF, "SMSF", "nsmsf-sms"},
	{nf.LMF, "LMF", ""},
	{nf.UDM, "UDM", "nudm-sdm"},
	{nf.AUSF, "AUSF", "nausf-auth"},
	{nf.PCF, "PCF", "npcf-am-policy-control"},
	{nf.UASNF, "NEF", "nnef-authentication"},
}

// plainName matches an ID or FQDN that is safe to show and to store.
var plainName = regexp.MustCompile(`^[\w.:-]{1,255}$`)

// services returns those of both lists, in a stable order.
func (p *nfProfile) services() []nfService {
	services := slices.Concat(p.NFServices, inKeyOrder(p.NFServiceList))
	return services[:min(len(services), maxAddresses)]
}

func inKeyOrder[V any](m map[string]V) []V {
	values := make([]V, 0, len(m))
	for _, key := range slices.Sorted(maps.Keys(m)) {
		values = append(values, m[key])
	}
	return values
}

// service returns the preferred instance of the service that t calls.
func (p *nfProfile) service(t target) (nfService, error) {
	all := p.services()
	offered := slices.DeleteFunc(slices.Clone(all), func(s nfService) bool {
		return t.service != "" && s.ServiceName != t.service || !usable(s.NFServiceStatus)
	})
	switch {
	case len(offered) > 0:
		return slices.MinFunc(offered, func(a, b nfService) int {
			return cmp.Compare(firstOf(a.Priority, p.Priority), firstOf(b.Priority, p.Priority))
		}), nil
	case len(all) == 0 && (t.Type != nf.UASNF || p.NEFInfo.UASNF):
		return nfService{}, nil // the profile's own address is all there is
	}
	return nfService{}, fmt.Errorf("it does not offer %s", cmp.Or(t.service, "any service"))
}

func usable(status string) bool { return status == registered || status == "" }

func firstOf(values ...*uint16) uint16 {
	if value := cmp.Or(values...); value != nil {
		return *value
	}
	return 0
}

// instance returns the NF that a profile describes, or why it is of no use.
func (p *nfProfile) instance(t target, r *profileReader) (*nf.Instance, error) {
	if !usable(p.NFStatus) {
		return nil, fmt.Errorf("its status is %.32q", p.NFStatus)
	}
	service, err := p.service(t)
	if err != nil {
		return nil, err
	}
	roots := p.apiRoots(&service)
	if len(roots) == 0 {
		return nil, errors.New("it has no usable address")
	}
	instance := &nf.Instance{
		ID: p.NFInstanceID, InstanceID: p.NFInstanceID, Type: t.Type, Source: nf.Discovered, URL: roots[0],
		Priority: firstOf(service.Priority, p.Priority), Capacity: firstOf(service.Capacity, p.Capacity),
		N1NotifyURIs: p.n1NotifyURIs(),
	}
	if t.Type == nf.LMF {
		instance.RoutingIDs = routingIDs(p.LMFInfo.LMFID)
	}
	if t.Type == nf.SMF {
		instance.FQDN, instance.RecoveryTime = p.pgwFQDN(), p.RecoveryTime.Value()
		instance.Coverage, err = r.coverage(p)
	}
	return instance, err
}

// apiRoots returns where a service can be called, the best first.
//
// TS 29.510 makes apiPrefix a path, but free5GC puts a whole URL there, and only
// that has the right scheme. Names come before addresses for https, since
// certificates have names.
func (p *nfProfile) apiRoots(s *nfService) []string {
	var roots []string
	prefix := strings.Trim(s.APIPrefix, "/")
	if strings.Contains(prefix, "://") {
		roots, prefix = append(roots, prefix), ""
	}
	for _, authority := range p.authorities(s) {
		roots = append(roots, strings.TrimRight(cmp.Or(s.Scheme, "http")+"://"+authority+"/"+prefix, "/"))
	}
	return slices.DeleteFunc(roots, func(root string) bool { return !isURL(root) || strings.ContainsAny(root, "?#") })
}

// authorities returns the hosts of a service, each with its port if it has one.
func (p *nfProfile) authorities(s *nfService) []string {
	points := s.IPEndPoints[:min(len(s.IPEndPoints), maxAddresses)]
	if len(points) == 0 {
		points = []ipEndPoint{{}}
	}
	ofProfile := slices.Concat(p.IPv4Addresses, p.IPv6Addresses)
	ofProfile = ofProfile[:min(len(ofProfile), maxAddresses)]

	var own, named, inherited []string
	for _, point := range points {
		own = appendAuthorities(own, point.Port, point.IPv4Address, point.IPv6Address)
		named = appendAuthorities(named, point.Port, s.FQDN, p.FQDN)
		inherited = appendAuthorities(inherited, point.Port, ofProfile...)
	}
	if s.Scheme == "https" {
		return slices.Concat(named, own, inherited)
	}
	return slices.Concat(own, named, inherited)
}

func appendAuthorities(authorities []string, port uint16, hosts ...string) []string {
	for _, host := range hosts {
		if plainName.MatchString(host) && len(authorities) < maxAddresses {
			authorities = append(authorities, strings.TrimSuffix(net.JoinHostPort(host, strconv.Itoa(int(port))), ":0"))
		}
	}
	return authorities
}

func isURL(text string) bool {
	_, err := sbi.Origin(text)
	return err == nil && len(text) <= model.MaxURILength && !strings.ContainsFunc(text, func(r rune) bool { return r <= ' ' || r > '~' })
}

func (p *nfProfile) callbacks() []defaultCallback {
	callbacks := slices.Clone(p.Callbacks)
	for _, service := range p.services() {
		callbacks = append(callbacks, service.Callbacks...)
	}
	callbacks = slices.DeleteFunc(callbacks, func(c defaultCallback) bool { return !isURL(c.CallbackURI) })
	return callbacks[:min(len(callbacks), maxAddresses)]
}

func (p *nfProfile) n1NotifyURIs() (uris map[nf.N1Class]string) {
	for _, callback := range slices.Backward(p.callbacks()) { // the first of a class wins
		if callback.NotificationType != "N1_MESSAGES" {
			continue
		}
		if uris == nil {
			uris = map[nf.N1Class]string{}
		}
		uris[nf.N1Class(callback.N1MessageClass)] = callback.CallbackURI
	}
	return uris
}

// origins returns every place where the NF says that it can be called.
func (p *nfProfile) origins(t target) []string {
	var urls []string
	if service, err := p.service(t); err == nil {
		urls = p.apiRoots(&service)
	}
	for _, callback := range p.callbacks() {
		urls = append(urls, callback.CallbackURI)
	}
	for _, service := range p.services() {
		urls = append(urls, p.apiRoots(&service)...)
	}
	return originsOf(urls)
}

// originsOf returns the first few different origins among urls.
func originsOf(urls []string) (origins []string) {
	for _, url := range urls {
		if origin, err := sbi.Origin(url); err == nil && len(origins) < maxAddresses && !slices.Contains(origins, origin) {
			origins = append(origins, origin)
		}
	}
	return origins
}

// routingIDs returns the octets by which a UE may name an LMF. No specification
// says whether lmfId is their text or their hex, so both lead to it.
func routingIDs(lmfID string) []string {
	if lmfID == "" || len(lmfID) > model.MaxNameLength {
		return nil
	}
	if octets, err := hex.DecodeString(lmfID); err == nil {
		return []string{lmfID, string(octets)}
	}
	return []string{lmfID}
}
