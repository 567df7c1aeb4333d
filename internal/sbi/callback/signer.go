// Package callback closes the callbacks about a UE to those who were not given
// their URIs. Real NFs send no access token with them, so the URI is the credential:
// it holds an HMAC of the UE and the kind of callback.
package callback

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"net/http"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

// signatureSize is how many octets of the HMAC a URI holds.
const signatureSize = 16

// ErrUnknown is the answer to every URI that was not handed out, so that it
// does not tell whether the UE exists.
var ErrUnknown = sbi.NewProblem(http.StatusNotFound, "CONTEXT_NOT_FOUND", "this callback URI was not handed out, or its association has ended")

// Signer makes and checks callback URIs. A nil one hands out plain URIs, which
// follow from the SUPI, and admits every request. It is safe for concurrent use.
type Signer struct {
	key   *sharedKey
	plain bool
}

// NewSigner returns a signer whose key is in Redis, or with a nil connection in the
// process. With plain it checks requests, but goes on handing out plain URIs.
func NewSigner(conn *redisconn.Conn, plain bool) *Signer {
	return &Signer{key: newSharedKey(conn), plain: plain}
}

// Signs reports whether the URIs that it hands out have a signature.
func (s *Signer) Signs() bool { return s != nil && !s.plain }

// URI returns the URI to give to an NF. It fails if the store does.
func (s *Signer) URI(ctx context.Context, root model.AMFRoot, kind nf.Callback, ue nf.UEID) (string, error) {
	if !s.Signs() {
		return root.Callback(kind, ue, ""), nil
	}
	signature, err := s.sign(ctx, kind, ue)
	return root.Callback(kind, ue, signature), err
}

// Admit returns nil if a request came to a URI that was handed out. For one
// without a signature it asks whether the UE has an association that was given that.
func (s *Signer) Admit(r *http.Request, kind nf.Callback, ue nf.UEID, gavePlain func(context.Context, nf.UEID, nf.Callback) (bool, error)) (err error) {
	if s == nil {
		return nil
	}
	var known bool
	if shown := r.PathValue(model.SignatureWildcard); shown == "" {
		known, err = gavePlain(r.Context(), ue, kind)
	} else {
		var signature string
		signature, err = s.sign(r.Context(), kind, ue)
		known = hmac.Equal([]byte(shown), []byte(signature))
	}
	if err == nil && !known {
		return ErrUnknown
	}
	return err
}

func (s *Signer) sign(ctx context.Context, kind nf.Callback, ue nf.UEID) (string, error) {
	key, err := s.key.get(ctx)
	if err != nil {
		return "", err
	}
	mac := hmac.New(sha256.New, []byte(key))
	mac.Write(append([]byte{byte(kind)}, ue...))
	return hex.EncodeToString(mac.Sum(nil)[:signatureSize]), nil
}
