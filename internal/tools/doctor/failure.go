package doctor

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"net"
	"net/http"
	"strings"
	"syscall"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
)

func is[E error](err error) bool {
	_, ok := errors.AsType[E](err)
	return ok
}

func isRefused(err error) bool { return errors.Is(err, syscall.ECONNREFUSED) }

// whyNoAnswer leaves out what the finding's subject says already.
func whyNoAnswer(err error) string {
	if failure, ok := errors.AsType[*sbi.Error](err); ok {
		err = failure.Err
	}
	if errors.Is(err, context.DeadlineExceeded) {
		return "no answer within sbi.timeout"
	}
	return err.Error()
}

// statusOf returns that of a peer's refusal, else 0.
func statusOf(err error) int {
	if refusal, ok := errors.AsType[*nf.Refusal](err); ok {
		return refusal.Status
	}
	if problem, ok := errors.AsType[*sbi.ProblemDetails](err); ok {
		return problem.Status
	}
	return 0
}

// callFix says what to change after a failed call. The peer's URL is from source.
func (e *checker) callFix(err error, source string) string {
	scp, status := e.Config.SBI.SCP.URL != "", statusOf(err)
	switch {
	case status == http.StatusUnauthorized, strings.Contains(err.Error(), "access token:"):
		return "it wants an access token: set nrf.url, leave sbi.oauth2 at auto, and start the router, since an NRF issues tokens only to registered NFs"
	case status != 0 && scp:
		return "see the SCP's log: if it cannot reach this NF, start that, or correct " + source
	case status != 0:
		return "see its log, and check that " + source + " leads to it"
	case scp:
		source = "sbi.scp.url"
	}
	switch {
	case is[*net.DNSError](err):
		return "correct the host name in " + source
	case isRefused(err):
		return "start what should be listening there, or correct " + source
	}
	return tlsFix(err, "check the network between, and the scheme and port in "+source+"; the peer has to speak HTTP/2")
}

// tlsFix says what to change after a failed handshake, else otherwise.
func tlsFix(err error, otherwise string) string {
	switch {
	case is[x509.UnknownAuthorityError](err):
		return "add the authority of its certificate to sbi.tls.ca"
	case is[x509.HostnameError](err):
		return "call it by a name in its certificate, or have that issued for this name"
	case is[x509.CertificateInvalidError](err):
		return "renew its certificate, or set this machine's clock"
	case is[tls.RecordHeaderError](err):
		return "it does not speak TLS: write http:// in its URL"
	case strings.Contains(err.Error(), "remote error: tls:"):
		return "set sbi.tls.cert and key to a certificate that it trusts"
	}
	return otherwise
}
