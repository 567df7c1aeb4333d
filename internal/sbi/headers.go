package sbi

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"golang.org/x/net/http/httpguts"

	"github.com/amf-router/amf-router/internal/sbi/h2"
)

// prepare fills k.out.
func (k *call) prepare(req *Request) error {
	k.out.Method, k.out.Path, k.out.Body = cmp.Or(req.Method, http.MethodGet), k.path, req.Body
	k.out.Header, k.out.Token = k.out.Header[:0], k.token
	k.set("user-agent", k.options.UserAgent)
	k.set("content-type", req.ContentType)
	if k.scp.peer != nil {
		k.addressSCP(req)
	}
	for _, h := range req.Header {
		k.set(strings.ToLower(h.Name), h.Value)
	}
	for _, h := range k.out.Header {
		if !httpguts.ValidHeaderFieldName(h.Name) || !httpguts.ValidHeaderFieldValue(h.Value) {
			return fmt.Errorf("header %.64q has a character that HTTP forbids", h.Name)
		}
	}
	if !httpguts.ValidHeaderFieldName(k.out.Method) || !httpguts.ValidHeaderFieldValue(k.token) {
		return errors.New("the method or the access token has a character that HTTP forbids")
	}
	return nil
}

func (k *call) set(name, value string) {
	if value != "" {
		k.out.Header = append(k.out.Header, h2.Field{Name: name, Value: value})
	}
}

// addressSCP tells the SCP where the request is to go (TS 29.500 6.10).
func (k *call) addressSCP(req *Request) {
	const discovery = "3gpp-sbi-discovery-"
	k.set("3gpp-sbi-callback", req.Callback)
	if k.target == k.scp.peer && !k.delegated {
		return
	}
	// What precedes the service's name is part of the target's apiRoot.
	prefix := 0
	if req.Service != "" {
		prefix = max(strings.Index(k.path, "/"+req.Service+"/"), 0)
	}
	k.out.Path = k.scp.path + k.path[prefix:]
	if !k.delegated {
		k.set("3gpp-sbi-target-apiroot", k.target.origin.text+k.path[:prefix])
		return
	}
	requester, _, _ := strings.Cut(k.options.UserAgent, "-")
	k.set(discovery+"target-nf-type", req.NFType)
	k.set(discovery+"requester-nf-type", requester)
	k.set(discovery+"service-names", req.Service)
	for _, p := range req.Discovery {
		k.set(discovery+strings.ToLower(p.Name), p.Value)
	}
}

// response reads k.in.
func (k *call) response() Response {
	r := Response{Status: k.in.Status, Body: k.in.Body, URL: k.url, Moved: k.redirects > 0 && !k.temporary, TargetNFID: k.redirectedTo}
	for _, h := range k.in.Header {
		switch h.Name {
		case "content-type":
			r.ContentType = h.Value
		case "location":
			r.RawLocation = h.Value
		case "cache-control":
			r.CacheControl = h.Value
		case "3gpp-sbi-producer-id":
			r.ProducerID = h.Value
		case "3gpp-sbi-target-nf-id":
			r.TargetNFID = h.Value
		case "server":
			r.Server = h.Value
		case "3gpp-sbi-target-apiroot":
			r.TargetAPIRoot = h.Value
		case "retry-after":
			if r.Status == http.StatusTooManyRequests || r.Status == http.StatusServiceUnavailable {
				r.RetryAfter = parseRetryAfter(h.Value, time.Now())
			}
		}
	}
	if k.scp.peer != nil && r.TargetAPIRoot != "" {
		r.URL = strings.TrimRight(r.TargetAPIRoot, "/") + strings.TrimPrefix(k.out.Path, k.scp.path)
	}
	if r.RawLocation != "" {
		r.Location = resolve(r.URL, k.options.Lenient.Callback(r.RawLocation, k.target.origin.scheme()))
	}
	return r
}

// parseRetryAfter reads seconds or a date. Anything else is no wait.
func parseRetryAfter(value string, now time.Time) time.Duration {
	if seconds, err := strconv.ParseUint(value, 10, 32); err == nil || errors.Is(err, strconv.ErrRange) {
		return min(time.Duration(seconds)*time.Second, MaxRetryAfter)
	}
	if date, err := http.ParseTime(value); err == nil {
		return min(max(date.Sub(now), 0), MaxRetryAfter)
	}
	return 0
}
