package doctor_test

import (
	"crypto/tls"
	"net/http"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/tlsfile"
	"github.com/amf-router/amf-router/internal/platform/tlsfile/tlstest"
	"github.com/amf-router/amf-router/internal/tools/doctor"
)

func (c *rig) useCertificate(files tlsfile.Files) {
	c.Config.SBI.TLS.KeyPair, c.Config.SBI.TLS.CA = config.KeyPair{Cert: files.Cert, Key: files.Key}, files.CA
}

// useSMFWith returns the new URL of the SMF.
func (c *rig) useSMFWith(source *tlsfile.Source) string {
	serverTLS, err := source.Server(tls.NoClientCert)
	c.Must(err)
	c.Config.NFs[nf.SMF][0].URL = "https://" + c.Serve(answering(http.StatusNotFound), serverTLS)
	return c.Config.NFs[nf.SMF][0].URL
}

func TestCertificatesOverTime(t *testing.T) {
	c, ca := newRig(t), tlstest.NewCA(t) // they last for a day
	c.useCertificate(ca.Issue(t, "router"))
	smf := c.useSMFWith(ca.Source(t, "smf"))
	c.startRouter()
	for _, want := range []struct {
		after  time.Duration
		status doctor.Status
		text   string
	}{
		{-2 * time.Hour, doctor.Failed, "not valid before"},
		{0, doctor.OK, "valid until"},
		{20 * time.Hour, doctor.Warning, "expires at"},
		{25 * time.Hour, doctor.Failed, "expired at"},
	} {
		c.Now = time.Now().Add(want.after)
		report := c.expect(doctor.CheckTLS, want.status, "sbi.tls", want.text)
		c.expectIn(report, doctor.CheckTLS, want.status, smf, want.text)
		c.expectIn(report, doctor.CheckAdvertise, doctor.OK, "https://")
	}
}

func TestCertificateMustNameTheAdvertisedHost(t *testing.T) {
	c := newRig(t)
	c.useCertificate(tlstest.NewCA(t).Issue(t, "router", "amf.test"))
	c.startRouter()
	report := c.expect(doctor.CheckTLS, doctor.Failed, "for amf.test does not name 127.0.0.1")
	c.expectIn(report, doctor.CheckAdvertise, doctor.Failed, "a name in its certificate")
}

func TestFailedHandshakes(t *testing.T) {
	c, ca := newRig(t), tlstest.NewCA(t)
	c.Config.SBI.TLS.CA = ca.File
	c.useSMFWith(tlstest.NewCA(t).Source(t, "stranger"))
	c.expect("SMF", doctor.Failed, "add the authority of its certificate to sbi.tls.ca")
	c.useSMFWith(ca.Source(t, "smf", "smf.test"))
	c.expect("SMF", doctor.Failed, "a name in its certificate")
	c.Config.NFs[nf.SMF][0].URL = "https://" + c.Serve(answering(http.StatusNotFound), nil)
	c.expect("SMF", doctor.Failed, "write http://")
}

func TestUnusableFiles(t *testing.T) {
	c, ca := newRig(t), tlstest.NewCA(t)
	one, other := ca.Issue(t, "one"), ca.Issue(t, "other")
	c.Config.GRPC.TLS.KeyPair = config.KeyPair{Cert: one.Cert, Key: other.Key}
	c.Config.SBI.VerifyTokens.KeyFile = one.Key
	c.Config.SBI.TLS.CA = one.Key
	report := c.expect(doctor.CheckTLS, doctor.Failed, "grpc.tls", "does not match")
	c.expectIn(report, doctor.CheckTLS, doctor.Failed, "sbi.verify_tokens")
	c.expectIn(report, doctor.CheckConfig, doctor.Failed, "no NF can be called", "holds no PEM certificate")
}
