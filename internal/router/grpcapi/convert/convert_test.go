package convert_test

import (
	"errors"
	"reflect"
	"strings"
	"testing"
	"time"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/known/fieldmaskpb"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
)

var now = time.Unix(1e9, 0)

// fullUE sets every field.
const fullUE = `{
	"supi": "imsi-1", "pei": "imei-1", "gpsi": "msisdn-1", "unauthenticated_supi": true, "node": "east",
	"home_plmn": {"mcc": "001", "mnc": "001"}, "location": {"tac": 0, "cell_id": 16, "rat": "NR"},
	"three_gpp": {"cm_state": "CM_STATE_IDLE", "allowed_nssai": [{"snssai": {"sst": 0}, "mapped_snssai": {"sst": 2, "sd": "00000a"}}]},
	"non_three_gpp": {"cm_state": "CM_STATE_CONNECTED"},
	"partially_allowed_nssai": [{"snssai": {"sst": 3}, "mapped_snssai": {"sst": 4}, "tacs": [1, 2]}],
	"nssaa_pending": [{"sst": 5}], "nsac_rejected": [{"sst": 6}],
	"subscription": {"slices": [{"snssai": {"sst": 1}, "is_default": true, "dnns": ["*", "ims"], "default_dnn": "ims"}]},
	"stored_smfs": {"entries": [{"smf": "smf-a", "pdu_session_id": 5, "dnn": "ims", "snssai": {"sst": 1}, "plmn": {"mcc": "002", "mnc": "02"}, "emergency": true}]},
	"smsf": "smsf-a", "pcf": "pcf-a", "uav_id": "FI-1", "service_gap": "90s", "max_user_plane_sessions": 2,
	"supports": {"slice_replacement": true}, "marks": {"mico": true}
}`

func ue(t testing.TB, text string) *pb.UE {
	t.Helper()
	m := new(pb.UE)
	if err := protojson.Unmarshal([]byte(text), m); err != nil {
		t.Fatal(err)
	}
	return m
}

func expectRoundTrip(t *testing.T, m *pb.UE) {
	t.Helper()
	mm, err := convert.MMContext(m, now)
	if back := convert.MMContextToProto(&mm, now); err != nil || !proto.Equal(back, m) {
		t.Errorf("%v came back as %v, %v", m, back, err)
	}
}

func fieldsOf(m proto.Message) (all []protoreflect.FieldDescriptor) {
	fields := m.ProtoReflect().Descriptor().Fields()
	for i := range fields.Len() {
		all = append(all, fields.Get(i))
	}
	return all
}

func TestNoFieldOfAUEIsLost(t *testing.T) {
	full := ue(t, fullUE)
	for _, field := range fieldsOf(full) {
		if !full.ProtoReflect().Has(field) {
			t.Errorf("fullUE lacks %s", field.Name())
		}
	}
	expectRoundTrip(t, full)
	expectRoundTrip(t, ue(t, `{"pei": "imei-1", "subscription": {}, "stored_smfs": {}}`))
	for _, flag := range fieldsOf(&pb.Marks{}) {
		expectRoundTrip(t, ue(t, `{"supi": "imsi-1", "marks": {"`+string(flag.Name())+`": true}}`))
	}
	for _, flag := range fieldsOf(&pb.Capabilities{}) {
		expectRoundTrip(t, ue(t, `{"supi": "imsi-1", "supports": {"`+string(flag.Name())+`": true}}`))
	}
}

func TestAFaultNamesItsField(t *testing.T) {
	for field, fault := range map[string]string{
		"ue.location.tac":                      `"location": {"tac": 16777216}`,
		"ue.location.cell_id":                  `"location": {"cell_id": 68719476736}`,
		"ue.home_plmn":                         `"home_plmn": {"mcc": "1"}`,
		"ue.three_gpp.allowed_nssai.snssai":    `"three_gpp": {"allowed_nssai": [{}]}`,
		"ue.three_gpp.allowed_nssai.snssai.sd": `"three_gpp": {"allowed_nssai": [{"snssai": {"sd": "1"}}]}`,
		"ue.nssaa_pending.sst":                 `"nssaa_pending": [{"sst": 256}]`,
		"ue.nsac_rejected":                     `"nsac_rejected": [{}` + strings.Repeat(",{}", uectx.MaxSlices) + `]`,
		"ue.subscription.slices.dnns":          `"subscription": {"slices": [{"snssai": {}, "dnns": ["a..b"]}]}`,
		"ue.service_gap":                       `"service_gap": "-1s"`,
		"ue.node":                              `"node": "a\u009bb"`,
	} {
		_, err := convert.MMContext(ue(t, `{"supi": "imsi-1", `+fault+`}`), now)
		if got, ok := errors.AsType[*convert.FieldError](err); !ok || got.Field != field {
			t.Errorf("got %v, want a fault in %s", err, field)
		}
	}
}

func TestAMaskChangesOnlyWhatItNames(t *testing.T) {
	from := ue(t, `{"supi": "imsi-2", "smsf": "other", "location": {"tac": 9, "cell_id": 9}, "marks": {"onboarding": true}}`)
	for paths, edit := range map[string]func(*pb.UE){
		"location.tac":           func(m *pb.UE) { m.Location.Tac = from.Location.Tac },
		"location":               func(m *pb.UE) { m.Location = from.Location },
		"marks.onboarding smsf":  func(m *pb.UE) { m.Marks.Onboarding, m.Smsf = true, "other" },
		"non_three_gpp pcf":      func(m *pb.UE) { m.NonThreeGpp, m.Pcf = nil, "" },
		"three_gpp.cm_state":     func(m *pb.UE) { m.ThreeGpp.CmState = pb.CmState_CM_STATE_CONNECTED },
		"supi":                   nil,
		"smsf.id":                nil,
		"nssaa_pending.sst":      nil,
		"smsf no_such_field":     nil,
		"smsf home_plmn.mcc pcf": nil,
	} {
		want := ue(t, fullUE)
		mm, _ := convert.MMContext(want, now)
		update, err := convert.Update(from, &fieldmaskpb.FieldMask{Paths: strings.Fields(paths)}, now)
		if err == nil {
			err = update(&mm)
		}
		if edit != nil {
			edit(want)
		}
		if got := convert.MMContextToProto(&mm, now); (err == nil) != (edit != nil) || !proto.Equal(got, want) {
			t.Errorf("%s: got %v, %v", paths, got, err)
		}
	}
}

// FuzzUE holds that a UE which is taken, and any update of it, reads back the same.
func FuzzUE(f *testing.F) {
	seed, _ := proto.Marshal(ue(f, fullUE))
	f.Add(seed, "three_gpp.cm_state")
	f.Fuzz(func(t *testing.T, encoded []byte, path string) {
		m := new(pb.UE)
		if proto.Unmarshal(encoded, m) != nil {
			return
		}
		mm, err := convert.MMContext(m, now)
		if err != nil {
			mm, _ = convert.MMContext(ue(t, fullUE), now)
		}
		if update, err := convert.Update(m, &fieldmaskpb.FieldMask{Paths: []string{path}}, now); err == nil {
			_ = update(&mm) // a refusal must leave them valid too
		}
		if again, err := convert.MMContext(convert.MMContextToProto(&mm, now), now); err != nil || !reflect.DeepEqual(again, mm) {
			t.Errorf("%+v came back as %+v, %v", mm, again, err)
		}
	})
}

// A path that changes nothing takes an update off the shortcut for a node's usual fields.
func TestAnUpdateOfStateIsLikeAnyOther(t *testing.T) {
	paths := []string{"three_gpp.cm_state", "location", "marks.non_allowed_area", "marks.high_priority"}
	ues := []string{
		fullUE, `{"supi": "imsi-1"}`, `{"supi": "imsi-1", "three_gpp": {}, "marks": {"high_priority": true, "onboarding": true}}`,
		`{"supi": "imsi-1", "three_gpp": {"cm_state": "CM_STATE_CONNECTED"}, "location": {"cell_id": 7}, "marks": {"non_allowed_area": true}}`,
	}
	updated := func(stored, from string, paths ...string) uectx.MMContext {
		mm, err := convert.MMContext(ue(t, stored), now)
		update, updateErr := convert.Update(ue(t, from), &fieldmaskpb.FieldMask{Paths: paths}, now)
		if err = errors.Join(err, updateErr, update(&mm)); err != nil {
			t.Fatal(err)
		}
		return mm
	}
	for _, stored := range ues {
		for _, from := range ues {
			for first := range paths {
				if short, long := updated(stored, from, paths[first:]...), updated(stored, from, append(paths[first:], "supi")...); !reflect.DeepEqual(short, long) {
					t.Errorf("%v of %s on %s:\ngot  %+v\nwant %+v", paths[first:], from, stored, short, long)
				}
			}
		}
	}
}
