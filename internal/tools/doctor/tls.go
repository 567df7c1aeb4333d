package doctor

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/tlsfile"
	"github.com/amf-router/amf-router/internal/sbi"
)

// expiryNotice is how long before its end a certificate gets a warning; one
// with a short life gets it in its last quarter.
const expiryNotice = 14 * 24 * time.Hour

func (e *checker) checkTLSFiles() {
	cfg := e.Config
	var advertisedHost string
	if at, err := url.Parse(cfg.SBI.Advertise); err == nil && at.Scheme == "https" {
		advertisedHost = at.Hostname()
	}
	e.checkIdentity("grpc.tls", tlsfile.Files{Cert: cfg.GRPC.TLS.Cert, Key: cfg.GRPC.TLS.Key, CA: cfg.GRPC.TLS.ClientCA}, "")
	e.checkIdentity("sbi.tls", tlsfile.Files{Cert: cfg.SBI.TLS.Cert, Key: cfg.SBI.TLS.Key, CA: cfg.SBI.TLS.ClientCA}, advertisedHost)
	if files := cfg.Redis.TLS; files != nil {
		e.checkIdentity("redis.tls", tlsfile.Files{Cert: files.Cert, Key: files.Key, CA: files.CA}, "")
	}
	if file := cfg.SBI.VerifyTokens.KeyFile; file != "" {
		if _, err := sbi.NewTokenVerifier(file); err != nil {
			e.add(Finding{CheckTLS, "sbi.verify_tokens", Failed, err.Error(), "name the NRF's certificate or public key, in PEM"})
		}
	}
}

// checkIdentity reads the files below a key. Their certificate has to name host, if there is one.
func (e *checker) checkIdentity(key string, files tlsfile.Files, host string) {
	about := Finding{Check: CheckTLS, Subject: key}
	source, err := tlsfile.Load(files, nil)
	if err != nil {
		e.add(about.with(Failed, err.Error(), "name readable PEM files, with a key that belongs to the certificate"))
		return
	}
	cert := source.Leaf()
	switch {
	case cert == nil:
	case host != "" && cert.VerifyHostname(host) != nil:
		e.add(about.with(Failed, fmt.Sprintf("%s does not name %s, the host of sbi.advertise", describe(cert), host),
			"add that host to the certificate's subject alternative names, or advertise one of those"))
	default:
		e.add(e.validityFinding(about, cert))
	}
}

// checkPeerCertificates looks for those that end soon. One that is bad already
// has failed the check of its NF.
func (e *checker) checkPeerCertificates(ctx context.Context) {
	files := e.Config.SBI.TLS
	source, err := tlsfile.Load(tlsfile.Files{Cert: files.Cert, Key: files.Key, CA: files.CA}, nil)
	if err != nil {
		return // as has the check of the files
	}
	ctx, cancel := context.WithTimeout(ctx, e.Config.SBI.Timeout)
	defer cancel()
	origins := slices.DeleteFunc(e.nextHops(), func(origin string) bool { return !strings.HasPrefix(origin, "https://") })
	e.add(slices.Concat(inParallel(origins, func(origin string) []Finding {
		conn, err := source.Dial(ctx, "tcp", strings.TrimPrefix(origin, "https://"))
		if err != nil {
			return nil
		}
		defer conn.Close()
		return []Finding{e.validityFinding(Finding{Check: CheckTLS, Subject: origin}, conn.(*tls.Conn).ConnectionState().PeerCertificates[0])}
	})...)...)
}

// nextHops returns the origins that the router connects to.
func (e *checker) nextHops() (origins []string) {
	urls := []string{e.Config.SBI.SCP.URL}
	if urls[0] == "" {
		urls[0] = e.Config.NRF.URL
		for _, t := range nf.Targets {
			for _, instance := range e.known[t] {
				urls = append(urls, instance.URL)
			}
		}
	}
	for _, root := range urls {
		if origin, err := sbi.Origin(root); err == nil && !slices.Contains(origins, origin) {
			origins = append(origins, origin)
		}
	}
	return origins
}

func (e *checker) validityFinding(about Finding, cert *x509.Certificate) Finding {
	const renew = "renew it; the router reads a new one without a restart"
	until := cert.NotAfter.UTC().Format(time.RFC3339)
	switch left := cert.NotAfter.Sub(e.Now); {
	case e.Now.Before(cert.NotBefore):
		return about.with(Failed, describe(cert)+" is not valid before "+cert.NotBefore.UTC().Format(time.RFC3339), "set this machine's clock, or that of the issuer")
	case left < 0:
		return about.with(Failed, describe(cert)+" expired at "+until, renew)
	case left < min(expiryNotice, cert.NotAfter.Sub(cert.NotBefore)/4):
		return about.with(Warning, describe(cert)+" expires at "+until, renew)
	}
	return about.ok(describe(cert) + " is valid until " + until)
}

func describe(cert *x509.Certificate) string {
	names := slices.Clone(cert.DNSNames)
	for _, address := range cert.IPAddresses {
		names = append(names, address.String())
	}
	if len(names) == 0 {
		return fmt.Sprintf("the certificate of %q, which names no host,", cert.Subject.CommonName)
	}
	return "the certificate for " + strings.Join(names, ", ")
}
