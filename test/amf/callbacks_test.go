package amf

import (
	"crypto/ed25519"
	"crypto/x509"
	"encoding/pem"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
)

// noticeAtPlainURI acts as one who knows only the SUPI, and returns the status.
func (w *world) noticeAtPlainURI(ue *ngran.UE) int {
	uri := "http://" + w.settings["sbi"].(object)["listen"].(string) + "/namf-callback/v1/ue-contexts/" + ue.SUPI() + "/deregistration"
	request := get(http.NewRequestWithContext(w.ctx, http.MethodPost, uri, strings.NewReader(`{"deregReason":"SUBSCRIPTION_WITHDRAWN","accessType":"3GPP_ACCESS"}`)))(w)
	request.Header.Set("Content-Type", "application/json")
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	w.must(err)
	defer response.Body.Close()
	return response.StatusCode
}

func TestWithTokensOnlyTheUDMDeregisters(t *testing.T) {
	t.Parallel()
	w := newWorld(t, object{"url": redistest.Plain(t).URL}, nil)
	w.serve()
	earlier := w.register(ngran.UEConfig{})

	keyFile, public := filepath.Join(w.dir, "nrf.pem"), ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize)).Public()
	w.must(os.WriteFile(keyFile, pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: get(x509.MarshalPKIXPublicKey(public))(w)}), 0o600))
	w.set("sbi.verify_tokens.key_file", keyFile)
	w.amf.kill()
	w.serve()
	later := w.register(ngran.UEConfig{})
	w.restart(earlier, later)
	w.must(later.RequestService(w.ctx)) // which writes its record again

	w.equal("a notice for a UE whose UDM has a signed URI", w.noticeAtPlainURI(later), http.StatusNotFound)
	w.must(w.UDMs[0].Deregister(w.ctx, id(later), nf.SubscriptionWithdrawn))
	w.isGone(later)
	w.equal("a notice for a UE whose UDM has the plain URI", w.noticeAtPlainURI(earlier), http.StatusNoContent)
	w.isGone(earlier)
}
