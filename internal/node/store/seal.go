package store

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"fmt"

	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/node/store/recordpb"
)

// Unsealable is the epoch of a record whose K_AMF was sealed with another
// storage key. It has a random key instead, so its UE must authenticate again.
const Unsealable = "unsealable"

// sealer has no cipher if there is no storage key.
type sealer struct{ aead cipher.AEAD }

func newSealer(storageKey string) (sealer, error) {
	if storageKey == "" {
		return sealer{}, nil
	}
	key, err := hkdf.Key(sha256.New, []byte(storageKey), nil, "amf-router K_AMF", 32)
	if err != nil {
		return sealer{}, fmt.Errorf("storage key: %w", err)
	}
	block, err := aes.NewCipher(key)
	if err != nil {
		return sealer{}, fmt.Errorf("storage key: %w", err)
	}
	aead, err := cipher.NewGCMWithRandomNonce(block)
	return sealer{aead}, err
}

func (s sealer) seal(body *recordpb.Registration, id nf.UEID, kamf *security.Key) {
	if s.aead == nil {
		body.Key = &recordpb.Registration_Kamf{Kamf: kamf[:]}
		return
	}
	body.Key = &recordpb.Registration_SealedKamf{SealedKamf: s.aead.Seal(nil, nil, kamf[:], []byte(id))}
}

// open takes a key in clear only if there is no storage key: whoever can write
// to Redis could otherwise plant one.
func (s sealer) open(body *recordpb.Registration, id nf.UEID) (kamf security.Key, ok bool) {
	octets := body.GetKamf()
	if s.aead != nil {
		octets, _ = s.aead.Open(nil, nil, body.GetSealedKamf(), []byte(id)) // a failure gives none
	}
	if len(octets) != len(kamf) {
		_, _ = rand.Read(kamf[:]) // documented never to fail
		return kamf, false
	}
	return security.Key(octets), true
}
