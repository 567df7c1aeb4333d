package record_test

import (
	"errors"
	"os"
	"reflect"
	"strings"
	"testing"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/context/record"
	"github.com/amf-router/amf-router/internal/context/storetest"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
)

// head is the header of a record in format 1, with the one token 7.
const head = "\x01\x01\x00\x00\x00\x00\x00\x00\x00\x07"

func encode(t testing.TB, ue *uectx.UE) string {
	t.Helper()
	encoded, err := record.EncodeUE(ue, ue.Version)
	storetest.Is(t, "encode", err, nil)
	return string(encoded)
}

func decode(t testing.TB, stored string) *uectx.UE {
	t.Helper()
	ue, err := record.DecodeUE(stored)
	storetest.Is(t, "decode", err, nil)
	return ue
}

// survives checks a T with all fields set, and one with each field alone. It
// fails for a field that was added to a stored type but not to this package.
func survives[T any](t *testing.T, roundTrip func(*T) *T) {
	storetest.Equal(t, "all fields", roundTrip(storetest.Filled[T]()), storetest.Filled[T]())
	storetest.Walk(new(T), func(only string, _ reflect.Value) {
		value := new(T)
		storetest.Walk(value, func(path string, leaf reflect.Value) {
			if path == only {
				storetest.Set(leaf, 300)
			}
		})
		storetest.Equal(t, only, roundTrip(value), value)
	})
}

func TestEveryFieldSurvives(t *testing.T) {
	survives(t, func(ue *uectx.UE) *uectx.UE { return decode(t, encode(t, ue)) })
	survives(t, func(event *uectx.Event) *uectx.Event {
		encoded, err := record.EncodeEvent(event)
		var decoded uectx.Event
		storetest.Is(t, "event", errors.Join(err, record.DecodeEvent(string(encoded), &decoded)), nil)
		return &decoded
	})
	survives(t, func(overrides *uectx.Overrides) *uectx.Overrides {
		encoded, encodeErr := record.EncodeOverrides(overrides, 1)
		decoded, _, err := record.DecodeOverrides(string(encoded))
		storetest.Is(t, "overrides", errors.Join(encodeErr, err), nil)
		return &decoded
	})
}

func TestValuesNextToZeroSurvive(t *testing.T) {
	ue := &uectx.UE{PagingUntil: time.UnixMilli(0), EventsDue: time.UnixMilli(-1)}
	ue.Subscription = &nf.Subscription{}
	ue.NSSAAPending = []nas.SNSSAI{{}, nas.NewSNSSAI(0, nas.NoSD), nas.NewSNSSAI(0, 0), nas.NewSNSSAI(255, nas.NoSD-1)}
	storetest.Equal(t, "record", decode(t, encode(t, ue)), ue)
}

func TestLengthsOfEveryWidthSurvive(t *testing.T) {
	for _, size := range []int{124, 125, 126, 127, 128, 16379, 16380, 16381, 16384, 3 << 20} {
		ue := &uectx.UE{Waiting: []uectx.Event{{NAS: make([]byte, size)}, {ID: 1}}}
		if !reflect.DeepEqual(decode(t, encode(t, ue)), ue) {
			t.Errorf("a payload of %d octets was changed", size)
		}
	}
}

func TestZeroValuesTakeNoRoom(t *testing.T) {
	storetest.Equal(t, "record", encode(t, &uectx.UE{Version: 7}), head)
}

func TestUnknownFieldsAreSkipped(t *testing.T) {
	const mm = "\x05\x07" + "\x03\x01u" + "\x79\x02??"   // SUPI, and field 60
	got := decode(t, head+mm+"\x7a\x05"+"\xd1\x0f\x01?") // fields 61 and 1000
	storetest.Equal(t, "record", got, &uectx.UE{Version: 7, MMContext: uectx.MMContext{Identity: nf.Identity{SUPI: "u"}}})
}

func TestBadRecordsAreRefused(t *testing.T) {
	for name, test := range map[string]struct {
		stored string
		want   error
	}{
		"a newer format":         {"\x02anything", recordstore.ErrNewerFormat},
		"empty":                  {"", record.ErrMalformed},
		"format 0":               {"\x00" + head[1:], record.ErrMalformed},
		"no token":               {"\x01\x00", record.ErrMalformed},
		"a short token":          {head[:9], record.ErrMalformed},
		"no value":               {head + "\x02", record.ErrMalformed},
		"a length past the end":  {head + "\x05\x02\x00", record.ErrMalformed},
		"an endless varint":      {head + "\x02" + strings.Repeat("\xff", 11), record.ErrMalformed},
		"out of order":           {head + "\x1a\x01\x02\x01", record.ErrMalformed},
		"text for a number":      {head + "\x03\x00", record.ErrMalformed},
		"a third access type":    {head + "\x07\x02\x14\x02", record.ErrMalformed},
		"a session ID of 9 bits": {head + "\x07\x03\x02\x80\x02", record.ErrMalformed},
		"too large":              {head + strings.Repeat("\x00", record.MaxSize+2), record.ErrTooLarge},
	} {
		_, err := record.DecodeUE(test.stored)
		storetest.Is(t, name, err, test.want)
	}
}

func TestWhatCannotBeReadIsNotWritten(t *testing.T) {
	_, err := record.EncodeUE(&uectx.UE{Waiting: []uectx.Event{{NAS: make([]byte, record.MaxSize)}}}, 1)
	storetest.Is(t, "too large", err, record.ErrTooLarge)
	_, err = record.EncodeEvent(&uectx.Event{Access: 2})
	storetest.Is(t, "a third access type", err, record.ErrMalformed)
}

func TestDecodingAllocatesOnlyForLists(t *testing.T) {
	stored := encode(t, storetest.Typical(1))
	// The UE, its subscription and five lists; and a coder if the pool has none.
	if allocations := testing.AllocsPerRun(100, func() { _, _ = record.DecodeUE(stored) }); allocations > 8 {
		t.Errorf("%v allocations", allocations)
	}
}

func FuzzDecode(f *testing.F) {
	fixture, err := os.ReadFile("testdata/ue-v1.bin")
	storetest.Is(f, "fixture", err, nil)
	event, _ := record.EncodeEvent(storetest.Filled[uectx.Event]())
	overrides, _ := record.EncodeOverrides(storetest.Filled[uectx.Overrides](), 1)
	for _, seed := range []string{string(fixture), string(event), string(overrides), encode(f, storetest.Typical(1))} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, stored string) {
		_ = record.DecodeEvent(stored, new(uectx.Event))
		_, _, _ = record.DecodeOverrides(stored)
		if ue, err := record.DecodeUE(stored); err == nil {
			if once := encode(t, ue); encode(t, decode(t, once)) != once {
				t.Errorf("%x changes when it is read and written", once)
			}
		}
	})
}

func BenchmarkDecodeUE(b *testing.B) {
	stored := encode(b, storetest.Typical(1))
	b.ReportAllocs()
	for b.Loop() {
		_, _ = record.DecodeUE(stored)
	}
	b.ReportMetric(float64(len(stored)), "octets")
}

func BenchmarkEncodeUE(b *testing.B) {
	ue := storetest.Typical(1)
	b.ReportAllocs()
	for b.Loop() {
		_, _ = record.EncodeUE(ue, 1)
	}
}
