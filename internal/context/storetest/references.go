package storetest

import (
	"fmt"
	"testing"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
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

func ownersAreListed(t *testing.T, s Store) {
	const claims = 300
	for i := range uint64(claims) {
		_, err := s.Claim(t.Context(), nf.Reference(fmt.Sprint("http://smf/sm-contexts/", i)), nf.SessionKey{UE: "imsi-1", Generation: i}, nf.SessionKey{})
		Is(t, "claim", err, nil)
	}
	listed := map[nf.SessionKey]int{}
	for cursor, first := 0, true; first || cursor != 0; first = false {
		owners, next, err := s.Owners(t.Context(), cursor)
		Is(t, "owners", err, nil)
		for _, owner := range owners {
			listed[owner]++
			Equal(t, "the times that an owner is listed", listed[owner], 1)
		}
		cursor = next
	}
	Equal(t, "owners", len(listed), claims)
}

func smfsSurvive(t *testing.T, s Store) {
	at := time.UnixMilli(1 << 40)
	want := uectx.SMFs{
		States: []uectx.SMFState{{
			Origin: "http://a:80", Via: "http://b:80", Incarnation: 3, Restarted: 2, Counts: true, Unused: true, Doubt: 7,
			InstanceIDs: "x y", RecoveryTime: at, Announced: at.Add(time.Second), Checked: at.Add(time.Minute),
		}},
		Walks: []uectx.Walk{{Kind: uectx.AfterDrain, Target: "smf", Holder: 9, HeldUntil: at, Cursor: "c", Ended: 4, Attempts: 1}},
	}
	_, err := s.ChangeSMFs(t.Context(), func(smfs *uectx.SMFs) bool { *smfs = want; return true })
	Is(t, "a change", err, nil)
	_, err = s.ChangeSMFs(t.Context(), func(smfs *uectx.SMFs) bool { smfs.States[0].Doubt = 0; return false })
	Is(t, "a change that is given up", err, nil)
	got, err := s.ChangeSMFs(t.Context(), nil)
	Is(t, "a read", err, nil)
	Equal(t, "the state", *got, want)
}
