package storetest

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// Typical returns the nth of a series of phones, each with a subscription and two sessions.
func Typical(n int) *uectx.UE {
	random := rand.New(rand.NewPCG(uint64(n), 0))
	broadband, campus := nas.NewSNSSAI(1, nas.NoSD), nas.NewSNSSAI(1, 0x010203)
	ue := &uectx.UE{MMContext: uectx.MMContext{
		Identity: nf.Identity{
			SUPI: fmt.Sprintf("imsi-00101%010d", n), PEI: fmt.Sprintf("imeisv-437081%010d", n), GPSI: fmt.Sprintf("msisdn-09%08d", n),
		},
		Node:     "node-1",
		Location: nf.Location{TAC: 1, HasTAC: true, CellID: 0x000102010},
		Subscription: &nf.Subscription{Slices: []nf.SubscribedSlice{
			{SNSSAI: broadband, Default: true, DNNs: []nas.DNN{"internet", "ims"}, DefaultDNN: "internet"},
			{SNSSAI: campus, DNNs: []nas.DNN{"campus"}},
		}},
	}}
	ue.Accesses[nas.Access3GPP] = uectx.AccessState{CM: uectx.Connected, AllowedNSSAI: []uectx.AllowedSlice{{SNSSAI: broadband}, {SNSSAI: campus}}}
	for i, dnn := range []nas.DNN{"internet", "ims"} {
		reference := fmt.Sprintf("http://10.100.200.12:8000/nsmf-pdusession/v1/sm-contexts/%08x-0000-4000-8000-%012x", n, i)
		ue.PutSession(uectx.Session{
			ID: nas.PDUSessionID(i + 1), Generation: random.Uint64(), SNSSAI: broadband, DNN: dnn, UserPlane: true,
			SMContext: nf.SMContext{SMF: "smf-a", Reference: nf.Reference(reference)},
		})
	}
	return ue
}

// Filled returns a T in which every field is set, found by reflection. Lists
// have two members, and octets are 1, which every enumeration takes.
func Filled[T any]() *T {
	value, serial := new(T), 0
	Walk(value, func(_ string, leaf reflect.Value) {
		serial++
		Set(leaf, serial)
	})
	return value
}

// Walk visits each single value below a pointer, and makes the lists and
// pointers that lead to it. A map counts as a single value.
func Walk[T any](root *T, visit func(path string, leaf reflect.Value)) {
	walk("", reflect.ValueOf(root).Elem(), visit)
}

func walk(path string, v reflect.Value, visit func(string, reflect.Value)) {
	switch kind := v.Kind(); {
	case v.Type() == reflect.TypeFor[time.Time]() || v.Type() == reflect.TypeFor[nas.SNSSAI]():
		visit(path, v)
	case kind == reflect.Struct:
		for field, value := range v.Fields() {
			walk(path+"."+field.Name, value, visit)
		}
	case kind == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		walk(path, v.Elem(), visit)
	case kind == reflect.Slice || kind == reflect.Array:
		if kind == reflect.Slice {
			v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		}
		for i := range v.Len() {
			walk(fmt.Sprintf("%s[%d]", path, i), v.Index(i), visit)
		}
	default:
		visit(path, v)
	}
}

// Set gives a leaf of [Walk] a value that is not zero, and depends on serial
// where there is room. It panics on a kind that it does not know.
func Set(leaf reflect.Value, serial int) {
	switch kind := leaf.Kind(); {
	case leaf.Type() == reflect.TypeFor[time.Time]():
		leaf.Set(reflect.ValueOf(time.UnixMilli(1_800_000_000_000 + int64(serial))))
	case kind == reflect.Struct:
		leaf.Set(reflect.ValueOf(nas.NewSNSSAI(uint8(serial), uint32(serial))))
	case kind == reflect.Map:
		key, value := reflect.New(leaf.Type().Key()).Elem(), reflect.New(leaf.Type().Elem()).Elem()
		Set(key, serial)
		Set(value, serial)
		leaf.Set(reflect.MakeMap(leaf.Type()))
		leaf.SetMapIndex(key, value)
	case kind == reflect.Bool:
		leaf.SetBool(true)
	case kind == reflect.String:
		leaf.SetString(fmt.Sprint("text-", serial))
	case kind == reflect.Uint8:
		leaf.SetUint(1)
	case leaf.CanUint():
		leaf.SetUint(^uint64(serial))
	default:
		leaf.SetInt(int64(serial))
	}
}
