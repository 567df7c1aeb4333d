package storetest

import (
	"testing"

	"github.com/amf-router/amf-router/internal/nf"
)

func referenceHasOneOwner(t *testing.T, s Store) {
	const bare, urn, other nf.Reference = "http://smf/sm-contexts/1", "http://smf/sm-contexts/urn:uuid:1", "http://smf/sm-contexts/2"
	var nobody nf.SessionKey
	first := nf.SessionKey{UE: "imsi-1", ID: 5, Generation: 1 << 63}
	second := nf.SessionKey{UE: "imsi-1", ID: 5, Generation: 2}
	claim := func(what string, ref nf.Reference, claimant, displaced, want nf.SessionKey) {
		t.Helper()
		owner, err := s.Claim(t.Context(), ref, claimant, displaced)
		Is(t, what, err, nil)
		Equal(t, what, owner, want)
	}
	owned := func(what string, ref nf.Reference, want nf.SessionKey) {
		t.Helper()
		owner, err := s.Owner(t.Context(), ref)
		Is(t, what, err, nil)
		Equal(t, what, owner, want)
	}

	claim("a free reference", bare, first, nobody, first)
	claim("the same again", bare, first, nobody, first)
	owned("its other form", urn, first)
	owned("another reference", other, nobody)
	claim("an owned reference", urn, second, nobody, first)
	claim("displacing the owner", urn, second, first, second)

	Is(t, "unclaim", s.Unclaim(t.Context(), bare, first), nil)
	owned("after the former owner's unclaim", bare, second)
	Is(t, "unclaim", s.Unclaim(t.Context(), urn, second), nil)
	owned("after the owner's unclaim", bare, nobody)
	claim("displacing one who has left", bare, first, second, first)
}
