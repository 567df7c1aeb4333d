package store

import (
	"bytes"
	"encoding/hex"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/node/connection"
	"github.com/amf-router/amf-router/internal/node/gmm"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/internal/platform/testenv/golden"
)

const (
	supi       = "imsi-001010000000001"
	storageKey = "the storage key of the tests"
)

// sample sets every field.
func sample() Record {
	slices := []nas.SNSSAI{nas.NewSNSSAI(1, nas.NoSD), nas.NewSNSSAI(0, 2)}
	return Record{
		Registration: gmm.Registration{
			Identity: nf.Identity{SUPI: supi, PEI: "imeisv-4370816125816151", GPSI: "msisdn-358401234567", UnauthenticatedSUPI: true},
			TMSI:     0xc0ffee01, OldTMSI: 0x1badcafe,
			Security: security.Context{
				KAMF: security.Key(bytes.Repeat([]byte{0xa5}, 32)), Ciphering: security.NEA2, Integrity: security.NIA3, Uplink: 300, Downlink: 70000,
			},
			NgKSI: 2, Capability: nas.SecurityCapability{0xf0, 0x70}, AuthenticationURI: "http://ausf/1",
			Emergency: true, HighPriority: true, SMS: true, Features: nas.MMCapability{0x80},
			Area:     nas.TAI{PLMN: nas.PLMN{MCC: "001", MNC: "01"}, TAC: 7},
			Location: nf.Location{TAC: 8, HasTAC: true, CellID: 1 << 35, RAT: nf.EUTRA}, Allowed: slices,
			Subscription: nf.AccessData{
				Slices: slices, DefaultSlices: slices[:1], AMBR: nf.AMBR{Uplink: 1e8, Downlink: 1e10}, GPSIs: []string{"msisdn-358401234567"},
				RestrictedRATs: []nf.RAT{nf.NBIoT}, Restricted5GC: true, ForbiddenTACs: []nas.TAC{9},
				ServiceArea: nf.ServiceArea{TACs: []nas.TAC{10}, NotAllowed: true},
			},
			Connected: true, Deadline: time.UnixMilli(1_800_000_000_123), Unreachable: true, Leaving: gmm.ByOperator,
		},
		Node: "node-1", Connection: 1<<63 + 1, Epoch: "0123456789abcdef", SMSF: "smsf-a", Notice: gmm.SubscriptionWithdrawn, SignedCallback: true,
		Radio: connection.RadioCapability{Full: []byte{1, 2}, ForPaging: []byte{3}},
	}
}

var exported = cmp.Options{cmpopts.IgnoreUnexported(Record{}, security.Context{}), cmpopts.EquateComparable(nas.SNSSAI{})}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func kindWith(key string) *recordstore.Kind[nf.UEID, Record] { return recordKind(must(newSealer(key))) }

// A field that is added to a registration fails this test until it is stored.
func TestSampleSetsEveryField(t *testing.T) {
	var walk func(string, reflect.Value)
	walk = func(path string, v reflect.Value) {
		if v.IsZero() {
			t.Errorf("%s is not set", path)
		}
		for i := 0; v.Kind() == reflect.Struct && i < v.NumField(); i++ {
			if field := v.Type().Field(i); field.IsExported() {
				walk(path+"."+field.Name, v.Field(i))
			}
		}
	}
	walk("Record", reflect.ValueOf(sample()))
}

func TestFixturesOfFormat1(t *testing.T) {
	for file, key := range map[string]string{"testdata/record-1.hex": "", "testdata/record-1-sealed.hex": storageKey} {
		stored := must(hex.DecodeString(strings.TrimSpace(golden.Read(t, file))))
		for _, octets := range [][]byte{stored, must(kindWith(key).Encode(new(sample()), 1))} {
			if diff := cmp.Diff(sample(), *must(kindWith(key).Decode(string(octets))), exported); diff != "" {
				t.Errorf("%s (-want +got):\n%s", file, diff)
			}
		}
	}
}

func TestSealedKey(t *testing.T) {
	r := sample()
	sealed, plain := must(kindWith(storageKey).Encode(&r, 1)), must(kindWith("").Encode(&r, 1))
	if bytes.Contains(sealed, r.Security.KAMF[:8]) {
		t.Error("the record holds K_AMF in clear")
	}
	moved := bytes.ReplaceAll(sealed, []byte(supi), []byte("imsi-001010000000002"))
	for name, test := range map[string]struct {
		key    string
		stored []byte
	}{
		"another storage key": {"another storage key", sealed}, "no storage key": {"", sealed},
		"another UE": {storageKey, moved}, "a key in clear": {storageKey, plain},
	} {
		got := must(kindWith(test.key).Decode(string(test.stored)))
		if got.Epoch != Unsealable || got.Security.KAMF == r.Security.KAMF || got.Security.KAMF == (security.Key{}) {
			t.Errorf("%s: the epoch is %q; want %q, and a key that nobody knows", name, got.Epoch, Unsealable)
		}
	}
}

func FuzzDecode(f *testing.F) {
	kind := kindWith("")
	f.Add(must(kind.Encode(new(sample()), 1)))
	f.Fuzz(func(t *testing.T, stored []byte) {
		r, err := kind.Decode(string(stored))
		if err != nil {
			return
		}
		if diff := cmp.Diff(r, must(kind.Decode(string(must(kind.Encode(r, 1))))), exported, cmpopts.EquateEmpty()); diff != "" {
			t.Error(diff)
		}
	})
}

func inEachStore(t *testing.T, test func(*testing.T, *Store)) {
	t.Run("memory", func(t *testing.T) { test(t, must(New(nil, ""))) })
	redistest.Each(t, func(t *testing.T, options redisconn.Options) {
		test(t, must(New(redistest.Open(t, redistest.Fresh(options)), storageKey)))
	})
}

func TestStore(t *testing.T) {
	inEachStore(t, func(t *testing.T, s *Store) {
		t.Run("records", func(t *testing.T) { testRecords(t, s) })
		t.Run("leases", func(t *testing.T) { testLeases(t, s) })
	})
}

func TestARestartShowsWithTheFirstReplyAfterIt(t *testing.T) {
	ctx, server := t.Context(), redistest.New(t, redistest.Config{})
	s := must(New(redistest.Open(t, redistest.Fresh(server.Options())), ""))
	must(s.Load(ctx, supi))
	must(s.Epoch(ctx))
	before := must(s.Epoch(ctx))
	if err := server.Restart(ctx); err != nil {
		t.Fatal(err)
	}
	must(s.Load(ctx, supi))
	if must(s.Epoch(ctx)) == before {
		t.Error("the epoch has not changed")
	}
}

func testRecords(t *testing.T, s *Store) {
	ctx, r := t.Context(), sample()
	first, second := must(s.AllocateTMSI(ctx, supi)), must(s.AllocateTMSI(ctx, supi))
	expect := func(when string, want ...nas.TMSI) {
		t.Helper()
		for _, tmsi := range []nas.TMSI{first, second} {
			if found := must(s.LoadByTMSI(ctx, tmsi)) != nil; found != slices.Contains(want, tmsi) {
				t.Errorf("%s: found by %v: %v", when, tmsi, found)
			}
		}
	}
	expect("before a commit")
	r.TMSI, r.OldTMSI, r.Notice = second, first, 0
	unconfirmed := must(s.Commit(ctx, nil, r))
	expect("with both", first, second)

	r.OldTMSI = 0
	confirmed := must(s.Commit(ctx, unconfirmed, r))
	expect("once confirmed", second)
	if _, err := s.Commit(ctx, unconfirmed, r); !errors.Is(err, recordstore.ErrConflict) {
		t.Errorf("a write on an old record: got %v, want a conflict", err)
	}
	if due := must(s.Due(ctx, r.Deadline.Add(-time.Second), 9)); len(due) != 0 {
		t.Errorf("due before the deadline: %v", due)
	}
	r.Notice = gmm.ByOperator
	noticed := must(s.Commit(ctx, confirmed, r))
	if due := must(s.Due(ctx, r.Deadline.Add(-time.Second), 9)); len(due) != 1 {
		t.Errorf("due with a notice: %v", due)
	}

	if err := s.Delete(ctx, noticed); err != nil {
		t.Fatal(err)
	}
	expect("once deleted")
	for _, tmsi := range []nas.TMSI{first, second} {
		if owner := must(s.tmsis.Owner(ctx, tmsi)); owner != "" {
			t.Errorf("%v is left in the index", tmsi)
		}
	}
}

func testLeases(t *testing.T, s *Store) {
	ctx, start := t.Context(), time.Now()
	later := start.Add(2 * LeaseTime)
	if must(s.RenewLease(ctx, "a", start)) || !must(s.RenewLease(ctx, "a", start)) {
		t.Error("a lease counts as held from its second renewal")
	}
	if _, err := s.TakeOver(ctx, "a", start); !errors.Is(err, recordstore.ErrConflict) {
		t.Errorf("taking a running lease: got %v, want a conflict", err)
	}
	if lapsed := must(s.LapsedNodes(ctx, later)); s.conn != nil && !slices.Equal(lapsed, []string{"a"}) {
		t.Errorf("lapsed: %v", lapsed)
	}
	takeover := must(s.TakeOver(ctx, "a", later))
	if must(s.RenewLease(ctx, "a", later)) {
		t.Error("a node that comes back is not told of the takeover")
	}
	if err := takeover.Finish(ctx); !errors.Is(err, recordstore.ErrConflict) {
		t.Errorf("finishing after the node is back: got %v, want a conflict", err)
	}
}
